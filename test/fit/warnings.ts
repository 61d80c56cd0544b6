import { onWarning } from "xhist";

/** The result of some work, and the messages of the warnings that it gave. */
export async function warningsOf<T>(work: () => T | Promise<T>): Promise<[T, string[]]> {
  const messages: string[] = [];
  const restore = onWarning(({ message }) => messages.push(message));
  try {
    return [await work(), messages];
  } finally {
    restore();
  }
}
