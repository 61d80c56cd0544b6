import type { Syntax } from "../blocks.js";
import { kindOfCell } from "../cells/kinds.js";
import { RECAST_DELIMITER } from "../recast.js";
import { usualWidth } from "./first-rows.js";

const SAMPLED_LINES = 300;
/** The columns of longer lines are not found by where they stand. */
const WIDEST = 4096;
const CELL = /^[ \t]*#+[ \t]+[^ \t]+|"[^"]*"(?![^ \t])|[^ \t]+/g;

/** The mark of a comment belongs to the word after it. */
function cellsOf(line: string): string[] {
  return line.match(CELL) ?? [];
}

function hasNumber(cells: readonly string[]): boolean {
  return cells.some((cell) => kindOfCell(cell) === "number");
}

/** Cuts a line at these places, unless one of them is in the middle of something. */
function cutAt(line: string, cuts: readonly number[]): string[] | undefined {
  if (line.includes("\t") || cuts.some((at) => at < line.length && line[at] !== " ")) return undefined;
  return [0, ...cuts].map((from, k) => line.slice(from, cuts[k]).trim());
}

/** The places that are blank in every line, between others that are not. They part cells that are empty or hold spaces. */
function gutters(lines: readonly string[]): number[] {
  const length = Math.max(...lines.map((line) => line.length));
  if (length > WIDEST) return [];
  const blank = Array.from({ length }, (_, at) => lines.every((line) => (line[at] ?? " ") === " "));
  const runs = [
    ...blank
      .map((is) => (is ? " " : "x"))
      .join("")
      .matchAll(/(?<=x) +(?=x)/g),
  ];
  return runs.map(({ index, 0: run }) => index + (run.length >> 1));
}

/** The places that part the rows, and the header above them if it allows. None if they leave two numbers in one cell. */
function findCuts(lines: readonly string[], rows: readonly string[]): number[] {
  const header = lines.slice(0, lines.indexOf(rows[0])).findLast((line) => /\w/.test(line));
  const parts = (cuts: readonly number[]): boolean =>
    cuts.length > 0 &&
    rows.every((row) =>
      cutAt(row, cuts)?.every(
        (cell) =>
          !/ {2}/.test(cell) &&
          (!cell.includes(" ") || kindOfCell(cell) === "date" || /^\S*[a-z]|[a-z]\S*$/i.test(cell)),
      ),
    );
  return [header ? gutters([header, ...rows]) : [], gutters(rows)].find(parts) ?? [];
}

/** How a table whose columns are set apart by spaces is read, and how many of the first lines are its rows. */
export function alignedSyntax(text: string, from: number): { syntax: Syntax; count: number } | undefined {
  const lines = text
    .split(/\r\n?|\n/)
    .slice(from - 1)
    .filter((line) => /^\s*[^\s#]/.test(line))
    .slice(0, SAMPLED_LINES);
  const split = lines.map((line) => ({ line, cells: cellsOf(line) }));
  // Spaces part the thousands in 1 200, and a day from its time.
  const numbered = split.filter(
    ({ line, cells }) => cells.length > 1 && hasNumber(cells) && kindOfCell(line.trim()) === "word",
  );
  const { width, count } = usualWidth(numbered);
  // With single spaces, "Room 12" is one text.
  const plain = ({ line, cells }: (typeof split)[number]): boolean =>
    /\S {2,}\S/.test(line) ||
    cells.filter((cell) => kindOfCell(cell) === "word" && !cell.startsWith('"')).length === 0 ||
    (count === numbered.length &&
      split[0].cells.length === width &&
      cells.filter((cell) => hasNumber([cell])).length > 1);
  if (2 * numbered.filter(plain).length <= numbered.length || 2 * numbered.length < lines.length - 1) {
    const padded = numbered.filter(({ line }) => /\S {2,}\S/.test(line));
    if (count < 3 || 2 * padded.length <= numbered.length) return undefined;
  }
  const first = numbered.findIndex(({ cells }) => cells.length === width);
  const last = numbered.findLastIndex(({ cells }) => cells.length === width);
  const near = (i: number): boolean => (i >= first && i <= last) || / {2}/.test(numbered[i].line.trim());
  const rows = numbered.filter((_, i) => near(i)).map(({ line }) => line);
  const cuts = findCuts(lines, rows);
  const recastLine = (line: string): string => {
    const cells = (cuts.length > 0 && !line.startsWith("#") && cutAt(line, cuts)) || cellsOf(line);
    const closed = (cell: string): string =>
      /^"[^"]*"$|^[^"]|^$/.test(cell) ? cell : `"${cell.replaceAll('"', '""')}"`;
    return cells
      .map((cell) => closed(cell.startsWith('"') ? cell : cell.trim().replace(/[ \t]+/g, " ")))
      .join(RECAST_DELIMITER);
  };
  const recast = (block: string): string => block.replace(/[^\r\n]+/g, recastLine);
  return { syntax: { delimiter: RECAST_DELIMITER, recast }, count: cuts.length > 0 ? rows.length : count };
}
