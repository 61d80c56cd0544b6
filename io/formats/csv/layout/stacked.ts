// Names on several lines, as a spreadsheet has them below merged cells, and as pandas writes columns with levels.

import { kindOfCell } from "../cells/kinds.js";
import type { Body } from "./body.js";
import { claimOf, SURE } from "./claim.js";
import type { Row } from "./first-rows.js";
import { unitsIn } from "./units.js";

const MOST_LEVELS = 4;

function repeatedIn(cells: readonly string[]): Set<string> {
  const seen = new Set<string>();
  return new Set(cells.filter((cell) => cell !== "" && seen.size === seen.add(cell).size));
}

/** Whether a line gives each column of values a name of its own. */
export function tellsApart({ cells }: Row, { kinds }: Body): boolean {
  const names = kinds.flatMap((kind, k) => (kind && (k > 0 || cells[k]) ? (cells[k] ?? "") : []));
  return !names.includes("") && repeatedIn(names).size === 0;
}

/** Below its levels, pandas names the column of labels on a line of its own. */
export function isCorner({ filled, cells }: Row): boolean {
  return filled === 1 && kindOfCell(cells[0]) === "word";
}

/** Whether the name above the column on the left is also that of the empty cell beside it, as if they were merged. */
function goesOn(above: readonly (readonly string[])[], below: readonly Row[], k: number, alike: boolean): boolean {
  const isNamed = (column: number): boolean => below.some(({ cells }) => cells[column]);
  return isNamed(k) && (isNamed(k - 1) || alike) && above.every((names) => names[k] === names[k - 1]);
}

/** The lines of a header as one, where each name has those above it in front. */
export function joinLines(lines: readonly Row[]): Row {
  const last = lines[lines.length - 1];
  const corner = lines.length > 2 && isCorner(last);
  const levels = corner ? lines.slice(0, -1) : lines;
  const width = Math.max(...lines.map(({ cells }) => cells.length));
  const lowest = levels[levels.length - 1].cells;
  const repeated = repeatedIn(lowest);
  const spread: string[][] = [];
  for (const [i, { cells }] of levels.entries()) {
    const [names, below]: [string[], Row[]] = [[], levels.slice(i + 1)];
    for (let k = 0; k < width; k++)
      names.push(cells[k] || (k > 0 && goesOn(spread, below, k, repeated.has(lowest[k])) ? names[k - 1] : ""));
    spread.push(names);
  }
  const cells = spread[0].map((_, k) =>
    corner && k === 0 ? last.cells[0] : [...new Set(spread.map((names) => names[k]))].filter(Boolean).join(" "),
  );
  return { ...last, cells, quoted: cells.map((_, k) => lines.some(({ quoted }) => quoted[k])) };
}

/** A header with the lines directly below it that have names too, and whether they can be nothing else. */
export function linesOfNames(header: Row, rows: readonly Row[], body: Body): { lines: Row[]; sure: boolean } {
  const lines = [header];
  const apart = tellsApart(header, body);
  for (const row of rows.filter(({ line }) => line > header.line).slice(0, MOST_LEVELS - 1)) {
    if (row.afterBlank || row.hashed || row.dashes || row.cells.length !== body.width) break;
    if (lines.length > 1 && isCorner(row) && (body.kinds[0] || lines.every(({ cells }) => cells[0] === "")))
      return { lines: [...lines, row], sure: true };
    // "min" beside "max" is no unit.
    const units = unitsIn(row, body);
    const isName = (cell: string): boolean => (apart ? kindOfCell(cell) === "word" : cell !== "");
    const told = body.kinds.filter((kind, k) => kind && isName(row.cells[k])).length;
    if (told < 2 || (units && (apart || units.known)) || claimOf(row, body).claim !== SURE) break;
    lines.push(row);
  }
  // A text of its own below a name is how a row of data starts.
  const isLabelled = ({ cells }: Row): boolean =>
    cells.some((cell, k) => !body.kinds[k] && cell && header.cells[k] && cell !== header.cells[k]);
  return { lines, sure: lines.length > 1 && !apart && !lines.some(isLabelled) && tellsApart(joinLines(lines), body) };
}
