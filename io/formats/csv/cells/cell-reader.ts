import { show } from "../../../../src/base/index.js";
import type { Stored } from "../../../../src/buffer/index.js";
import type { Plan } from "../plan.js";
import type { Records } from "../tokenizer.js";
import type { ColumnPlan } from "./column-types.js";
import { readDate, usualOrders } from "./dates.js";
import { FORMULA, isAbsentText, isAbsentValue, kindOfCell, readBoolean } from "./kinds.js";
import { plainNumber, readInfinity } from "./numbers.js";

const KEPT_DATES = 10_000;

/** Why a cell cannot be read, and what would settle it. */
interface Refusal {
  readonly ambiguous?: boolean;
  readonly reason: string;
}

function stray({ name }: ColumnPlan, cell: string, what: string): Refusal {
  const fixes = `set missing: [${show(cell)}] if it stands for no value, or types: { ${show(name)}: "string" } to read the column as text`;
  return { reason: `is not ${what}; ${fixes}` };
}

function toDigits(column: ColumnPlan, cell: string, delimiter: string): string | Refusal {
  const [point, comma] = [plainNumber(cell, "."), plainNumber(cell, ",")];
  const own = column.mark === "," ? comma : column.mark === "." ? point : (point ?? comma);
  if (own === undefined && (point ?? comma) !== undefined) {
    return {
      reason: `does not have the column's decimal mark, "${column.mark}"; mend the file, or set the option decimal`,
    };
  }
  if (own === undefined) return stray(column, cell, "a number");
  // Programs write tabs and points; it is spreadsheets, with semicolons, that put points between thousands.
  const settled = column.mark !== undefined || (delimiter !== ";" && !cell.includes(","));
  if (settled || point === undefined || comma === undefined || point === comma) return own;
  return { ambiguous: true, reason: `may be ${Number(point)} or ${Number(comma)}; set decimal: "." or ","` };
}

function toDate(column: ColumnPlan, cell: string): number | Refusal {
  const orders = column.order === undefined ? usualOrders(cell) : [column.order];
  const valid = orders.filter((order) => !Number.isNaN(readDate(cell, order)));
  const times = valid.map((order) => readDate(cell, order, column.zone));
  if (times.some((time) => time !== times[0])) {
    return {
      ambiguous: true,
      reason: `can be read in more than one order; set dateOrder: ${valid.map(show).join(" or ")}`,
    };
  }
  if (times.length > 0) return times[0];
  if (kindOfCell(cell) === "date") {
    return { reason: `is not in the column's order, "${column.order}"; mend the file, or set the option dateOrder` };
  }
  const compact = /^\d{4}(\d{4})?$/.test(cell)
    ? readDate(`${cell.slice(0, 4)}-${cell.slice(4, 6) || 1}-${cell.slice(6) || 1}`, "ymd", column.zone)
    : Number.NaN;
  return column.compactDates && !Number.isNaN(compact) ? compact : stray(column, cell, "a date");
}

function toValue(column: ColumnPlan, cell: string, absent: boolean, delimiter: string): number | bigint | Refusal {
  const { name, dtype } = column;
  const asFloats = `set types: { ${show(name)}: "float64" }`;
  if (absent)
    return dtype === "bool" || dtype === "int64"
      ? { reason: `is missing, which ${dtype} cannot hold; ${asFloats}` }
      : Number.NaN;
  if (dtype === "bool")
    return readBoolean(cell) ?? (cell === "0" || cell === "1" ? Number(cell) : stray(column, cell, "true or false"));
  const special =
    dtype === "int64" ? undefined : (readInfinity(cell) ?? (column.booleans ? readBoolean(cell) : undefined));
  if (special !== undefined) return special;
  if (dtype === "datetime") return toDate(column, cell);
  const digits = toDigits(column, cell, delimiter);
  if (typeof digits !== "string") return digits;
  if (dtype === "float64") return Number(digits);
  const fits = /^[+-]?\d{1,20}$/.test(digits) && BigInt.asIntN(64, BigInt(digits)) === BigInt(digits);
  return fits ? BigInt(digits) : { reason: `is not an int64; ${asFloats}` };
}

/** Reads a column's cell of the current record, however it is spelt. */
export function cellReader(
  column: ColumnPlan,
  { dialect, options }: Plan,
): (records: Records, first: boolean) => Stored {
  const missing = new Set(options.missing);
  const k = column.cell;
  if (column.dtype === "string") {
    return (records) => {
      const marked = k < records.count && records.quoted[k] && !dialect.allQuoted;
      const cell = marked ? records.cell(k) : records.cell(k).trim();
      if ((!marked && cell.length < 5 && isAbsentText(cell)) || (missing.size > 0 && missing.has(cell))) return null;
      return cell.startsWith("'") && FORMULA.test(cell) ? cell.slice(1) : cell;
    };
  }
  const dates = new Map<string, Stored>();
  return (records, first) => {
    const cell = records.cell(k).trim();
    const value = dates.get(cell) ?? toValue(column, cell, isAbsentValue(cell) || missing.has(cell), dialect.delimiter);
    if (typeof value === "object") {
      const hint = first && !value.ambiguous ? "; if this line is no data, set the options header and firstRow" : "";
      throw records.fault(
        value.ambiguous ? "AMBIGUOUS" : "INVALID_FILE",
        `, column ${show(column.name)}: ${show(cell)} ${value.reason}${hint}`,
        k,
      );
    }
    if (column.dtype === "datetime" && dates.size < KEPT_DATES) dates.set(cell, value);
    return value;
  };
}
