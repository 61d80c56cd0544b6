import { DASHES, isAbsentValue } from "../cells/kinds.js";
import { LineFault } from "../encoding.js";
import { countLines, Records } from "../tokenizer.js";

const SAMPLED_ROWS = 300;
const SAMPLED_CELLS = 200_000;

/** A line that is not blank, or several where a cell has line breaks. */
export interface Row {
  readonly line: number;
  /** The line after its last. */
  readonly next: number;
  readonly text: string;
  readonly cells: readonly string[];
  readonly quoted: readonly boolean[];
  /** The number of cells that are not empty. */
  readonly filled: number;
  /** Whether it starts with #, and whether a space after that shows that it is a comment, as #ff0000 need not be. */
  readonly hashed: boolean;
  readonly comment: boolean;
  readonly afterBlank: boolean;
  /** Whether it holds nothing but dashes. */
  readonly dashes: boolean;
}

/** The first rows of a text, from the line `from` on. */
export function sample(text: string, delimiter: string, from: number): Row[] {
  const records = new Records(text, delimiter);
  const rows: Row[] = [];
  try {
    for (
      let line = 1, afterBlank = false, size = 0, plain = 0;
      plain < SAMPLED_ROWS && size < SAMPLED_CELLS && records.next();
    ) {
      const cells = Array.from({ length: records.count }, (_, k) => records.cell(k).trim());
      const quoted = records.quoted.slice(0, records.count);
      // The space after a comment's mark parts no cells.
      if (delimiter === " " && cells[0] === "#" && !quoted[0]) cells.splice(0, 2, cells.slice(0, 2).join(" "));
      const filled = cells.filter((cell) => cell !== "").length;
      const marked = !quoted[0] && !isAbsentValue(cells[0]) && (cells[0] !== "#" || filled === 1);
      // One line alone that starts with % is rather a name.
      const percent = /^%(\s|$)/.test(cells[0]) && (text[records.end] === "%" || rows.at(-1)?.comment === true);
      const comment = marked && (percent || /^(#[#\s]|#$|\/\/ )/.test(cells[0]));
      const hashed = comment || (marked && /^#\D/.test(cells[0]));
      const dashes = cells.every((cell, k) => cell === "" || (!quoted[k] && DASHES.test(cell)));
      const own = text.slice(records.start, records.end);
      const next = line + Math.max(1, countLines(own));
      if (filled > 0 && line >= from) {
        rows.push({ line, next, text: own.trim(), cells, quoted, filled, hashed, comment, afterBlank, dashes });
        size += cells.length;
        // Notes at the top need no space after their mark, however many they are.
        plain += Number(!comment && (plain > 0 || !hashed));
      }
      afterBlank = filled === 0 && !(cells.length === 1 && quoted[0]);
      line = next;
    }
  } catch (fault) {
    // The sample may end inside a quote. If the file does too, reading it will say so.
    if (!(fault instanceof LineFault)) throw fault;
  }
  // With a blank line after every row, as CR CR LF gives, one sets nothing apart.
  const spaced = rows.length > 2 && rows.slice(1).every(({ afterBlank }) => afterBlank);
  return spaced ? rows.map((row) => ({ ...row, afterBlank: false })) : rows;
}

/** The rows that show the table's shape: those without a #, unless there are hardly any. */
export function plainRows(rows: readonly Row[]): Row[] {
  const plain = rows.filter(({ hashed, dashes }) => !hashed && !dashes);
  return plain.length > 1 ? plain : rows.filter(({ comment, dashes }) => !comment && !dashes);
}

/** The commonest number of cells, the larger of two as common, and how many rows have it. */
export function usualWidth(rows: readonly Pick<Row, "cells">[]): { width: number; count: number } {
  const counts = new Map<number, number>();
  for (const { cells } of rows) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  const [width, count] = [...counts].sort(([a, m], [b, n]) => n - m || b - a)[0] ?? [1, 0];
  return { width, count };
}
