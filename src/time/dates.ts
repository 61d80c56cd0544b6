/** A calendar period, in UTC. Weeks start on Monday. */
export type Period = "second" | "minute" | "hour" | "day" | "week" | "month" | "year";

export const PERIODS: readonly Period[] = ["second", "minute", "hour", "day", "week", "month", "year"];

export const DAY = 86_400_000;
const FIXED_LENGTH = { second: 1000, minute: 60_000, hour: 3_600_000, day: DAY, week: 7 * DAY } as const;
const FIRST_MONDAY = 4 * DAY;
/** The furthest from 1970 that a Date can be. */
export const MAX_TIME = 8.64e15;

/** `Date.UTC`, without its reading of years 0 to 99 as 1900 to 1999. */
function utc(year: number, month: number, day: number = 1): number {
  return new Date(0).setUTCFullYear(year, month, day);
}

/** The running number of the period that holds `time`. */
export function periodNumber(time: number, period: Period): number {
  if (period !== "month" && period !== "year") {
    return Math.floor((time - (period === "week" ? FIRST_MONDAY : 0)) / FIXED_LENGTH[period]);
  }
  const date = new Date(Math.floor(time));
  return period === "year" ? date.getUTCFullYear() : date.getUTCFullYear() * 12 + date.getUTCMonth();
}

/** The inverse of {@link periodNumber}: when that period starts. */
export function periodStart(number: number, period: Period): number {
  if (period === "year") return utc(number, 0);
  if (period === "month") return utc(0, number);
  return number * FIXED_LENGTH[period] + (period === "week" ? FIRST_MONDAY : 0);
}

const ISO_DATE =
  /^(\d{4})(?:-(\d\d?)(?:-(\d\d?)(?:[T ](\d\d)(?::(\d\d)(?::(\d\d)(\.\d+)?)?)?(Z|[+-]\d\d:?\d\d)?)?)?)?$/;

/** The time that an ISO 8601 text covers: "2020-03" is all of March. An instant has `end` equal to `start`. */
export interface DateSpan {
  readonly start: number;
  readonly end: number;
  readonly period: Period | undefined;
}

/** Reads an ISO 8601 date of any precision, as UTC unless it names an offset. */
export function parseDate(text: string): DateSpan | undefined {
  const match = ISO_DATE.exec(text.trim());
  if (match === null) return undefined;
  const [year, month = 1, day = 1, hour = 0, minute = 0, second = 0, fraction = 0] = match
    .slice(1, 8)
    .filter((part) => part !== undefined)
    .map(Number);
  const midnight = utc(year, month - 1, day);
  const date = new Date(midnight);
  if (date.getUTCMonth() !== month - 1 || date.getUTCDate() !== day || hour > 23 || minute > 59 || second > 59) {
    return undefined;
  }
  const zone = (match[8] ?? "Z").replace(":", "");
  const offset = zone === "Z" ? 0 : Number(`${zone[0]}1`) * (Number(zone.slice(1, 3)) * 60 + Number(zone.slice(3)));
  const local = midnight + ((hour * 60 + minute) * 60 + second) * 1000;
  const start = local - offset * 60_000 + Math.round(fraction * 1e6) / 1e3;
  const given = match.slice(1, 8).findLastIndex((part) => part !== undefined);
  const period = (["year", "month", "day", "hour", "minute", "second", undefined] as const)[given];
  const end = period ? periodStart(periodNumber(local, period) + 1, period) - offset * 60_000 : start;
  return { start, end, period };
}

/** A time in ISO 8601, without the parts that are zero. */
export function formatDate(time: number): string {
  if (!(Math.abs(time) <= MAX_TIME)) return Number.isNaN(time) ? "NaT" : String(time);
  return new Date(time).toISOString().replace(/(T00:00:00\.000|\.000)?Z$/, "");
}

/** What `groupby("time.month")` and its kin can take from a date. */
export const DATE_PARTS: ReadonlyMap<string, (date: Date) => number | string> = new Map<
  string,
  (date: Date) => number | string
>([
  ["year", (date) => date.getUTCFullYear()],
  ["season", (date) => ["DJF", "MAM", "JJA", "SON"][Math.floor(((date.getUTCMonth() + 1) % 12) / 3)]],
  ["quarter", (date) => Math.floor(date.getUTCMonth() / 3) + 1],
  ["month", (date) => date.getUTCMonth() + 1],
  ["day", (date) => date.getUTCDate()],
  ["dayofyear", (date) => Math.floor((date.getTime() - utc(date.getUTCFullYear(), 0)) / DAY) + 1],
  ["dayofweek", (date) => (date.getUTCDay() + 6) % 7],
  ["hour", (date) => date.getUTCHours()],
  ["minute", (date) => date.getUTCMinutes()],
  ["second", (date) => date.getUTCSeconds()],
]);
