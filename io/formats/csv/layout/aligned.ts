import type { Syntax } from "../blocks.js";
import { kindOfCell } from "../cells/kinds.js";
import { RECAST_DELIMITER } from "../recast.js";
import { usualWidth } from "./first-rows.js";
import { cutAt, findCuts } from "./gutters.js";

const SAMPLED_LINES = 300;
/** The mark of a comment belongs to the word after it. */
const CELL = /^[ \t]*[#%]+[ \t]+[^ \t]+|"[^"]*"(?![^ \t])|[^ \t]+/g;
const PADDED = /\S {2,}\S/;

/** A line, and what spaces part it into. */
interface Split {
  readonly line: string;
  readonly cells: readonly string[];
}

/** How a table whose columns are set apart by spaces is read, and how many of the first lines are its rows. */
export interface Aligned {
  readonly syntax: Syntax;
  readonly count: number;
}

function cellsOf(line: string): string[] {
  return line.match(CELL) ?? [];
}

function numbersIn({ cells }: Split): number {
  return cells.filter((cell) => kindOfCell(cell) === "number").length;
}

function hasBareWord(cells: readonly string[]): boolean {
  return cells.some((cell) => !cell.startsWith('"') && kindOfCell(cell) === "word");
}

/** Whether most lines are rows whose cells spaces part. "Room 12" is one text, and so is an address below one name. */
function isTable(lines: readonly Split[], numbered: readonly Split[]): boolean {
  const { width, count } = usualWidth(numbered);
  if (lines[0].cells.length === 1 && lines[1] === numbered[0] && numbered.every(({ cells }) => hasBareWord(cells)))
    return false;
  const regular = count === numbered.length && lines[0].cells.length === width;
  const isRow = (split: Split): boolean =>
    PADDED.test(split.line) || !hasBareWord(split.cells) || (regular && numbersIn(split) > 1);
  const most = (holds: (split: Split) => boolean): boolean => 2 * numbered.filter(holds).length > numbered.length;
  const underLongNotes = count > 2 && most(({ line }) => PADDED.test(line));
  return underLongNotes || (most(isRow) && 2 * numbered.length >= lines.length - 1);
}

function recaster(cuts: readonly number[]): Syntax["recast"] {
  const quoted = (cell: string): string => (/^"[^"]*"$/.test(cell) ? cell : `"${cell.replaceAll('"', '""')}"`);
  const recastLine = (line: string): string => {
    const split = cellsOf(line);
    // A row further down need not keep to the gutters.
    const plain =
      cuts.length === 0 || /^\s*[#%]/.test(line) || (split.length === cuts.length + 1 && !/[a-df-z]{2}/i.test(line));
    const cells = (!plain && cutAt(line, cuts)) || split;
    return cells
      .map((cell) => (cell.startsWith('"') ? quoted(cell) : cell.trim().replace(/[ \t]+/g, " ")))
      .join(RECAST_DELIMITER);
  };
  return (block) => block.replace(/[^\r\n]+/g, recastLine);
}

/** Finds a table with spaces between its columns in a text, from the line `from` on. */
export function findAligned(text: string, from: number): Aligned | undefined {
  const lines = text
    .split(/\r\n?|\n/)
    .slice(from - 1)
    .filter((line) => /^\s*[^\s#%]/.test(line))
    .slice(0, SAMPLED_LINES)
    .map((line): Split => ({ line, cells: cellsOf(line) }));
  // Spaces part the thousands in 1 200, and a day from its time.
  const numbered = lines.filter(
    (split) => split.cells.length > 1 && numbersIn(split) > 0 && kindOfCell(split.line.trim()) === "word",
  );
  if (numbered.length === 0 || !isTable(lines, numbered)) return undefined;
  const { width, count } = usualWidth(numbered);
  const usual = numbered.map(({ cells }) => cells.length === width);
  const [first, last] = [usual.indexOf(true), usual.lastIndexOf(true)];
  const rows = numbered.filter(({ line }, i) => (i >= first && i <= last) || PADDED.test(line));
  const header = lines.slice(0, lines.indexOf(rows[0])).findLast(({ line }) => /\w/.test(line));
  const cuts = findCuts(
    header?.line,
    rows.map(({ line }) => line),
  );
  return {
    syntax: { delimiter: RECAST_DELIMITER, recast: recaster(cuts) },
    count: cuts.length > 0 ? rows.length : count,
  };
}
