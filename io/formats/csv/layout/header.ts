// Where the header is. Each line above the first row of data is a candidate, and one order ranks them all. What that
// leaves in doubt becomes a warning.

import type { Warning } from "../../../../src/base/index.js";
import { kindOfCell } from "../cells/kinds.js";
import { counted } from "../tally.js";
import { type Body, isValue } from "./body.js";
import { BLANK, claimOf, DATA, hasWord, LIKELY, SURE } from "./claim.js";
import type { Row } from "./first-rows.js";
import { unitsIn } from "./units.js";

/** Past this many lines that are neither comments nor data, no header is looked for. */
const MOST_CANDIDATES = 100;

/** A line at the top of a file. */
interface Line {
  readonly row: Row;
  readonly claim: number;
  readonly faint: boolean;
  /** The columns in use that it leaves without a name, and the cells that it has too many. */
  readonly gaps: number;
  /** Whether it has the table's width and fills most of it, as a title or a note does not. */
  readonly spans: boolean;
  /** The number of blank lines above it that part the file. */
  readonly paragraph: number;
}

function judge(row: Row, body: Body, paragraph: number): Line {
  const { cells } = row;
  const unnamed = body.used.filter((k) => !cells[k]).length;
  const beyond = cells.slice(body.width).filter(Boolean).length;
  const wide = cells.length >= body.width || (unnamed === 0 && cells.length > 1);
  const spans = wide && beyond === 0 && 2 * unnamed < body.used.length + 1 && (row.filled > 1 || unnamed === 0);
  return { row, ...claimOf(row, body), gaps: unnamed + beyond, spans, paragraph };
}

/** The lines above the data, and the first of the data. In a table of texts alone, the first full line ends them. */
function topLines(rows: readonly Row[], body: Body): { top: Line[]; data: Line | undefined } {
  const valued = body.kinds.some(Boolean);
  const top: Line[] = [];
  let [paragraph, plain] = [0, 0];
  for (const [i, row] of rows.entries()) {
    paragraph += Number(row.afterBlank);
    // Of a run of comments, only the last may be names, or names and their units.
    if (row.dashes || (row.comment && rows[i + 1]?.comment && rows[i + 2]?.comment && !rows[i + 2].dashes)) continue;
    const line = judge(row, body, paragraph);
    // A note may be a key and a number.
    const full = line.spans && !row.hashed && (line.gaps === 0 || row.filled > 2);
    // In one column, a blank line is a missing value, and a value of any kind below a name starts the data.
    const lone = body.width === 1 && top.length > 0 && !hasWord(row) && line.claim !== BLANK;
    if (full && (line.claim === DATA || lone)) return { top, data: line };
    top.push(line);
    const title = body.width === 1 && i === 0 && rows[1]?.afterBlank && rows[2]?.afterBlank === false;
    plain += Number(!row.hashed);
    if ((!valued && line.spans && !row.hashed && !title) || plain === MOST_CANDIDATES) break;
  }
  return { top, data: undefined };
}

/** R writes a name at the start of each row, and none for that column in the header. */
export function hasRowNames(header: Row, data: readonly Row[]): boolean {
  if (data.length < 2 || data.some(({ cells }) => cells.length !== header.cells.length + 1)) return false;
  const firsts = data.map(({ cells }) => cells[0]);
  const widestStep = data.length > 4 ? Infinity : 1;
  const steps = firsts.slice(1).map((cell, i) => Number(cell) - Number(firsts[i]));
  const rising = firsts.every((cell) => /^\d+$/.test(cell)) && steps.every((step) => step > 0 && step <= widestStep);
  const named =
    firsts.every((cell) => kindOfCell(cell) === "word" || kindOfCell(cell) === "date") &&
    new Set(firsts).size === firsts.length;
  return (rising || named) && data.some(({ cells }) => cells.at(-1) !== "");
}

/** Whether a line could be the header at all. One of another width makes the rows ragged, unless they have R's names. */
function isCandidate({ row, claim, spans }: Line, before: Line | undefined, rows: readonly Row[], body: Body): boolean {
  if (claim === DATA || (before?.spans && before.claim === SURE && !row.afterBlank && unitsIn(row, body))) return false;
  if (row.hashed) return spans && (claim === SURE || !row.cells.some((cell) => /\s/.test(cell)));
  if (spans) return true;
  const below = (): Row[] => rows.filter(({ line, hashed }) => line > row.line && !hashed);
  return (row.cells.length > 1 || hasRowNames(row, below())) && !row.cells.map(kindOfCell).some(isValue);
}

