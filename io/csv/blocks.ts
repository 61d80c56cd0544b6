import { XhistError } from "../../src/array/error.js";
import { decodeLines, LineFault } from "./encoding.js";
import { CR, countLines, LF, QUOTE, SPACE, TAB } from "./records.js";
import type { Text } from "./text.js";

export const BLOCK_BYTES = 2 ** 20;
const MAX_ROW_BYTES = 2 ** 24;

/** Whole records. */
export interface Block {
  readonly at: number;
  readonly bytes: Uint8Array;
  /** Whether the file ends with them. */
  readonly last: boolean;
}

function opensCell(bytes: Uint8Array, quote: number, delimiter: number): boolean {
  let at = quote - 1;
  while (bytes[at] !== delimiter && (bytes[at] === SPACE || bytes[at] === TAB)) at--;
  return at < 0 || bytes[at] === delimiter || bytes[at] === LF || bytes[at] === CR;
}

/** The end of the last whole record, in bytes that start with a record; 0 if there is none. */
function lastRecordEnd(bytes: Uint8Array, delimiter: number): number {
  const quotes: number[] = [];
  for (let at = bytes.indexOf(QUOTE); at >= 0; at = bytes.indexOf(QUOTE, at + 1)) {
    if (!opensCell(bytes, at, delimiter)) continue;
    quotes.push(at);
    for (at++; at < bytes.length && (bytes[at] !== QUOTE || bytes[at + 1] === QUOTE); at++)
      if (bytes[at] === QUOTE) at++;
    quotes.push(at);
  }
  // A CR at the very end may be the first half of a CRLF.
  for (let at = bytes.length - (bytes.at(-1) === CR ? 2 : 1); at >= 0; at--) {
    if (quotes.length > 0 && at <= quotes[quotes.length - 1]) at = quotes.splice(-2)[0];
    else if (bytes[at] === LF || bytes[at] === CR) return at + 1;
  }
  return 0;
}

/** The text from `start`, where a record starts, to `stop`, where one ends, in blocks of about `size` bytes. */
export async function* recordBlocks(
  text: Text,
  delimiter: string,
  start: number,
  stop: number,
  size: number = BLOCK_BYTES,
): AsyncGenerator<Block> {
  for (let at = start, length = size; at < stop; ) {
    // One byte more tells whether the file goes on.
    const read = await text.read(at, Math.min(length, stop - at) + 1);
    const last = read.length <= Math.min(length, stop - at);
    const bytes = last ? read : read.subarray(0, -1);
    const end = last || at + bytes.length === stop ? bytes.length : lastRecordEnd(bytes, delimiter.charCodeAt(0));
    if (end > 0) yield { at, bytes: bytes.subarray(0, end), last };
    if (last) return;
    if (end === 0 && length >= MAX_ROW_BYTES) {
      throw await located(
        text,
        at,
        new LineFault("LIMIT", "", ": a row is longer than the limit of 16 MiB; a quote may not be closed"),
      );
    }
    at += end;
    length = end === 0 ? Math.min(MAX_ROW_BYTES, 4 * length) : size;
  }
}

/** A fault in the block at `at`, as an error that names its line. Lines are counted only now that it matters. */
export async function located(text: Text, at: number, fault: LineFault): Promise<XhistError> {
  let line = 1 + countLines(fault.before);
  for (let from = 0, previous = 0; from < at; from += BLOCK_BYTES) {
    const bytes = await text.read(from, Math.min(BLOCK_BYTES, at - from));
    for (let i = 0; i < bytes.length; previous = bytes[i++])
      if (bytes[i] === CR || (bytes[i] === LF && previous !== CR)) line++;
  }
  return new XhistError(fault.code, `line ${line}${fault.message}`);
}

/** Gives `use` the text of a block, and puts the line into any fault. */
export async function withLines<T>(text: Text, { at, bytes }: Block, use: (lines: string) => T): Promise<T> {
  try {
    const lines = decodeLines(bytes, text.encoding);
    // DOS ends a file with Ctrl-Z.
    return use(lines.endsWith("\x1a") ? lines.slice(0, -1) : lines);
  } catch (fault) {
    throw fault instanceof LineFault ? await located(text, at, fault) : fault;
  }
}
