import { XhistError } from "../../../src/base/index.js";
import { allocateFloats } from "../../../src/buffer/index.js";
import { DAY, MAX_TIME, parseDate } from "../../../src/time/index.js";
import type { Numbers } from "../../codecs/index.js";

/** In CF's standard calendar, 4 October 1582 (Julian) is followed by this day. */
const FIRST_GREGORIAN_DAY = Date.UTC(1582, 9, 15);
/** NumPy's "not a time". */
const NAT = -(2n ** 63n);

/** The nanoseconds in each unit. Months and years are left out: CF gives them lengths that no calendar has. */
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
  /^(\w+) since \+?(\d{1,4})(?:-(\d\d?)(?:-(\d\d?)(?:[ t_](\d\d?)(?::(\d\d?)(?::(\d\d?)(\.\d*)?)?)?(?: (\d\d?):(\d\d))?)?)?)? ?(?:z|utc|gmt)? ?(?:([+-])(\d\d?):?(\d\d)?)?$/;

/** How numbers stand for times. */
export interface TimeScale {
  readonly nanoseconds: number;
  /** The time of 0, and the earliest one that a Date names as the file does; in milliseconds since 1970. */
  readonly origin: number;
  readonly earliest: number;
}

function julianMidnight(year: number, month: number, day: number): number | undefined {
  const lengths = [31, year % 4 === 0 ? 29 : 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
  if (!(day >= 1 && day <= lengths[month - 1])) return undefined;
  const before = lengths.slice(0, month - 1).reduce((sum, length) => sum + length, 0);
  // 1 January of the Julian year 1 lies 719,164 days before 1970.
  const midnight = ((year - 1) * 365 + Math.floor((year - 1) / 4) + before + day - 1 - 719_164) * DAY;
  return midnight < FIRST_GREGORIAN_DAY ? midnight : undefined;
}

/** Reads units such as "days since 1950-01-01". It gives nothing where they are no time that a Date can hold. */
export function timeScale(units: unknown, calendar: unknown = "standard"): TimeScale | undefined {
  if (typeof units !== "string" || typeof calendar !== "string") return undefined;
  const mixed = /^(standard|gregorian)$/i.test(calendar.trim());
  const match = REFERENCE.exec(units.trim().toLowerCase().replace(/\s+/g, " "));
  const nanoseconds = UNITS.find(([name]) => name.test(match?.[1] ?? ""))?.[1];
  if (!match || !nanoseconds || !(mixed || /^proleptic_gregorian$/i.test(calendar.trim()))) return undefined;
  const [year, month = 1, day = 1, hour = 0, minute = 0, second = 0] = match
    .slice(2, 8)
    .map((part) => (part === undefined ? undefined : Number(part)));
  const [zoneHours, zoneMinutes] = [match[12] ?? match[9] ?? 0, match[13] ?? match[10] ?? 0].map(Number);
  if (!year || hour > 23 || minute > 59 || second > 59 || zoneHours > 23 || zoneMinutes > 59) return undefined;
  const julian = mixed && year * 10_000 + month * 100 + day < 1582_10_15;
  const date = `${String(year).padStart(4, "0")}-${month}-${day}`;
  const midnight = julian ? julianMidnight(year, month, day) : parseDate(date)?.start;
  if (midnight === undefined) return undefined;
  const zone = (match[11] === "-" ? -1 : 1) * (zoneHours * 60 + zoneMinutes);
  const origin = midnight + ((hour * 60 + minute - zone) * 60 + second) * 1000 + Number(`0${match[8] ?? ""}e3`);
  return { nanoseconds, origin, earliest: mixed ? FIRST_GREGORIAN_DAY : -MAX_TIME };
}

/** The time of each value in milliseconds since 1970, whether a Date can hold it or not. */
export function toTimes(values: Numbers, { nanoseconds, origin }: TimeScale): Float64Array {
  const times = allocateFloats(values.length);
  const step = nanoseconds / 1e6;
  if (values instanceof BigInt64Array || values instanceof BigUint64Array) {
    const perMillisecond = BigInt(Math.ceil(1e6 / nanoseconds));
    for (let i = 0; i < values.length; i++) {
      const value = values[i];
      if (value === NAT) times[i] = Number.NaN;
      else if (step >= 1) times[i] = Number(value) * step + origin;
      else times[i] = Number(value / perMillisecond) + origin + Number(value % perMillisecond) * step;
    }
    return times;
  }
  // 1/24 of a day is no float, yet it must give 01:00 and not an instant before.
  const precision = step === 1 ? 0 : values instanceof Float32Array ? 2 ** -23 : 2 ** -51;
  for (let i = 0; i < values.length; i++) {
    const elapsed = values[i] * step;
    const whole = Math.round(elapsed);
    times[i] = (Math.abs(elapsed - whole) <= precision * Math.abs(elapsed) ? whole : elapsed) + origin;
  }
  return times;
}

/** Whether Dates name all of these times as the file's calendar does. */
export function areDates(times: Float64Array, { earliest }: TimeScale): boolean {
  for (let i = 0; i < times.length; i++) {
    if ((times[i] < earliest || times[i] > MAX_TIME) && Number.isFinite(times[i])) return false;
  }
  return true;
}

export function notDates(variable: string): XhistError {
  return new XhistError(
    "OUT_OF_RANGE",
    `${variable} has a time that no Date can hold truthfully; use { decode: false } to read the numbers`,
  );
}
