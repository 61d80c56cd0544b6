import { show } from "../../../../src/base/index.js";
import { readAmount } from "./amounts.js";
import { asType, type ColumnPlan } from "./column-types.js";
import { readDate, shortMonth, usualOrders } from "./dates.js";
import { kindOfCell, readBoolean } from "./kinds.js";
import { plainNumber, readInfinity } from "./numbers.js";

/** Why a cell cannot be read, and what would settle it. */
export interface Refusal {
  /** Whether it has several meanings, is another kind of thing than the column holds, or does not fit its dtype. */
  readonly kind: "ambiguous" | "stray" | "unfit" | "invalid";
  readonly reason: string;
}

function stray({ name, dtype }: ColumnPlan, cell: string, what: string): Refusal {
  const all = dtype === "float64" || dtype === "datetime" ? ' words: "missing" if all such cells do,' : "";
  const fixes = `set missing: [${show(cell)}] if it stands for no value,${all} or ${asType(name, "string")} to read the column as text`;
  return { kind: "stray", reason: `is not ${what}; ${fixes}` };
}

function toDigits(column: ColumnPlan, cell: string, delimiter: string): string | Refusal {
  const [point, comma] = [plainNumber(cell, "."), plainNumber(cell, ",")];
  const own = column.mark === "," ? comma : column.mark === "." ? point : (point ?? comma);
  if (own === undefined && (point ?? comma) !== undefined) {
    return {
      kind: "invalid",
      reason: `does not have the column's decimal mark, "${column.mark}"; mend the file, or set the option decimal`,
    };
  }
  if (own === undefined) return stray(column, cell, "a number");
  // Programs write tabs and points; it is spreadsheets, with semicolons, that put points between thousands.
  const settled = column.mark !== undefined || (delimiter !== ";" && !cell.includes(","));
  if (settled || point === undefined || comma === undefined || point === comma) return own;
  return { kind: "ambiguous", reason: `may be ${Number(point)} or ${Number(comma)}; set decimal: "." or ","` };
}

function toNumber(column: ColumnPlan, cell: string, delimiter: string): number | bigint | Refusal {
  const { name, dtype } = column;
  const amount = column.stated ? readAmount(cell) : undefined;
  const plain = toDigits(column, amount?.number ?? cell, delimiter);
  if (typeof plain !== "string") return plain.kind === "stray" ? stray(column, cell, "a number") : plain;
  // Dividing by 100 would round a second time.
  const digits = amount?.exponent ? `${plain}e${amount.exponent}` : plain;
  if (dtype === "float64") return Number(digits);
  const whole = /^[+-]?\d{1,20}$/.test(digits) ? BigInt(digits) : undefined;
  const fits =
    whole !== undefined && whole === (dtype === "int64" ? BigInt.asIntN(64, whole) : BigInt.asUintN(64, whole));
  return fits ? whole : { kind: "unfit", reason: `is no ${dtype}; set ${asType(name, "float64")}` };
}

function toDate(column: ColumnPlan, cell: string): number | Refusal {
  const orders = column.order === undefined ? usualOrders(cell) : [column.order];
  const valid = orders.filter((order) => !Number.isNaN(readDate(cell, order)));
  const times = valid.map((order) => readDate(cell, order, column.zone));
  if (times.some((time) => time !== times[0])) {
    return {
      kind: "ambiguous",
      reason: `can be read in more than one order; set dateOrder: ${valid.map(show).join(" or ")}`,
    };
  }
  if (times.length > 0) return times[0];
  if (kindOfCell(cell) === "date") {
    const reason = `is not in the column's order, "${column.order}"; mend the file, or set the option dateOrder`;
    return { kind: "invalid", reason };
  }
  const month = column.months ? shortMonth(cell) : Number.NaN;
  if (!Number.isNaN(month)) return column.zone?.instantOf(month) ?? month;
  const compact = /^\d{4}(\d{4})?$/.test(cell)
    ? readDate(`${cell.slice(0, 4)}-${cell.slice(4, 6) || 1}-${cell.slice(6) || 1}`, "ymd", column.zone)
    : Number.NaN;
  return column.compactDates && !Number.isNaN(compact) ? compact : stray(column, cell, "a date");
}

/** A cell of a column that is not text, however it is spelt. */
export function toValue(
  column: ColumnPlan,
  cell: string,
  absent: boolean,
  delimiter: string,
): number | bigint | Refusal {
  const { name, dtype } = column;
  const floats = dtype === "float64" || dtype === "datetime";
  if (absent && floats) return Number.NaN;
  if (absent)
    return { kind: "unfit", reason: `is missing, which ${dtype} cannot hold; set ${asType(name, "float64")}` };
  if (dtype === "bool")
    return readBoolean(cell) ?? (cell === "0" || cell === "1" ? Number(cell) : stray(column, cell, "true or false"));
  const special = floats ? (readInfinity(cell) ?? (column.booleans ? readBoolean(cell) : undefined)) : undefined;
  return special ?? (dtype === "datetime" ? toDate(column, cell) : toNumber(column, cell, delimiter));
}
