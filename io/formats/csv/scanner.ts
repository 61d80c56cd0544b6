import { Kernels, SLACK, type Workspace, ZEROED } from "../../../src/buffer/index.js";
import { POWERS_OF_TEN } from "../../codecs/index.js";
import {
  COLUMNS,
  HEADER,
  MOST_CELLS,
  NUMBERS,
  PENDING,
  PENDING_COUNT,
  POWERS,
  STOPPED,
  TEXT,
  WHOLE_POWERS,
} from "./addresses.js";
import { KERNELS_TEXT } from "./kernels.generated.js";
import type { Dialect } from "./layout/dialect.js";
import { LF, type Records } from "./tokenizer.js";

interface ScanKernels {
  scanRows(at: number, end: number, delimiter: number, width: number, columns: number, headed: boolean): number;
}

const KERNELS: Kernels<ScanKernels> = new Kernels(KERNELS_TEXT);

/** Takes the ordinary rows of a block many at a time, and leaves the others to its {@link Records}. */
export interface Scanner {
  /** Moves past the ordinary rows that come next, or some of them, and returns their number. */
  scan(): number;
  /** The wanted cells of those rows, row by row, where they are plain numbers or empty. */
  readonly numbers: Float64Array;
  /** Visits the other cells in order, by their place among `numbers`, each while it is the current one of the records. */
  forEachPending(visit: (place: number) => void): void;
}

/** Places must be those of the text, so a character of several bytes gives way to one byte that means nothing. */
function inAscii(text: string): string {
  return text.replace(/[\x80-\uffff]/g, "\x7f");
}

/** A scanner for the records of a dialect, and for any `bytes` behind them. Each column is a cell's place and its decimal mark. */
export function scannerFor(
  space: Workspace,
  records: Records,
  bytes: Uint8Array | undefined,
  { names: { length: width }, header }: Pick<Dialect, "names" | "header">,
  columns: readonly (readonly [cell: number, mark: number])[],
): Scanner | undefined {
  const { text, delimiter } = records;
  const fits =
    columns.length > 0 && Math.max(width, columns.length) <= MOST_CELLS && TEXT + text.length + SLACK <= ZEROED;
  const kernels = fits && delimiter < 127 ? KERNELS.in(space) : undefined;
  if (kernels === undefined) return undefined;
  const [memory, words] = [new Uint8Array(space.buffer, TEXT), new Int32Array(space.buffer)];
  if (bytes?.length === text.length) memory.set(bytes);
  else new TextEncoder().encodeInto(inAscii(text), memory);
  const start = inAscii(header ?? "").replace(/^[^!-~]+/, "");
  new TextEncoder().encodeInto(start, new Uint8Array(space.buffer, HEADER, 16).fill(0));
  memory[text.length] = LF;
  new Float64Array(space.buffer, POWERS).set(POWERS_OF_TEN);
  new BigUint64Array(space.buffer, WHOLE_POWERS).set(POWERS_OF_TEN.slice(0, 20).map(BigInt));
  words.set(columns.flat(), COLUMNS / 4);
  return {
    numbers: new Float64Array(space.buffer, NUMBERS, MOST_CELLS),
    scan(): number {
      const rows = kernels.scanRows(records.end, text.length, delimiter, width, columns.length, header !== undefined);
      records.end = words[STOPPED / 4];
      return rows;
    },
    forEachPending(visit: (place: number) => void): void {
      records.count = width;
      for (let at = PENDING / 4, end = at + 3 * words[PENDING_COUNT / 4]; at < end; at += 3) {
        records.setCell(columns[words[at] % columns.length][0], words[at + 1], words[at + 2]);
        visit(words[at]);
      }
    },
  };
}
