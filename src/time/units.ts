import { type Calendar, DAY, findDay } from "./calendars.js";

/** The nanoseconds in each unit. CF gives months and years lengths that no calendar has, so they are left out. */
const UNITS: readonly (readonly [RegExp, number])[] = [
  [/^weeks?$/, 7 * DAY * 1e6],
  [/^(days?|d)$/, DAY * 1e6],
  [/^(hours?|hrs?|h)$/, 3600e9],
  [/^(minutes?|mins?)$/, 60e9],
  [/^(seconds?|secs?|s)$/, 1e9],
  [/^(milliseconds?|millisecs?|msecs?|ms)$/, 1e6],
  [/^(microseconds?|microsecs?|usecs?|us)$/, 1e3],
  [/^(nanoseconds?|nanosecs?|nsecs?|ns)$/, 1],
];

const REFERENCE =
  /^(\w+) since \+?(-?\d{1,4})(?:-(\d\d?)(?:-(\d\d?)(?:[ t_](\d\d?)(?::(\d\d?)(?::(\d\d?)(\.\d*)?)?)?(?: (\d\d?):(\d\d))?)?)?)? ?(?:z|utc|gmt)? ?(?:([+-])(\d\d?):?(\d\d)?)?$/;

/** The nanoseconds in a unit of time such as "hours". A calendar whose months or years are all alike has those too. */
export function nanosecondsIn(unit: unknown, calendar?: Calendar): number | undefined {
  if (typeof unit !== "string") return undefined;
  const name = unit.trim().toLowerCase();
  if (/^months?$/.test(name) && calendar?.name === "360_day") return 30 * DAY * 1e6;
  if (/^common_years?$/.test(name) && calendar?.name === "noleap") return 365 * DAY * 1e6;
  return UNITS.find(([pattern]) => pattern.test(name))?.[1];
}

/** Reads units such as "days since 1950-01-01": the length of one, and the instant of 0. */
export function parseTimeUnits(units: string, calendar: Calendar): { nanoseconds: number; origin: number } | undefined {
  const match = REFERENCE.exec(units.trim().toLowerCase().replace(/\s+/g, " "));
  const nanoseconds = nanosecondsIn(match?.[1], calendar);
  if (!match || !nanoseconds) return undefined;
  const [year = 0, month = 1, day = 1, hour = 0, minute = 0, second = 0] = match
    .slice(2, 8)
    .map((part) => (part === undefined ? undefined : Number(part)));
  const [zoneHours, zoneMinutes] = [match[12] ?? match[9] ?? 0, match[13] ?? match[10] ?? 0].map(Number);
  const number = findDay(calendar, year, month, day);
  if (number === undefined || hour > 23 || minute > 59 || second > 59 || zoneHours > 23 || zoneMinutes > 59)
    return undefined;
  const zone = (match[11] === "-" ? -1 : 1) * (zoneHours * 60 + zoneMinutes);
  const origin = number * DAY + ((hour * 60 + minute - zone) * 60 + second) * 1000 + Number(`0${match[8] ?? ""}e3`);
  return { nanoseconds, origin };
}
