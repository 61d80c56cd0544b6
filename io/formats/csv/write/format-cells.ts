import type { Variable } from "../../../../src/array/index.js";
import type { Stored } from "../../../../src/buffer/index.js";
import { DATES, DAY, FIRST_GREGORIAN_DAY, scaleOf, type TimeScale } from "../../../../src/time/index.js";
import { numberCell } from "../recast.js";
import { formatText, isLookalike } from "./quoting.js";

/** The fewest digits that give the same float32 again. */
function shortestFloat32(value: number): number {
  for (let digits = 6; digits < 9; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return short;
  }
  return Number(value.toPrecision(9));
}

function formatTime(time: number, daily: boolean): string {
  const microseconds = Math.round((time - Math.floor(time)) * 1000);
  const date = new Date(Math.floor(time) + Math.floor(microseconds / 1000));
  if (Number.isNaN(date.getTime())) return String(time * Infinity);
  const text = date.toISOString();
  if (daily) return text.slice(0, text.indexOf("T"));
  return microseconds % 1000 === 0 ? text : text.replace("Z", `${String(microseconds).padStart(3, "0")}Z`);
}

/** The scale of numbers that are times which no `datetime` can hold, as those of a model's calendar. */
function foreignScale(variable: Variable): TimeScale | undefined {
  const scale = scaleOf(variable);
  if (scale === undefined || scale.dates) return undefined;
  const early = (): boolean => variable.floats().some((value) => scale.instant(value) < FIRST_GREGORIAN_DAY);
  return !scale.sharesCalendar(DATES) || early() ? scale : undefined;
}

/** These calendars have days that a `datetime` lacks, so their dates are written as texts. */
export function hasOddDays(variable: Variable): boolean {
  return /360|all_leap|julian/.test(foreignScale(variable)?.calendar.name ?? "");
}

/** How a table is written. */
export interface Style {
  readonly delimiter: string;
  /** Whether quotes mark its texts, and whether it has one column alone. */
  readonly marked: boolean;
  readonly alone: boolean;
}

export function formatter(variable: Variable, { delimiter, marked, alone }: Style): (value: Stored) => string {
  const { dtype } = variable;
  const daily = dtype === "datetime" && variable.floats().every((time) => !Number.isFinite(time) || time % DAY === 0);
  const [scale, quote] = [foreignScale(variable), hasOddDays(variable) ? '"' : ""];
  return (value) => {
    if (value === null || Number.isNaN(value)) return "";
    if (scale) return quote + scale.format(Number(value), dtype === "float32") + quote;
    if (typeof value !== "number")
      return typeof value === "string" ? formatText(value, marked && isLookalike(value, alone)) : String(value);
    if (dtype === "datetime") return formatTime(value, daily);
    if (dtype === "bool") return String(value !== 0);
    const short = dtype === "float32" ? shortestFloat32(value) : value;
    // In full, a large float would pass for an integer with other digits; and between semicolons 1.234 for 1234.
    return delimiter === ";" || Math.abs(short) > Number.MAX_SAFE_INTEGER ? numberCell(short) : String(short);
  };
}
