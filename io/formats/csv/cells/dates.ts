import { DAY, type Zone } from "../../../../src/time/index.js";
import type { DateOrder } from "../options.js";

const MONTHS = "january february march april may june july august september october november december".split(" ");
/** The Gregorian calendar repeats after 400 years, and `Date.UTC` misreads those below 100. */
const CYCLE = 146_097 * DAY;
/** As in POSIX, two-digit years run from 1969 to 2068. */
const FIRST_SHORT_YEAR = 69;

/** A two-digit year that comes out this late may well be a century earlier. */
export const DOUBTFUL_FROM: number = Date.UTC(2036, 0);

const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /i;
const CLOCK =
  /(?:T|,? {1,2})(\d\d?)(?::(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)?|(?=\s?[ap]\.?m))\s?(?:([ap])\.?m\.?)?\s?(Z|UTC|GMT)?(?:([+-])(\d\d):?(\d\d)?)?$/i;
const NUMERIC = /^(\d{1,4})([-/.]) ?(\d\d?)\2 ?(\d{1,4})$/;
const DAY_FIRST = /^(\d\d?)(?:st|nd|rd|th|\.)?[-/ ]?([a-z]{3,9})\.?,?[-/ ]?(\d{4}|\d\d)$/i;
const MONTH_FIRST = /^([a-z]{3,9})\.?[-/ ](?:(\d\d?)(?:st|nd|rd|th)?,?[-/ ])?(\d{4})$/i;
const YEAR_FIRST = /^(\d{4})[-/ ]([a-z]{3,9})[-/ ](\d\d?)$/i;

/** Spellings that are turned into one of those above: ISO 8601's basic and hourly forms, `Date`'s own, and Unix's. */
const RESPELLINGS: readonly (readonly [RegExp, string])[] = [
  [WEEKDAY, ""],
  [/^(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d)/, "$1-$2-$3T$4:$5:$6"],
  [/(?<=^\d{4}-\d\d-\d\dT\d\d)(?=$|[Z+-])/, ":00"],
  [/(?<=GMT[+-]\d{4}) \(.*\)$/, ""],
  [/^([a-z]{3}) +(\d\d?) ([\d:]{8}(?: UTC| GMT)?) (\d{4})$/i, "$1 $2 $4 $3"],
];

function midnight(year: number, month: number, day: number): number {
  const leap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  const days = month === 2 ? 28 + Number(leap) : 30 + ((month + (month >> 3)) & 1);
  return month >= 1 && month <= 12 && day >= 1 && day <= days
    ? Date.UTC(year + 400, month - 1, day) - CYCLE
    : Number.NaN;
}

function sinceMidnight(hour: number, minute: number, second: number): number {
  const valid = minute <= 59 && second <= 59 && (hour <= 23 || (hour === 24 && minute + second === 0));
  return valid ? ((hour * 60 + minute) * 60 + second) * 1000 : Number.NaN;
}

function digitsAt(text: string, at: number, count: number): number {
  let value = 0;
  for (let i = at; i < at + count; i++) {
    const digit = text.charCodeAt(i) - 48;
    value = digit >= 0 && digit <= 9 ? value * 10 + digit : Number.NaN;
  }
  return value;
}

/** 2020-03-31, perhaps with T12:00:00, a fraction and Z, read in place; NaN for anything else. */
export function quickDate(text: string, start: number, stop: number): number {
  if (stop - start < 10 || text[start + 4] !== "-" || text[start + 7] !== "-") return Number.NaN;
  const day = midnight(digitsAt(text, start, 4), digitsAt(text, start + 5, 2), digitsAt(text, start + 8, 2));
  if (stop - start === 10) return day;
  const length = stop - start - (text[stop - 1] === "Z" ? 1 : 0);
  const timed =
    (text[start + 10] === "T" || text[start + 10] === " ") && text[start + 13] === ":" && text[start + 16] === ":";
  if (!timed || !(length === 19 || (length > 20 && length < 30 && text[start + 19] === "."))) return Number.NaN;
  const time =
    day + sinceMidnight(digitsAt(text, start + 11, 2), digitsAt(text, start + 14, 2), digitsAt(text, start + 17, 2));
  return length === 19 ? time : time + (digitsAt(text, start + 20, length - 20) * 1000) / 10 ** (length - 20);
}

