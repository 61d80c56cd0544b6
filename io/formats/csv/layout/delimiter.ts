import type { Syntax } from "../blocks.js";
import { kindOfCell } from "../cells/kinds.js";
import { plainNumber } from "../cells/numbers.js";
import { type Aligned, findAligned } from "./aligned.js";
import { plainRows, type Row, sample, usualWidth } from "./first-rows.js";

/** Where two split the rows equally well, the one less likely to be part of a cell wins. */
const DELIMITERS = ["\t", ";", "|", ","];

/** Single spaces part cells as any delimiter does, and faster than runs of them. */
function spaced(text: string, from: number, aligned: Aligned | undefined, asked: boolean): Syntax {
  const rows = plainRows(sample(text, " ", from));
  const regular = asked
    ? usualWidth(rows).count === rows.length && !rows[0]?.cells.slice(0, -1).includes("")
    : rows.every(({ cells, filled }) => filled === cells.length && !cells.some((cell) => cell.includes("\t")));
  return regular || aligned === undefined ? { delimiter: " " } : aligned.syntax;
}

/** What parts the cells of a text, from the line `from` on. */
export function findSyntax(text: string, from: number, given: string | undefined): Syntax {
  if (given !== undefined)
    return given === " " ? spaced(text, from, findAligned(text, from), true) : { delimiter: given };
  const scored = DELIMITERS.map((delimiter) => {
    const rows = plainRows(sample(text, delimiter, from));
    const split = rows.filter(({ cells }) => cells.length > 1);
    const typed = split.some(({ cells }) => cells.some((cell) => kindOfCell(cell) === "number"));
    // A column of texts has no delimiter, though some of them hold commas.
    const count = rows[0]?.cells.length > 1 || typed || 2 * split.length > rows.length ? usualWidth(split).count : 0;
    const padding = delimiter === "\t" && split.every(({ cells }) => /[,;|]$/.test(cells[0]));
    return { delimiter, rows, split, count: padding ? 0 : count };
  });
  const { delimiter, rows, split, count } = scored.reduce((best, next) => (next.count > best.count ? next : best));
  // The commas of a table with spaces are in its notes, or are decimal marks.
  const marks =
    delimiter === "," && rows[0]?.cells.length === 1 && split.every(({ cells }) => /\d +[-+]?\d/.test(cells.join()));
  const aligned = 2 * count < rows.length || marks ? findAligned(text, from) : undefined;
  if (aligned && (aligned.count > 2 * count || marks)) return spaced(text, from, aligned, false);
  const isNumber = ({ cells }: Row): boolean =>
    (plainNumber(cells.join(","), ",") ?? plainNumber(cells.join(","), ".")) !== undefined;
  // One name above "1,5": the comma is part of the number.
  const oneColumn = delimiter === "," && rows[0]?.cells.length === 1 && split.every(isNumber);
  const unused = scored.find((other) => other.split.length === 0)?.delimiter ?? "\t";
  return { delimiter: count === 0 ? (scored[3].split.length === 0 ? "," : unused) : oneColumn ? unused : delimiter };
}
