// Cells that are empty or hold spaces can only be told apart by where they stand.

import { kindOfCell } from "../cells/kinds.js";

/** The columns of longer lines are not found in this way. */
const WIDEST = 4096;

/** Cuts a line at these places, unless one of them is in the middle of something. */
export function cutAt(line: string, cuts: readonly number[]): string[] | undefined {
  if (line.includes("\t") || cuts.some((at) => at < line.length && line[at] !== " ")) return undefined;
  return [0, ...cuts].map((from, k) => line.slice(from, cuts[k]).trim());
}

/** The middle of each stretch that is blank in every line, between others that are not. */
function gutters(lines: readonly string[]): number[] {
  const length = Math.max(...lines.map((line) => line.length));
  if (length > WIDEST) return [];
  const isBlank = (at: number): boolean => lines.every((line) => (line[at] ?? " ") === " ");
  const outline = Array.from({ length }, (_, at) => (isBlank(at) ? " " : "x")).join("");
  return [...outline.matchAll(/(?<=x) +(?=x)/g)].map(({ index, 0: run }) => index + (run.length >> 1));
}

/** Without the cuts at a single space that have no name of their own after them, as between a day and its time. */
function named(cuts: readonly number[], header: string, rows: readonly string[]): number[] {
  const names = cutAt(header, cuts) ?? [];
  const narrow = (at: number): boolean => rows.every((row) => row[at - 1] !== " " && row[at + 1] !== " ");
  return cuts.filter((at, k) => !narrow(at) || (names[k] !== "" && names[k + 1] !== ""));
}

function isOneCell(cell: string): boolean {
  if (!cell.includes(" ")) return true;
  return !cell.includes("  ") && (kindOfCell(cell) === "date" || /[a-z]/i.test(cell));
}

/** The places that part the rows, and the header above them if it allows. None if they leave two numbers in one cell. */
export function findCuts(header: string | undefined, rows: readonly string[]): number[] {
  const parts = (cuts: readonly number[]): boolean =>
    cuts.length > 0 && rows.every((row) => cutAt(row, cuts)?.every(isOneCell));
  const withHeader = header ? gutters([header, ...rows]) : [];
  return [header ? named(withHeader, header, rows) : [], withHeader, gutters(rows)].find(parts) ?? [];
}
