import { mustBe } from "../src/base/index.js";
import { looksLikeDate } from "../src/time/index.js";

const NUMBER = /^[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?|inf(inity)?)$/i;

/** The number that a text spells, if it is one. `Number` alone would take "" for 0 and "0x10" for 16. */
export function toNumber(given: string): number | undefined {
  const text = given.trim().replace("−", "-");
  return NUMBER.test(text) ? Number(text.replace(/inf.*/i, "Infinity")) : undefined;
}

export function numberIn(flag: string, text: string): number {
  const value = toNumber(text);
  if (value === undefined) throw mustBe(flag, "a number", text);
  return value;
}

export function optionalNumber(flag: string, text: string | undefined): number | undefined {
  return text === undefined ? undefined : numberIn(flag, text);
}

/** A number, or a date as its text: only the data tells its calendar and zone. */
export function positionIn(flag: string, text: string): number | string {
  const value = toNumber(text);
  if (value === undefined && !looksLikeDate(text)) throw mustBe(flag, "a number or a date such as 2020-03-31", text);
  return value ?? text.trim();
}

/** The items of lists such as `a,b`, from one flag or from several. */
export function itemsIn(texts: string | readonly string[]): string[] {
  return [texts].flat().flatMap((text) => text.split(",").map((item) => item.trim()));
}

/** `LO,HI`, where an end may be left out. */
export function rangeIn(text: string, flag: string = "--range"): (number | string | null)[] {
  const ends = itemsIn(text);
  if (ends.length !== 2) throw mustBe(flag, "LO,HI, such as -3,33", text);
  return ends.map((end) => (end === "" ? null : positionIn(`each end of ${flag}`, end)));
}

/** The two sides of each `NAME=VALUE`, by name. */
export function pairsIn(flag: string, form: string, texts: readonly string[] = []): Map<string, string> {
  const pairs = new Map<string, string>();
  for (const text of texts) {
    const at = text.indexOf("=");
    const name = text.slice(0, Math.max(at, 0)).trim();
    if (name === "") throw mustBe(flag, form, text);
    if (pairs.has(name)) throw mustBe(`each ${flag}`, "for another name than the earlier ones", text);
    pairs.set(name, text.slice(at + 1).trim());
  }
  return pairs;
}
