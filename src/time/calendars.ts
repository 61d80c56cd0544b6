export const DAY = 86_400_000;
/** The furthest from 1970 that a Date can be. */
export const MAX_TIME = 8.64e15;

/** A day of a calendar. Months count from 1, and the year before 1 is 0. */
export interface CalendarDate {
  readonly year: number;
  readonly month: number;
  readonly day: number;
}

/** The CF calendars, under their usual names. */
export type CalendarName = "standard" | "julian" | "proleptic_gregorian" | "noleap" | "all_leap" | "360_day";

/** A way of naming days. The real calendars number them from the same day, and the others from their own 1970-01-01. */
export interface Calendar {
  readonly name: CalendarName;
  /** Whether its days are real ones, and so have weeks. */
  readonly real: boolean;
  /** Whether it calls the year before 1 "0", rather than "-1". */
  readonly hasYearZero: boolean;
  /** It takes any day of a month, even one that the month lacks. */
  dayNumber(year: number, month: number, day: number): number;
  dateOf(dayNumber: number): CalendarDate;
  daysInMonth(year: number, month: number): number;
}

const USUAL_MONTHS: readonly number[] = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

/** A calendar whose only irregularity is 29 February. `yearStart` gives the day number of each 1 January. */
function byYears(
  name: CalendarName,
  real: boolean,
  yearStart: (year: number) => number,
  months: readonly number[] = USUAL_MONTHS,
): Calendar {
  const starts = [0];
  for (const length of months) starts.push(starts[starts.length - 1] + length);
  const meanYear = (yearStart(2400) - yearStart(2000)) / 400;
  const leapDays = (year: number): number => yearStart(year + 1) - yearStart(year) - starts[12];
  return {
    name,
    real,
    hasYearZero: name !== "julian",
    dayNumber: (year, month, day) => yearStart(year) + starts[month - 1] + (month > 2 ? leapDays(year) : 0) + day - 1,
    dateOf(dayNumber) {
      let year = 1970 + Math.floor((dayNumber - yearStart(1970)) / meanYear);
      if (yearStart(year) > dayNumber) year--;
      else if (yearStart(year + 1) <= dayNumber) year++;
      const inYear = dayNumber - yearStart(year);
      const leap = leapDays(year);
      let month = Math.floor(inYear / 32) + 1;
      if (month < 12 && inYear >= starts[month] + (month >= 2 ? leap : 0)) month++;
      return { year, month, day: inYear - starts[month - 1] - (month > 2 ? leap : 0) + 1 };
    },
    daysInMonth: (year, month) => months[month - 1] + (month === 2 ? leapDays(year) : 0),
  };
}

/** 1 January of the year 1 lies 719,162 days before 1970 in this calendar, and two more in the Julian one. */
export const GREGORIAN: Calendar = byYears("proleptic_gregorian", true, (year) => {
  const past = year - 1;
  return 365 * past + Math.floor(past / 4) - Math.floor(past / 100) + Math.floor(past / 400) - 719_162;
});

const JULIAN: Calendar = byYears("julian", true, (year) => 365 * (year - 1) + Math.floor((year - 1) / 4) - 719_164);

/** In CF's standard calendar, 4 October 1582 (Julian) is followed by this day. */
export const FIRST_GREGORIAN_DAY: number = GREGORIAN.dayNumber(1582, 10, 15);

const STANDARD: Calendar = {
  name: "standard",
  real: true,
  hasYearZero: false,
  dayNumber(year, month, day) {
    const number = GREGORIAN.dayNumber(year, month, day);
    return number >= FIRST_GREGORIAN_DAY ? number : JULIAN.dayNumber(year, month, day);
  },
  dateOf: (dayNumber) => (dayNumber >= FIRST_GREGORIAN_DAY ? GREGORIAN : JULIAN).dateOf(dayNumber),
  daysInMonth: (year, month) => (year > 1582 ? GREGORIAN : JULIAN).daysInMonth(year, month),
};

const NOLEAP: Calendar = byYears("noleap", false, (year) => 365 * (year - 1970));
const ALL_LEAP: Calendar = byYears("all_leap", false, (year) => 366 * (year - 1970));
const DAYS_360: Calendar = byYears("360_day", false, (year) => 360 * (year - 1970), new Array(12).fill(30));

const CALENDARS: ReadonlyMap<string, Calendar> = new Map([
  ...[STANDARD, JULIAN, GREGORIAN, NOLEAP, ALL_LEAP, DAYS_360].map((own) => [own.name, own] as const),
  ["gregorian", STANDARD],
  ["365_day", NOLEAP],
  ["no_leap", NOLEAP],
  ["366_day", ALL_LEAP],
]);

export const CALENDAR_NAMES: readonly string[] = [...CALENDARS.keys()];

export function calendarNamed(name: unknown): Calendar | undefined {
  return typeof name === "string" ? CALENDARS.get(name.trim().toLowerCase()) : undefined;
}

/** The number of a day, given with its year as the calendar writes it; undefined if the calendar has no such day. */
export function findDay(calendar: Calendar, written: number, month: number, day: number): number | undefined {
  if (!(month >= 1 && month <= 12) || (written === 0 && !calendar.hasYearZero)) return undefined;
  const number = calendar.dayNumber(written + Number(written < 0 && !calendar.hasYearZero), month, day);
  const found = calendar.dateOf(number);
  return found.month === month && found.day === day ? number : undefined;
}

/** A year as the calendar writes it. */
export function writtenYear({ hasYearZero }: Calendar, year: number): number {
  return year <= 0 && !hasYearZero ? year - 1 : year;
}
