// The layout of NOAA PSL's climate indices: the first and the last year; a line for each year, with its twelve values;
// the number that stands for no value; and then notes.

import { RECAST_DELIMITER } from "../recast.js";

const NAMES = ["year", "Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

/** Such a table as lines of cells, with names in place of its first line; undefined for any other text. */
export function monthlyTable(text: string): { lines: string[]; missing: number } | undefined {
  if (!/^[ \t]*(\d{4})[ \t]+\d{4}[ \t]*(?:\r\n?|\n)[ \t]*\1\s/.test(text)) return undefined;
  const rows = text.split(/\r\n?|\n/).map((line) => line.trim().split(/[ \t]+/));
  const end = rows.findIndex((cells, i) => i > 0 && (cells.length !== NAMES.length || !/^\d{4}$/.test(cells[0])));
  const [missing] = rows[end] ?? [];
  if (end < 2 || rows[end].length > 1 || !/^-?\d+(\.\d*)?$/.test(missing)) return undefined;
  // Another table below this one would be lost with the notes.
  if (rows.slice(end).some((cells) => cells.length === NAMES.length && cells.every((cell) => !Number.isNaN(+cell))))
    return undefined;
  const lines = [NAMES, ...rows.slice(1, end)].map((cells) => cells.join(RECAST_DELIMITER));
  return { lines, missing: Number(missing) };
}
