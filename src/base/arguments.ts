import { mustBe, show, unknownName } from "./messages.js";
import { isMap } from "./realms.js";

/** Whether `value` is an object literal, rather than an array or an instance of a class. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** Refuses options that `owner` does not have: a misspelt one would otherwise change the result in silence. */
export function checkOptions(options: unknown, known: readonly string[], owner: string): void {
  if (!isRecord(options)) throw mustBe(`the options of ${owner}`, `an object with any of ${known.join(", ")}`, options);
  for (const key in options) if (!known.includes(key)) throw unknownName("option", key, owner, known);
}

/** Returns `value` if it is one of `choices`. */
export function oneOf<T>(argument: string, value: T, choices: readonly T[]): T {
  if (!choices.includes(value)) throw mustBe(argument, `one of ${choices.map(show).join(", ")}`, value);
  return value;
}

/** Returns `value` if it is true or false. */
export function flag(argument: string, value: unknown): boolean {
  if (typeof value !== "boolean") throw mustBe(argument, "true or false", value);
  return value;
}

/** Returns `value` if it is an integer of at least `least`. */
export function wholeNumber(argument: string, value: unknown, least: number = -Infinity): number {
  if (typeof value === "number" && Number.isSafeInteger(value) && value >= least) return value;
  throw mustBe(argument, least === -Infinity ? "a whole number" : `a whole number of at least ${least}`, value);
}

/** Returns `value` if it lies in [0, 1]. */
export function probability(argument: string, value: unknown): number {
  if (typeof value === "number" && value >= 0 && value <= 1) return value;
  throw mustBe(argument, "a number from 0 to 1", value);
}

/** The entries of an argument that maps names to values. */
export function entriesOf<T>(argument: string, record: { readonly [name: string]: T | undefined }): [string, T][] {
  if (!isRecord(record)) throw mustBe(argument, "an object that maps names to values", record);
  return Object.entries(record).map(([name, value]) => {
    if (value === undefined) throw mustBe(`${argument}: ${show(name)}`, "given a value", value);
    return [name, value];
  });
}

/** Values by name. An object lists names such as `2020` first, where a Map keeps its order. */
export type Named<T> = Readonly<Record<string, T>> | ReadonlyMap<string, T>;

export function namedEntries<T>(
  argument: string,
  named: Readonly<Record<string, T>> | ReadonlyMap<unknown, T>,
): [string, T][] {
  if (!isMap(named)) return entriesOf(argument, named);
  return Array.from(named, ([name, value]) => [String(name), value]);
}

/** The one entry of an argument such as `{ time: "month" }`. */
export function onlyEntry<T>(owner: string, record: { readonly [name: string]: T | undefined }): [string, T] {
  const entries = entriesOf(`the argument of ${owner}`, record);
  if (entries.length !== 1) throw mustBe(`the number of dims given to ${owner}`, "1", entries.length);
  return entries[0];
}
