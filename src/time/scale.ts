import { attachable, mustBe, show, XhistError } from "../base/index.js";
import { allocateFloats, type DType, type NumberArray } from "../buffer/index.js";
import { type Calendar, calendarNamed, DAY, findDay, GREGORIAN } from "./calendars.js";
import { type Clock, UTC } from "./clock.js";
import { type DateSpan, formatDate, looksLikeDate, parseDate } from "./iso.js";
import { parseTimeUnits } from "./units.js";
import { type Zone, zoneOfAttr } from "./zones.js";

export type TimeAttrs = Readonly<Record<string, unknown>>;

/** NumPy's "not a time". */
const NAT = -(2n ** 63n);

/** How the numbers of a variable stand for times: milliseconds since 1970 for a `datetime`, or as its `units` say. */
export class TimeScale implements Clock {
  readonly calendar: Calendar;
  readonly zone: Zone | undefined;
  /** The attrs that say all this: `timezone`, or `units` and `calendar`. */
  readonly attrs: TimeAttrs;
  /** Whether the numbers are those of a `datetime`. */
  readonly dates: boolean;
  /** The milliseconds in one unit, and the instant of 0. */
  readonly step: number;
  readonly origin: number;

  constructor(
    { calendar, zone }: Clock,
    attrs: TimeAttrs,
    units?: { readonly nanoseconds: number; readonly origin: number },
  ) {
    this.calendar = calendar;
    this.zone = zone;
    this.attrs = attrs;
    this.dates = units === undefined;
    this.step = units ? units.nanoseconds / 1e6 : 1;
    this.origin = units?.origin ?? 0;
  }

  /** The instant of a value. 1/24 of a day is no float, yet it gives 01:00 and not a moment before. */
  instant(value: number, float32: boolean = false): number {
    if (this.step === 1) return value + this.origin;
    const elapsed = value * this.step;
    const whole = Math.round(elapsed);
    const precision = float32 ? 2 ** -23 : 2 ** -51;
    return (Math.abs(elapsed - whole) <= precision * Math.abs(elapsed) ? whole : elapsed) + this.origin;
  }

  /** The instant of each value. For a `datetime` they are the values themselves, and not to be written to. */
  instants(values: NumberArray | BigInt64Array | BigUint64Array): Float64Array {
    if (this.dates && values instanceof Float64Array) return values;
    const instants = allocateFloats(values.length);
    if (values instanceof BigInt64Array || values instanceof BigUint64Array) {
      const { step, origin } = this;
      const perMillisecond = BigInt(Math.max(1, Math.round(1 / step)));
      for (let i = 0; i < values.length; i++) {
        const value = values[i];
        if (value === NAT) instants[i] = Number.NaN;
        else if (step >= 1) instants[i] = Number(value) * step + origin;
        else instants[i] = Number(value / perMillisecond) + origin + Number(value % perMillisecond) * step;
      }
    } else
      for (let i = 0; i < values.length; i++) instants[i] = this.instant(values[i], values instanceof Float32Array);
    return instants;
  }

  /** The value of an instant. */
  value(instant: number): number {
    return this.step < 1 ? (instant - this.origin) * Math.round(1 / this.step) : (instant - this.origin) / this.step;
  }

  /** The instants that an ISO 8601 text covers. */
  parse(text: string, argument: string): DateSpan {
    const span = parseDate(text, this);
    if (span !== undefined) return span;
    if (!looksLikeDate(text)) throw mustBe(argument, 'a Date or a date like "2020-03-31"', text);
    throw new XhistError(
      "INVALID_ARGUMENT",
      `${argument} must be a date of the ${this.calendar.name} calendar, which has no ${show(text)}`,
    );
  }

  /** The instant that a Date stands for: that of its UTC fields in this calendar. */
  fromDate(time: number): number {
    if (this.calendar === GREGORIAN || !Number.isFinite(time)) return time;
    const number = Math.floor(time / DAY);
    const { year, month, day } = GREGORIAN.dateOf(number);
    const own = findDay(this.calendar, year, month, day);
    if (own !== undefined) return time + (own - number) * DAY;
    throw new XhistError(
      "INVALID_ARGUMENT",
      `the ${this.calendar.name} calendar has no ${formatDate(number * DAY)}; give one of its own days, as a text`,
    );
  }

