import { DASHES } from "./cells/kinds.js";
import { LineFault } from "./encoding.js";
import { countLines, Records } from "./tokenizer.js";

const SAMPLED_ROWS = 300;
const SAMPLED_CELLS = 200_000;

/** A line that is not blank, or several where a cell has line breaks. */
export interface Row {
  readonly line: number;
  /** The line after its last. */
  readonly next: number;
  readonly cells: readonly string[];
  /** The number of cells that are not empty. */
  readonly filled: number;
  readonly comment: boolean;
  readonly afterBlank: boolean;
  readonly allQuoted: boolean;
  /** Whether it holds nothing but dashes. */
  readonly dashes: boolean;
}

/** The first rows of a text, from the line `from` on. */
export function sample(text: string, delimiter: string, from: number): Row[] {
  const records = new Records(text, delimiter);
  const rows: Row[] = [];
  try {
    for (
      let line = 1, afterBlank = false, size = 0;
      rows.length < SAMPLED_ROWS && size < SAMPLED_CELLS && records.next();
    ) {
      const cells = Array.from({ length: records.count }, (_, k) => records.cell(k).trim());
      // The space after a comment's mark parts no cells.
      if (delimiter === " " && cells[0] === "#" && !records.quoted[0]) cells.splice(0, 2, cells.slice(0, 2).join(" "));
      const filled = cells.filter((cell) => cell !== "").length;
      const comment = !records.quoted[0] && /^(#(?!N\/A$)|\/\/ )/.test(cells[0]) && (cells[0] !== "#" || filled === 1);
      const allQuoted = cells.every((_, k) => records.quoted[k]);
      const dashes = cells.every((cell, k) => cell === "" || (!records.quoted[k] && DASHES.test(cell)));
      const next = line + Math.max(1, countLines(text.slice(records.start, records.end)));
      if (filled > 0 && line >= from) {
        rows.push({ line, next, cells, filled, comment, afterBlank, allQuoted, dashes });
        size += cells.length;
      }
      afterBlank = filled === 0;
      line = next;
    }
  } catch (fault) {
    // The sample may end inside a quote. If the file does too, reading it will say so.
    if (!(fault instanceof LineFault)) throw fault;
  }
  return rows;
}

/** The commonest number of cells, the larger of two as common, and how many rows have it. */
export function usualWidth(rows: readonly Row[]): { width: number; count: number } {
  const counts = new Map<number, number>();
  for (const { cells } of rows) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  const [width, count] = [...counts].sort(([a, m], [b, n]) => n - m || b - a)[0] ?? [1, 0];
  return { width, count };
}
