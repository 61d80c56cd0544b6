import { XhistError } from "../../../src/base/index.js";
import { nodeBuffer } from "../../codecs/index.js";
import { decodeLines, LineFault } from "./encoding.js";
import type { Tally } from "./tally.js";
import type { Text } from "./text.js";
import { CR, countLines, LF, QUOTE, SPACE, TAB } from "./tokenizer.js";

export const BLOCK_BYTES = 2 ** 20;
const MAX_ROW_BYTES = 2 ** 24;

/** How the lines of a file part into cells. */
export interface Syntax {
  readonly delimiter: string;
  /** Rewrites lines of another syntax, one for one, so that the delimiter parts their cells. */
  readonly recast?: (lines: string, tally?: Tally) => string;
}

/** Whole records, whose bytes last until the next block is asked for. */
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
function lastRecordEnd(bytes: Uint8Array, { delimiter: mark, recast }: Syntax): number {
  const delimiter = mark.charCodeAt(0);
  // A CR at the very end may be the first half of a CRLF.
  const length = bytes.length - (bytes.at(-1) === CR ? 1 : 0);
  const firstQuote = recast ? -1 : (nodeBuffer(bytes) ?? bytes).indexOf(QUOTE);
  let end = firstQuote < 0 ? length : firstQuote;
  while (end > 0 && bytes[end - 1] !== LF && bytes[end - 1] !== CR) end--;
  for (let at = firstQuote < 0 ? length : firstQuote; at < length; at++) {
    const byte = bytes[at];
    if (byte > QUOTE) continue;
    if (byte === LF || byte === CR) end = at + 1;
    else if (byte === QUOTE && opensCell(bytes, at, delimiter)) {
      do {
        do at++;
        while (at < length && bytes[at] !== QUOTE);
      } while (++at < length && bytes[at] === QUOTE);
      at--;
    }
  }
  return end;
}

/** The text from `start`, where a record starts, to `stop`, where one ends, in blocks of about `size` bytes. */
export async function* recordBlocks(
  text: Text,
  syntax: Syntax,
  start: number,
  stop: number,
  size: number = BLOCK_BYTES,
): AsyncGenerator<Block> {
  let held = new Uint8Array(0);
  const room = (length: number): Uint8Array => {
    if (held.length < length) held = new Uint8Array(length);
    return held.subarray(0, length);
  };
  for (let at = start, length = size; at < stop; ) {
    // One byte more tells whether the file goes on.
    const read = await text.read(at, Math.min(length, stop - at) + 1, room);
    const last = read.length <= Math.min(length, stop - at);
    const bytes = last ? read : read.subarray(0, -1);
    const end = last || at + bytes.length === stop ? bytes.length : lastRecordEnd(bytes, syntax);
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
  return new XhistError(fault.code, `${text.unit} ${line}${fault.message}`);
}

/** Gives `use` the text of a block, and puts the line into any fault. */
export async function withLines<T>(text: Text, { at, bytes }: Block, use: (lines: string) => T): Promise<T> {
  try {
    const lines = decodeLines(bytes, text);
    // DOS ends a file with Ctrl-Z.
    return use(lines.endsWith("\x1a") ? lines.slice(0, -1) : lines);
  } catch (fault) {
    throw fault instanceof LineFault ? await located(text, at, fault) : fault;
  }
}
