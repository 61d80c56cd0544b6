import { kindOfCell } from "../cells/kinds.js";
import { type Body, isValue } from "./body.js";
import { BLANK, claimOf, DATA, hasWord, SURE } from "./claim.js";
import type { Row } from "./first-rows.js";
import { isCorner } from "./stacked.js";
import { unitsIn } from "./units.js";

/** Past this many lines that are neither comments nor data, no header is looked for. */
const MOST_CANDIDATES = 100;
/** Notes that pass for data are among so many lines. */
const MOST_NOTES = 20;

/** A line at the top of a file. */
export interface Line {
  readonly row: Row;
  readonly claim: number;
  readonly faint: boolean;
  /** The columns in use that it leaves without a name, and the cells that it has too many. */
  readonly gaps: number;
  /** Whether it has the table's width and fills most of it, as a title or a note does not. */
  readonly spans: boolean;
  /** Whether units follow it: 1 if they might be something else, 2 if not. */
  readonly measured: number;
  /** The number of blank lines and narrow notes above it. */
  readonly paragraph: number;
}

function judge(rows: readonly Row[], i: number, body: Body, paragraph: number): Line {
  const [row, next] = [rows[i], rows.at(i + 1)];
  const { cells } = row;
  const unnamed = body.used.filter((k) => !cells[k]).length;
  const beyond = cells.slice(body.width).filter(Boolean).length;
  const wide = cells.length >= body.width || (unnamed === 0 && cells.length > 1);
  const spans = wide && beyond === 0 && 2 * unnamed < body.used.length + 1 && (row.filled > 1 || unnamed === 0);
  // A word below an empty cell is the name that its column lacks, and no unit.
  const follows = next && !next.afterBlank && !isCorner(next) && body.used.every((k) => cells[k] || !next.cells[k]);
  const units = spans && body.width > 1 && follows ? unitsIn(next, body) : undefined;
  const measured = units ? 2 - Number(units.doubtful) : 0;
  return { row, ...claimOf(row, body), gaps: unnamed + beyond, spans, measured, paragraph };
}

/** The lines above the data, and the first of the data. In a table of texts alone, the first full line ends them. */
export function topLines(rows: readonly Row[], body: Body): { top: Line[]; data: Line | undefined } {
  const valued = body.kinds.some(Boolean);
  const top: Line[] = [];
  let [paragraph, plain] = [0, 0];
  for (const [i, row] of rows.entries()) {
    paragraph += Number(row.afterBlank || (row.cells.length < body.width && !row.hashed));
    // Of a run of comments, only the last may be names, or names and their units.
    if (row.dashes || (row.comment && rows[i + 1]?.comment && rows[i + 2]?.comment && !rows[i + 2].dashes)) continue;
    const line = judge(rows, i, body, paragraph);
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

/** Whether a line could be the header at all. */
function isCandidate(
  { row, claim, spans, measured }: Line,
  before: Line | undefined,
  rows: readonly Row[],
  body: Body,
): boolean {
  if (claim === DATA || (before?.claim === SURE && before.measured >= Math.max(1, measured))) return false;
  const below = rows.filter(({ line, hashed }) => line > row.line && !hashed);
  // Above texts alone, only its spaces tell a comment from names.
  const terse = !/,\s|\S \S+ \S/.test(row.text.replace(/^#+\s*/, "")) && row.filled > 1 && below[0]?.line === row.next;
  if (row.hashed) return spans && (claim === SURE || terse || !row.cells.some((cell) => /\s/.test(cell)));
  if (spans) return true;
  if (row.cells.map(kindOfCell).some(isValue)) return false;
  // One of another width makes the rows ragged, unless they have R's names.
  if (row.cells.length === body.width) return true;
  return hasRowNames(row, below) || (row.cells.length > 1 && !below[0]?.afterBlank);
}

/** The lines above `firstRow` that could be the header. */
export function candidatesIn(top: readonly Line[], rows: readonly Row[], body: Body, firstRow: number): Line[] {
  const found = top.filter((line, i) => line.row.line < firstRow && isCandidate(line, top[i - 1], rows, body));
  if (found.some(({ spans }) => spans)) return found;
  // Notes of keys and numbers pass for data, until a blank line and a row of names follow them.
  const openings = rows
    .slice(0, MOST_NOTES)
    .flatMap((row, i) => (row.afterBlank && !row.hashed && row.line < firstRow ? [judge(rows, i, body, 0)] : []));
  const opening = openings.find(({ spans, claim }) => spans && claim === SURE);
  return opening ? [opening] : found;
}