  format(value: number, float32: boolean = false): string {
    return formatDate(this.instant(value, float32), this);
  }

  /** Whether equal values are equal times on both scales. */
  countsLike(other: TimeScale): boolean {
    return this.step === other.step && this.origin === other.origin && this.sharesCalendar(other);
  }

  /** The standard calendar is the Gregorian one since 1582, and their instants are the same before it too. */
  sharesCalendar({ calendar }: TimeScale): boolean {
    return calendar === this.calendar || [calendar, this.calendar].every(({ real, name }) => real && name !== "julian");
  }
}

export const DATES: TimeScale = new TimeScale(UTC, {});

const MOST_REMEMBERED = 1000;
const scales: Map<string, TimeScale | undefined> = new Map();

const zones: { named: typeof zoneOfAttr } = attachable();

/** Lets dates have a zone, which a bundle of `histogram` alone does without. */
export function useZones(): void {
  zones.named = zoneOfAttr;
}

function buildScale(dates: boolean, { units, calendar: name, timezone }: TimeAttrs): TimeScale | undefined {
  if (dates) return new TimeScale({ calendar: GREGORIAN, zone: zones.named(timezone) }, { timezone });
  const calendar = calendarNamed(name ?? "standard");
  const parsed = calendar && parseTimeUnits(String(units), calendar);
  return (
    parsed &&
    new TimeScale({ calendar, zone: undefined }, name === undefined ? { units } : { units, calendar: name }, parsed)
  );
}

/** The scale of a variable, if it is a time: a `datetime`, or numbers with `units` such as "days since 1950-01-01". */
export function scaleOf({ dtype, attrs }: { readonly dtype: DType; readonly attrs: TimeAttrs }): TimeScale | undefined {
  const dates = dtype === "datetime";
  if (dates && attrs.timezone === undefined) return DATES;
  if (!dates && (typeof attrs.units !== "string" || dtype === "string" || dtype === "bool")) return undefined;
  const key = dates ? `${String(attrs.timezone)}` : `${attrs.units}\n${String(attrs.calendar)}`;
  if (!scales.has(key)) {
    if (scales.size === MOST_REMEMBERED) scales.clear();
    scales.set(key, buildScale(dates, attrs));
  }
  return scales.get(key);
}

/** The scale of a variable that has to be a time. `purpose` names what needs one. */
export function checkTime(variable: Parameters<typeof scaleOf>[0], title: string, purpose: string): TimeScale {
  const scale = scaleOf(variable);
  if (scale !== undefined) return scale;
  const { units, calendar } = variable.attrs;
  const found = /since/i.test(String(units))
    ? `has units ${show(units)}, which are no time in ${calendar === undefined ? "the standard calendar" : `the calendar ${show(calendar)}`}`
    : `is ${variable.dtype}`;
  throw new XhistError(
    "INVALID_ARGUMENT",
    `${title} ${found}, and only dates have ${purpose}; use astype("datetime"), or give it units such as "days since 1950-01-01"`,
  );
}

/** Refuses to match times of two calendars. */
export function checkCalendars(a: TimeScale, b: TimeScale, subject: string): void {
  if (a.sharesCalendar(b)) return;
  throw new XhistError(
    "MISMATCH",
    `${subject} has the ${a.calendar.name} calendar in one and ${b.calendar.name} in the other; group each by dates' parts, or give one the other's labels with assignCoords`,
  );
}

/** Whether a number beside a `datetime` is more likely a year than the milliseconds that it would be taken for. */
export function isLikelyYear(value: unknown): value is number {
  return Number.isInteger(value) && Number(value) >= 1 && Number(value) <= 9999;
}

/** Refuses such a number, unless all the times, which lie in [least, most], are as near to 1970 as it is. */
export function checkNoYear(value: unknown, least: number, most: number): void {
  if (!isLikelyYear(value) || (least >= -DAY && most <= DAY)) return;
  throw new XhistError(
    "INVALID_ARGUMENT",
    `${value} beside dates would be milliseconds after 1970; for the year, write "${String(value).padStart(4, "0")}", or else use a Date`,
  );
}
