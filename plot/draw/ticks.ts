import { type Clock, formatDate, isoParts, MAX_TIME, Periods, type PeriodUnit } from "../../src/time/index.js";
import type { Ruler } from "../model/figure.js";

/** A mark on an axis. A minor one has no text. */
export interface Tick {
  readonly at: number;
  readonly text: string;
}

const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
/** A calendar without weeks has multiples of five days in their place. */
const CALENDAR_STEPS: readonly [PeriodUnit, number[]][] = [
  ["second", [1, 5, 15, 30]],
  ["minute", [1, 5, 15, 30]],
  ["hour", [1, 3, 6, 12]],
  ["day", [1, 2]],
  ["week", [1, 2]],
  ["day", [5, 10, 15]],
  ["month", [1, 2, 3, 6]],
];

function superscript(exponent: number): string {
  return String(exponent).replace(/./g, (digit) => (digit === "-" ? "⁻" : "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)]));
}

/** The multiples, within a range, of the least of 1, 2 or 5 times a power of ten that gives at most about `count`. */
function multiples(from: number, to: number, count: number, finest: number): { values: number[]; place: number } {
  // Steps that float64 cannot resolve this far from zero would all be the same tick.
  const rough = Math.max(to / count - from / count, finest, 1e-14 * Math.max(Math.abs(from), Math.abs(to)), 1e-300);
  const power = Math.floor(Math.log10(rough));
  const factor = [1, 2, 5].find((each) => each * 10 ** power >= rough * (1 - 1e-9));
  const [digit, place] = factor === undefined ? [1, power + 1] : [factor, power];
  const step = digit * 10 ** place;
  const first = Math.ceil(from / step - 1e-9);
  const length = Math.floor(to / step + 1e-9) - first + 1;
  return { values: Array.from({ length }, (_, i) => Number(`${(first + i) * digit}e${place}`)), place };
}

function numberTicks(from: number, to: number, count: number, whole: boolean): Tick[] {
  const { values, place } = multiples(from, to, count, whole ? 1 : 0);
  const power = Math.floor(Math.log10(Math.max(...values.map(Math.abs), 10 ** place)));
  const scientific = (power >= 6 && place >= 4) || power < -4 || place < -20;
  return values.map((at) => {
    const text = scientific
      ? `${(at / 10 ** power).toFixed(Math.max(power - place, 0))}×10${superscript(power)}`
      : at.toFixed(Math.max(-place, 0));
    return { at, text: at === 0 ? "0" : text.replace("-", "−") };
  });
}

function logTicks(from: number, to: number, count: number): Tick[] {
  const [first, last] = [Math.floor(Math.log10(from)), Math.ceil(Math.log10(to))];
  const decades = Math.log10(to) - Math.log10(from);
  if (decades < 1) return numberTicks(from, to, count, false);
  const every = Math.ceil(decades / count);
  const plain = from >= 1e-3 && to < 1e5;
  const named = decades < 2 && count >= 3 * decades ? [1, 2, 5] : [1];
  const ticks: Tick[] = [];
  for (let power = first; power <= last; power++) {
    if (decades > 40 && power % every !== 0) continue;
    for (let digit = 1; digit <= (decades > 10 ? 1 : 9); digit++) {
      const at = Number(`${digit}e${power}`);
      const text = plain ? String(at) : `${digit > 1 ? `${digit}×` : ""}10${superscript(power)}`;
      if (at >= from && at <= to) ticks.push({ at, text: named.includes(digit) && power % every === 0 ? text : "" });
    }
  }
  return ticks;
}

/** Two lines: the part of a time that changes from tick to tick and, where it has changed too, the rest. */
function dateTexts(instants: readonly number[], period: PeriodUnit | "millisecond", clock: Clock): Tick[] {
  let previous = "";
  return instants.map((at) => {
    const [date, time, fraction] = isoParts(at, clock);
    const [year, month, day] = [date.slice(0, -6), MONTHS[Number(date.slice(-5, -3)) - 1], Number(date.slice(-2))];
    const [fine, coarse] =
      period === "month" || period === "week" || period === "day"
        ? [period === "month" ? month : `${day} ${month}`, String(Number(year))]
        : [period === "millisecond" ? time + (fraction || ".000") : time.slice(0, period === "second" ? 8 : 5), date];
    const text = coarse === previous ? fine : `${fine}\n${coarse}`;
    previous = coarse;
    return { at, text };
  });
}

/** Ticks between two instants. */
function dateTicks(from: number, to: number, count: number, clock: Clock): Tick[] {
  if (!(Math.max(-from, to) <= MAX_TIME)) return [from, to].map((at) => ({ at, text: formatDate(at, clock) }));
  if (to - from < 2000) return dateTexts(multiples(from, to, count, 1).values, "millisecond", clock);
  const inside = (time: number): boolean => time >= from && time <= to;
  for (const [period, steps] of CALENDAR_STEPS) {
    if (period === "week" && !clock.calendar.real) continue;
    const periods = new Periods(period, clock);
    const [first, last] = [periods.numberOf(from), periods.numberOf(to)];
    const step = steps.find(
      (each) => (last - first) / each <= count && !(each > 2 && period === "day" && clock.calendar.real),
    );
    if (step === undefined) continue;
    const numbers = multiples(first / step, last / step, Infinity, 1).values;
    return dateTexts(
      [...new Set(numbers.map((number) => periods.startOf(number * step)))].filter(inside),
      period,
      clock,
    );
  }
  const years = new Periods("year", clock);
  return multiples(1970 + years.numberOf(from), 1970 + years.numberOf(to), count, 1)
    .values.map((year) => ({ at: years.startOf(year - 1970), text: String(year) }))
    .filter(({ at }) => inside(at));
}

/** Round values along a ruler, of which at most about `count` have a text. */
export function ticksOf({ type, domain, inner = domain, whole = false, time }: Ruler, count: number): Tick[] {
  const [from, to] = [Math.min(...inner), Math.max(...inner)];
  if (time) {
    const ticks = dateTicks(time.instant(from), time.instant(to), Math.min(count, 9), time);
    return ticks.map(({ at, text }) => ({ at: time.value(at), text }));
  }
  return type === "log" ? logTicks(from, to, count) : numberTicks(from, to, count, whole);
}
