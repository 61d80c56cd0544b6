import { beforeEach } from "vitest";
import { onWarning } from "xhist";
import { openDataset } from "xhist/io";

/** Keeps warnings off the console. The list has the messages of the current test. */
export function quietly() {
  const messages = [];
  beforeEach(() => {
    messages.length = 0;
    return onWarning(({ message }) => messages.push(message));
  });
  return messages;
}

export const columnsOf = (dataset) =>
  Object.fromEntries(Object.entries(dataset.dataVars).map(([name, { values }]) => [name, [...values]]));

/** The columns of a table, given as text or bytes, and the distinct warnings that reading it gave. */
export async function readTable(content, options) {
  const warnings = new Set();
  const restore = onWarning(({ message }) => warnings.add(message));
  try {
    const dataset = await openDataset(typeof content === "string" ? Buffer.from(content) : content, options);
    return { dataset, columns: columnsOf(dataset), warnings: [...warnings] };
  } finally {
    restore();
  }
}
