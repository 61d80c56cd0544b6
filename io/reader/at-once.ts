// A file that is opened, read at once and closed.

import type { Dataset } from "../../src/array/index.js";
import { checkSelOptions } from "../../src/array/select/index.js";
import { list, show, XhistError } from "../../src/base/index.js";
import type { FormatOptions } from "../formats/index.js";
import type { Source } from "../sources/index.js";
import type { PartOptions } from "./options.js";
import { openChecked, type Reader } from "./reader.js";

export async function withReader<T>(
  source: Source,
  { isel, sel, method, tolerance, wrap, ...options }: FormatOptions & PartOptions,
  use: (reader: Reader, part: PartOptions) => Promise<T>,
): Promise<T> {
  checkSelOptions({ method, tolerance, wrap });
  const reader = await openChecked(source, { ...options, atOnce: true });
  try {
    return await use(reader, { isel, sel, method, tolerance, wrap });
  } finally {
    await reader.close();
  }
}

/** The error for a file that has nothing to give where the user is looking. */
export function nothingIn({ name, groups, lists, unreadable }: Reader): XhistError | undefined {
  const listed = Object.keys(lists);
  if (listed.length > 0) {
    const remedy = "name those to read with the option variables, or variable";
    return new XhistError("AMBIGUOUS", `${name} has only lists (${list(listed)}); ${remedy}`);
  }
  const [first] = Object.entries(unreadable);
  if (first && groups.length === 0)
    return new XhistError("UNSUPPORTED", `cannot read ${name}: ${show(first[0])} ${first[1]}`);
  if (groups.length === 0) return undefined;
  return new XhistError(
    "NOT_FOUND",
    `${name} has its variables in groups; set the option group to one of ${list(groups)}`,
  );
}

/** Reads the named variables of an open file, or all. */
export function readDataset(
  reader: Reader,
  variables: readonly string[] | undefined,
  part: PartOptions,
): Promise<Dataset> {
  const empty = Object.keys({ ...reader.variables, ...reader.coords }).length === 0;
  const known = { ...reader.lists, ...reader.unreadable };
  const fault = empty && !variables?.every((name) => Object.hasOwn(known, name)) ? nothingIn(reader) : undefined;
  if (fault) throw fault;
  return reader.readPart(variables, part);
}
