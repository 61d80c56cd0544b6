import { isAbsentValue } from "../cells/kinds.js";
import type { Body } from "./body.js";
import type { Row } from "./first-rows.js";
import { type Units, unitsIn } from "./units.js";

/** Data loggers say below the units how each value was taken. */
const SAMPLING = /^(Smp|Avg|Min|Max|Tot|Std|WVc|TMn|TMx)?$/;

/** What stands between the header and the data. */
export interface BelowHeader {
  /** The last line that is no data. */
  readonly last: Row;
  readonly units?: Units & Pick<Row, "line">;
}

/** Whether a row of dashes underlines the header. Where other rows have such dashes, they are missing values. */
function isRule(row: Row, others: readonly Row[]): boolean {
  const marks = new Set(row.cells.filter((cell) => cell !== ""));
  const alone = row.cells.length === 1 && isAbsentValue(row.cells[0]) && row.cells[0].length < 3;
  return row.dashes && !alone && !others.some(({ cells }) => cells.some((cell) => marks.has(cell)));
}

/** Finds a row of units, a rule, or both. */
export function belowHeader(header: Row, rows: readonly Row[], body: Body): BelowHeader {
  let found: BelowHeader = { last: header };
  const below = rows.filter(({ line }) => line > header.line);
  for (const [i, row] of below.slice(0, 2).entries()) {
    if (row.afterBlank) break;
    const bare = { ...row, cells: row.cells.with(0, row.cells[0].replace(/^[#%]+\s+|^#/, "")) };
    const units = found.units || row.dashes || row.hashed !== header.hashed ? undefined : unitsIn(bare, body);
    const sampling = found.units && row.cells.every((cell) => SAMPLING.test(cell));
    if (!units && !sampling && !isRule(row, below.slice(i + 1))) break;
    found = { last: row, units: units ? { ...units, line: row.line } : found.units };
  }
  return found;
}
