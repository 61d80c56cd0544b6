import { DAY, findDay, MAX_TIME, writtenYear } from "./calendars.js";
import { type Clock, instantOf, UTC } from "./clock.js";
import { Periods } from "./periods.js";
import { parseOffset } from "./zones.js";

const ISO_DATE =
  /^(\d{4})(?:-(\d\d?)(?:-(\d\d?)(?:[T ](\d\d)(?::(\d\d)(?::(\d\d)(\.\d+)?)?)?(Z|[+-]\d\d:?\d\d)?)?)?)?$/;
const PRECISIONS = ["year", "month", "day", "hour", "minute", "second", undefined] as const;
const SECONDS = { hour: 3600, minute: 60, second: 1 } as const;

/** The time that an ISO 8601 text covers: "2020-03" is all of March. An instant has `end` equal to `start`. */
export interface DateSpan {
  readonly start: number;
  readonly end: number;
  readonly period: (typeof PRECISIONS)[number];
}

/** Whether a text has the form of a date, in whatever calendar. */
export function looksLikeDate(text: string): boolean {
  return ISO_DATE.test(text.trim());
}

/** Reads an ISO 8601 date of any precision, on a clock unless it names an offset. */
export function parseDate(text: string, clock: Clock = UTC): DateSpan | undefined {
  const match = ISO_DATE.exec(text.trim());
  if (match === null) return undefined;
  const fields = match.slice(1, 8).filter((part) => part !== undefined);
  const [year, month = 1, day = 1, hour = 0, minute = 0, second = 0, fraction = 0] = fields.map(Number);
  const number = findDay(clock.calendar, year, month, day);
  const offset = match[8] === undefined ? undefined : match[8] === "Z" ? 0 : parseOffset(match[8]);
  if (number === undefined || hour > 23 || minute > 59 || second > 59 || (match[8] && offset === undefined))
    return undefined;
  const local = number * DAY + ((hour * 60 + minute) * 60 + second) * 1000;
  const start = (offset === undefined ? instantOf(clock, local) : local - offset) + Math.round(fraction * 1e6) / 1e3;
  const period = PRECISIONS[fields.length - 1];
  if (period === undefined) return { start, end: start, period };
  const long = period === "year" || period === "month" || period === "day";
  return { start, end: long ? new Periods(period, clock, start).startOf(1) : start + 1000 * SECONDS[period], period };
}

function padded(value: number, digits: number = 2): string {
  return String(value).padStart(digits, "0");
}

function clockFace(seconds: number): string {
  return [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60]
    .map((part) => padded(part))
    .join(":");
}

/** The parts of an instant in ISO 8601: "2020-03-31", "12:00:00", ".250" or nothing, and "+02:00" or nothing. */
export function isoParts(instant: number, clock: Clock): [day: string, time: string, fraction: string, offset: string] {
  const offset = clock.zone?.offsetAt(instant) ?? 0;
  const local = Math.floor(instant) + offset;
  const number = Math.floor(local / DAY);
  const { year, month, day } = clock.calendar.dateOf(number);
  const [written, inDay] = [writtenYear(clock.calendar, year), local - number * DAY];
  const yearText =
    written >= 0 && written < 1e4 ? padded(written, 4) : (written < 0 ? "-" : "+") + padded(Math.abs(written), 6);
  return [
    `${yearText}-${padded(month)}-${padded(day)}`,
    clockFace(Math.floor(inDay / 1000)),
    inDay % 1000 === 0 ? "" : `.${padded(inDay % 1000, 3)}`,
    clock.zone ? (offset < 0 ? "-" : "+") + clockFace(Math.abs(offset) / 1000).replace(/:00$/, "") : "",
  ];
}

/** An instant in ISO 8601, without the parts that are zero. */
export function formatDate(instant: number, clock: Clock = UTC): string {
  if (!(Math.abs(instant) <= MAX_TIME)) return Number.isNaN(instant) ? "NaT" : String(instant);
  const [day, time, fraction, offset] = isoParts(instant, clock);
  return time === "00:00:00" && fraction === "" ? day : `${day}T${time}${fraction}${offset}`;
}