/** What makes one candidate better than another, the weightiest first. Of equals, the first wins. */
function merits({ row, claim, spans, gaps, paragraph }: Line, valued: boolean): number[] {
  const names = spans && (claim > BLANK || !valued);
  return [names, names && claim === SURE, valued && !row.hashed, valued && -gaps, paragraph].map(Number);
}

function best(lines: readonly Line[], valued: boolean): Line | undefined {
  const ranked = lines.map((line) => ({ line, merits: merits(line, valued) }));
  const lead = (a: number[], b: number[]): number => a.map((merit, i) => merit - b[i]).find(Boolean) ?? 0;
  return ranked.toSorted((a, b) => lead(b.merits, a.merits))[0]?.line;
}

/** Where a table starts. */
export interface Start {
  readonly header: Row | undefined;
  /** The first row, where there is no header. */
  readonly data: Row | undefined;
  readonly doubts: readonly Warning[];
}

/** The lines above the table that have as many cells as its rows, and so might be some. */
function leftOut(rows: readonly Row[], start: Row | undefined, body: Body, unit: string): Warning[] {
  const texts = !body.kinds.some(Boolean);
  const like = ({ cells, filled, comment }: Row): boolean =>
    cells.length === body.width && (2 * filled > body.width || filled > 2) && (!comment || (texts && filled > 1));
  const lost = rows.filter((row) => row.line < (start?.line ?? 0) && !row.dashes && like(row));
  if (lost.length === 0) return [];
  const fault = `left out ${counted(lost.length, unit)} above ${unit} ${start?.line}, as notes`;
  return [{ code: "LEFT_OUT", message: `${fault}; if the names are there, set header: ${lost[0].line}` }];
}

/** Finds the row of column names, if the table has one. `unit` is what messages call a line. */
export function findHeader(rows: readonly Row[], body: Body, unit: string, firstRow: number = Infinity): Start {
  const valued = body.kinds.some(Boolean);
  const { top, data } = topLines(rows, body);
  const candidates = top.filter((line, i) => line.row.line < firstRow && isCandidate(line, top[i - 1], rows, body));
  // Notes of keys and numbers pass for data, until a blank line and a row of names follow them.
  const later = candidates.some(({ spans }) => spans)
    ? []
    : rows.slice(0, 20).filter((row) => row.afterBlank && !row.hashed && row.line < firstRow);
  const opening = later.map((row) => judge(row, body, Infinity)).find(({ spans, claim }) => spans && claim === SURE);
  const chosen = best(opening ? [opening] : candidates, valued);
  if (chosen === undefined) {
    const first =
      top.find(({ row, claim }) => row.cells.length === body.width && !row.comment && claim === DATA) ?? data;
    if (first === undefined)
      return { header: top.findLast(({ row }) => !row.comment)?.row ?? rows.at(-1), data: undefined, doubts: [] };
    const { row } = first;
    const label = (cell: string, k: number): boolean =>
      kindOfCell(cell) === "word" && body.rows.every((other) => other === row || other.cells[k] !== cell);
    const message = `took ${unit} ${row.line} for data, and numbered the columns; set header: ${row.line} if it has their names, or else false`;
    const doubts: Warning[] = first.faint || row.cells.some(label) ? [{ code: "ASSUMED", message }] : [];
    return { header: undefined, data: row, doubts: [...leftOut(rows, row, body, unit), ...doubts] };
  }
  const { row, claim } = chosen;
  const rival = row.comment && candidates.some((line) => line.row.line > row.line && line.claim >= LIKELY);
  const apart = rows[rows.indexOf(row) + 1]?.afterBlank;
  const sure = valued
    ? (claim === SURE && !rival && (hasWord(row) || row.cells[0] === "" || row.quoted[0])) || !chosen.spans
    : !apart;
  const message = `took ${unit} ${row.line} for the column names; set header: ${row.line} if it has them, or else another ${unit} or false`;
  const doubts: Warning[] = sure ? [] : [{ code: "ASSUMED", message }];
  return { header: row, data: undefined, doubts: [...leftOut(rows, row, body, unit), ...doubts] };
}