function fullYear(year: string): number {
  if (year.length === 4) return Number(year);
  return year.length === 2 ? Number(year) + (Number(year) < FIRST_SHORT_YEAR ? 2000 : 1900) : Number.NaN;
}

function monthNamed(name: string): number {
  return MONTHS.findIndex((month) => month.startsWith(name.toLowerCase())) + 1;
}

/** A month as a spreadsheet shows it, Jan-20; NaN for anything else. Alone, it could as well be a day. */
export function shortMonth(cell: string): number {
  const [, name, year] = /^([a-z]{3,9})-(\d\d)$/i.exec(cell) ?? [];
  return name === undefined ? Number.NaN : midnight(fullYear(year), monthNamed(name), 1);
}

/** Where the spelling allows only one order, `order` is not consulted. */
function readDay(text: string, order: DateOrder): number {
  const numeric = NUMERIC.exec(text);
  if (numeric) {
    const [, a, separator, b, c] = numeric;
    if (a.length === 4) return c.length <= 2 ? midnight(Number(a), Number(b), Number(c)) : Number.NaN;
    // 1.2.10 is a version.
    if (a.length === 3 || (separator === "." && c.length < 4 && a.length + b.length < 4)) return Number.NaN;
    if (order === "ymd") return c.length <= 2 ? midnight(fullYear(a), Number(b), Number(c)) : Number.NaN;
    return order === "dmy" ? midnight(fullYear(c), Number(b), Number(a)) : midnight(fullYear(c), Number(a), Number(b));
  }
  const month = /^(\d{4})-(\d\d)$/.exec(text);
  if (month) return midnight(Number(month[1]), Number(month[2]), 1);
  const [dayFirst, monthFirst, yearFirst] = [DAY_FIRST, MONTH_FIRST, YEAR_FIRST].map((pattern) => pattern.exec(text));
  if (dayFirst) return midnight(fullYear(dayFirst[3]), monthNamed(dayFirst[2]), Number(dayFirst[1]));
  if (monthFirst) return midnight(fullYear(monthFirst[3]), monthNamed(monthFirst[1]), Number(monthFirst[2] ?? 1));
  return yearFirst ? midnight(Number(yearFirst[1]), monthNamed(yearFirst[2]), Number(yearFirst[3])) : Number.NaN;
}

/** A date in any usual spelling, in a zone or else UTC unless it names an offset; NaN if it is none. */
export function readDate(cell: string, order: DateOrder, zone?: Zone): number {
  if (cell.length > 96) return Number.NaN;
  if (/^[+-]\d{6}-\d\d-\d\d(T[\d:.]+Z)?$/.test(cell)) return Date.parse(cell);
  const text = RESPELLINGS.reduce((spelt, [pattern, usual]) => spelt.replace(pattern, usual), cell);
  const clock = CLOCK.exec(text);
  const local = (time: number): number => (zone ? zone.instantOf(time) : time);
  if (clock === null) return local(readDay(text, order));
  const [, hours, minutes = "0", seconds = "0", fraction = "0", half, utc, sign, zoneHours = "0", zoneMinutes = "0"] =
    clock;
  if (half && (Number(hours) < 1 || Number(hours) > 12)) return Number.NaN;
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === "p" ? 12 : 0) : Number(hours);
  const offset = (sign === "-" ? -1 : 1) * sinceMidnight(Number(zoneHours), Number(zoneMinutes), 0);
  const time =
    readDay(text.slice(0, clock.index), order) + sinceMidnight(hour, Number(minutes), Number(seconds)) - offset;
  return (utc || sign ? time : local(time)) + (Number(fraction) * 1000) / 10 ** fraction.length;
}

/** The orders in which people write a date of this look: with points only day first, and year first only with dashes. */
export function usualOrders(cell: string): readonly DateOrder[] {
  const separator = /^(?:[a-z]+\.?,? )?\d\d?([-/.])/i.exec(cell)?.[1];
  if (separator === "/") return ["dmy", "mdy"];
  return separator === "-" ? ["dmy", "mdy", "ymd"] : ["dmy"];
}
