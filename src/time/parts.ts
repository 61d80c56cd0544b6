import { type Calendar, type CalendarDate, DAY, writtenYear } from "./calendars.js";
import { type Clock, checkWeeks, localTime } from "./clock.js";

/** What can be taken from a date. `dayofweek` counts from Monday, which is 0. */
export type DatePart =
  | "year"
  | "season"
  | "quarter"
  | "month"
  | "day"
  | "dayofyear"
  | "dayofweek"
  | "daysInMonth"
  | "hour"
  | "minute"
  | "second";

/** The part `season` is a place in this list. */
export const SEASONS: readonly string[] = ["DJF", "MAM", "JJA", "SON"];

const OF_DAY: Readonly<Record<string, (date: CalendarDate, calendar: Calendar, dayNumber: number) => number>> = {
  year: ({ year }, calendar) => writtenYear(calendar, year),
  season: ({ month }) => Math.floor((month % 12) / 3),
  quarter: ({ month }) => Math.ceil(month / 3),
  month: ({ month }) => month,
  day: ({ day }) => day,
  // As in cftime, the ten days that 1582 skipped are counted.
  dayofyear: ({ year, month, day }, calendar) => {
    let days = day;
    for (let earlier = 1; earlier < month; earlier++) days += calendar.daysInMonth(year, earlier);
    return days;
  },
  dayofweek: (_, __, dayNumber) => (((dayNumber + 3) % 7) + 7) % 7,
  daysInMonth: ({ year, month }, calendar) => calendar.daysInMonth(year, month),
};

/** The length of each part of a day, and how many of them make the next. */
const OF_TIME: Readonly<Record<string, readonly [number, number]>> = {
  hour: [3_600_000, 24],
  minute: [60_000, 60],
  second: [1000, 60],
};

export const DATE_PARTS: readonly DatePart[] = [...Object.keys(OF_DAY), ...Object.keys(OF_TIME)] as DatePart[];

/** A function from an instant to one of its parts; NaN for one that is not finite. */
export function partReader(part: DatePart, clock: Clock): (instant: number) => number {
  if (part === "dayofweek") checkWeeks(clock);
  if (Object.hasOwn(OF_TIME, part)) {
    const [length, count] = OF_TIME[part];
    return (instant) => ((Math.floor(localTime(clock, instant) / length) % count) + count) % count;
  }
  // Times mostly come in order, many on one day.
  let lastDay = Number.NaN;
  let last = Number.NaN;
  return (instant) => {
    const day = Math.floor(localTime(clock, instant) / DAY);
    if (day === lastDay) return last;
    lastDay = day;
    last = Number.isFinite(day) ? OF_DAY[part](clock.calendar.dateOf(day), clock.calendar, day) : Number.NaN;
    return last;
  };
}
