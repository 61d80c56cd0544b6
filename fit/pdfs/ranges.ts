import { isDate, isRecord, mustBe, unknownName } from "../../src/base/index.js";
import type { Range } from "./shape.js";

/** The two ends of a range; `null` leaves one open. */
export type RangeInput = readonly (number | Date | null)[];

/** One value, or for several variables, one for each by name. */
export type ByVariable<T> = T | Readonly<Record<string, T>>;

/** Checks a range, and fills its open ends from `whole`. */
export function resolveRange(range: unknown, whole: Range = [-Infinity, Infinity], argument: string = "range"): Range {
  if (range === undefined) return whole;
  const ends = Array.isArray(range) ? range.map((end, k) => (isDate(end) ? end.getTime() : (end ?? whole[k]))) : [];
  if (ends.length === 2 && ends.every((end) => typeof end === "number") && ends[0] < ends[1]) return [ends[0], ends[1]];
  throw mustBe(argument, "[low, high] with low below high", range);
}

/** What an option says of each variable. */
export function byVariable(argument: string, given: unknown, variables: readonly string[]): unknown[] {
  if (!isRecord(given)) {
    if (given === undefined || variables.length === 1) return variables.map(() => given);
    throw mustBe(`with several variables, ${argument}`, `given by name, as in { ${variables[0]}: … }`, given);
  }
  for (const name of Object.keys(given))
    if (!variables.includes(name)) throw unknownName(`variable in ${argument}:`, name, "the fit", variables);
  return variables.map((name) => (Object.hasOwn(given, name) ? given[name] : undefined));
}
