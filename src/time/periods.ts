import { mustBe, show } from "../base/index.js";
import { DAY } from "./calendars.js";
import { type Clock, checkWeeks, instantOf, localTime, UTC } from "./clock.js";

/** A unit of the calendar. Weeks start on Monday, and seasons in December, March, June and September. */
export type PeriodUnit = "second" | "minute" | "hour" | "day" | "week" | "month" | "quarter" | "season" | "year";

/** A unit of the calendar, or a multiple of one such as `"6 hours"`. */
export type Period = PeriodUnit | `${number} ${PeriodUnit}` | `${number} ${PeriodUnit}s`;

/** The length of each unit, in milliseconds or else in months, and where one of them starts. */
const UNITS: Readonly<Record<PeriodUnit, { readonly length: number; readonly start: number; readonly months?: true }>> =
  {
    second: { length: 1000, start: 0 },
    minute: { length: 60_000, start: 0 },
    hour: { length: 3_600_000, start: 0 },
    day: { length: DAY, start: 0 },
    week: { length: 7 * DAY, start: -3 * DAY },
    month: { length: 1, start: 0, months: true },
    quarter: { length: 3, start: 0, months: true },
    season: { length: 3, start: -1, months: true },
    year: { length: 12, start: 0, months: true },
  };

export const PERIOD_UNITS: readonly PeriodUnit[] = Object.keys(UNITS) as PeriodUnit[];

function split(period: unknown): [number, PeriodUnit] | undefined {
  const match = typeof period === "string" ? /^(?:([1-9]\d{0,8}) (\w+?)s?|(\w+))$/.exec(period) : null;
  const unit = PERIOD_UNITS.find((known) => known === (match?.[2] ?? match?.[3]));
  return unit && [Number(match?.[1] ?? 1), unit];
}

export function isPeriod(period: unknown): period is Period {
  return split(period) !== undefined;
}

/** Periods that follow each other without a gap, each with a running number. */
export class Periods {
  readonly #clock: Clock;
  readonly #months: boolean;
  /** Periods within a day are counted in elapsed time, so an hour that the clocks show twice is two periods. */
  readonly #elapsed: boolean;
  readonly #length: number;
  readonly #origin: number;

  /** Period 0 starts with the day, week, month, quarter, season or year of `anchor`; without it, of 1970-01-01. */
  constructor(period: Period, clock: Clock = UTC, anchor?: number) {
    const parts = split(period);
    if (parts === undefined)
      throw mustBe(
        "the period",
        `one of ${PERIOD_UNITS.map(show).join(", ")}, or a multiple such as "6 hours"`,
        period,
      );
    if (parts[1] === "week") checkWeeks(clock);
    const { length, start, months = false } = UNITS[parts[1]];
    [this.#clock, this.#months, this.#length] = [clock, months, parts[0] * length];
    this.#elapsed = !months && length < DAY && anchor !== undefined;
    const first = anchor === undefined ? clock.calendar.dayNumber(1970, 1, 1) * DAY : localTime(clock, anchor);
    const whole = months ? length : Math.max(length, DAY);
    const origin = Math.floor((this.#count(first) - start) / whole) * whole + start;
    this.#origin = this.#elapsed ? instantOf(clock, origin) : origin;
  }

  /** A local time in the unit that the periods are measured in. */
  #count(local: number): number {
    if (!this.#months) return local;
    const { year, month } = this.#clock.calendar.dateOf(Math.floor(local / DAY));
    return 12 * year + month - 1;
  }

  /** The number of the period that holds an instant; NaN if that is not finite. */
  numberOf(instant: number): number {
    if (!Number.isFinite(instant)) return Number.NaN;
    const count = this.#elapsed ? instant : this.#count(localTime(this.#clock, instant));
    return Math.floor((count - this.#origin) / this.#length);
  }

  #localStart(number: number): number {
    const count = this.#origin + number * this.#length;
    const year = Math.floor(count / 12);
    return this.#months ? this.#clock.calendar.dayNumber(year, count - 12 * year + 1, 1) * DAY : count;
  }

  startOf(number: number): number {
    return this.#elapsed ? this.#localStart(number) : instantOf(this.#clock, this.#localStart(number));
  }

  /** The start of the period that holds an instant. In an hour that the clocks show twice, it stays in the same one. */
  floor(instant: number): number {
    if (!Number.isFinite(instant)) return instant;
    const [{ zone }, number] = [this.#clock, this.numberOf(instant)];
    if (zone === undefined || this.#elapsed || this.#months || this.#length >= DAY) return this.startOf(number);
    const offset = zone.offsetAt(instant);
    const start = this.#localStart(number) - offset;
    return zone.offsetAt(start) === offset ? start : this.startOf(number);
  }
}
