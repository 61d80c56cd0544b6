// Where the header is. Each line above the first row of data is a candidate, and one order ranks them all. What that
// leaves in doubt becomes a warning.

import type { Warning } from "../../../../src/base/index.js";
import { counted } from "../../../../src/base/index.js";
import { kindOfCell } from "../cells/kinds.js";
import type { CsvOptions } from "../options.js";
import { type Body, isValue } from "./body.js";
import { candidatesIn, type Line, topLines } from "./candidates.js";
import { BLANK, DATA, hasOwnLabel, hasWord, LIKELY, SURE } from "./claim.js";
import type { Row } from "./first-rows.js";
import { joinLines, linesOfNames, tellsApart } from "./stacked.js";

/** Where a table starts. */
export interface Start {
  readonly header: Row | undefined;
  /** Whether it stands for several lines. */
  readonly joined?: boolean;
  /** The first row, where there is no header. */
  readonly data?: Row;
  readonly doubts: readonly Warning[];
}

/**
 * What makes one candidate better than another, the weightiest first: it fills most of the table's width; it differs
 * beyond doubt from the rows; it is no comment; it leaves fewer columns unnamed; it is in a later paragraph; it has units
 * below it. Of equals, the first wins.
 */
function merits({ row, claim, spans, gaps, paragraph, measured }: Line, valued: boolean): number[] {
  const names = spans && (claim > BLANK || !valued);
  return [names, names && claim === SURE, valued && !row.hashed, valued && -gaps, paragraph, measured].map(Number);
}

function best(lines: readonly Line[], valued: boolean): Line | undefined {
  const ranked = lines.map((line) => ({ line, merits: merits(line, valued) }));
  const lead = (a: number[], b: number[]): number => a.map((merit, i) => merit - b[i]).find(Boolean) ?? 0;
  return ranked.toSorted((a, b) => lead(b.merits, a.merits))[0]?.line;
}

/** Counts the lines above a table that might be rows of it, or of another. */
function leftOut(rows: readonly Row[], start: Row, body: Body, unit: string): Warning[] {
  const texts = !body.kinds.some(Boolean);
  const isLikeRow = ({ cells, filled, comment, next }: Row): boolean => {
    if (comment) return texts && filled > 1 && cells.length === body.width;
    if (cells.length !== body.width) return filled > 2 && 2 * cells.map(kindOfCell).filter(isValue).length >= filled;
    return 2 * filled > body.width || filled > 2 || (texts && next === start.line);
  };
  const lost = rows.filter((row) => row.line < start.line && !row.dashes && isLikeRow(row));
  if (lost.length === 0) return [];
  const fault = `left out ${counted(lost.length, unit)} above ${unit} ${start.line}, as notes`;
  return [{ code: "LEFT_OUT", message: `${fault}; if the names are there, set header: ${lost[0].line}` }];
}

/** Where a header repeats its names, the line above may have those of their groups. */
function groupsAbove(header: Row, rows: readonly Row[], body: Body, unit: string): Warning[] | undefined {
  const upper = rows.find(({ next }) => next === header.line);
  if (!upper || upper.hashed || upper.filled < 2 || tellsApart(header, body)) return undefined;
  if (!tellsApart(joinLines([upper, header]), body)) return undefined;
  const remedy = `set header: [${upper.line}, ${header.line}] to join it to the names below, or else ${header.line}`;
  const message = `left out ${unit} ${upper.line}, which may name groups of columns; ${remedy}`;
  return [...leftOut(rows, upper, body, unit), { code: "LEFT_OUT", message }];
}

function namesBelow(lines: readonly Row[], unit: string): Warning {
  const remedy = `set header: [${lines.map(({ line }) => line).join(", ")}] to join those, or else firstRow: where the data starts`;
  return {
    code: "ASSUMED",
    message: `took ${unit} ${lines[1].line} for data, but it looks like more names; ${remedy}`,
  };
}

function withoutHeader({ row, faint }: Line, rows: readonly Row[], body: Body, unit: string): Start {
  const above = rows[rows.indexOf(row) - 1];
  const headed = above !== undefined && !above.hashed && (above.filled > 1 || !row.afterBlank);
  const message = `took ${unit} ${row.line} for data, and numbered the columns; set header: ${row.line} if it has their names, or else false`;
  const doubts: Warning[] = faint || headed || hasOwnLabel(row, body) ? [{ code: "ASSUMED", message }] : [];
  return { header: undefined, data: row, doubts: [...leftOut(rows, row, body, unit), ...doubts] };
}

function isBeyondDoubt(
  { row, claim, spans }: Line,
  others: readonly Line[],
  next: Row | undefined,
  valued: boolean,
): boolean {
  if (!valued) return !next?.afterBlank && !row.comment;
  const rival = row.comment && others.some((line) => line.row.line > row.line && line.claim >= LIKELY);
  return !spans || (claim === SURE && !rival && (hasWord(row) || row.cells[0] === "" || row.quoted[0]));
}

/** Finds the row of column names, if the table has one. `unit` is what messages call a line. */
export function findHeader(rows: readonly Row[], body: Body, unit: string, options: CsvOptions): Start {
  const { firstRow = Infinity } = options;
  const valued = body.kinds.some(Boolean);
  const { top, data } = topLines(rows, body);
  const candidates = candidatesIn(top, rows, body, firstRow);
  const chosen = best(candidates, valued);
  const first = top.find(({ row, claim }) => row.cells.length === body.width && !row.comment && claim === DATA) ?? data;
  if (chosen === undefined && first) return withoutHeader(first, rows, body, unit);
  const row = (chosen ?? top.findLast(({ row }) => !row.comment))?.row ?? rows[rows.length - 1];
  const sure = chosen === undefined || isBeyondDoubt(chosen, candidates, rows[rows.indexOf(row) + 1], valued);
  const message = `took ${unit} ${row.line} for the column names; set header: ${row.line} if it has them, or else another ${unit} or false`;
  const doubts: Warning[] = sure ? [] : [{ code: "ASSUMED", message }];
  const above = groupsAbove(row, rows, body, unit) ?? leftOut(rows, row, body, unit);
  const { lines, sure: joined } = linesOfNames(row, firstRow < Infinity ? [] : rows, body);
  if (joined) return { header: joinLines(lines), joined, doubts: above };
  const below = lines.length > 1 && !options.words && !options.missing ? [namesBelow(lines, unit)] : [];
  return { header: row, doubts: [...above, ...doubts, ...below] };
}
