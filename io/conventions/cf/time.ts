import { show, warn } from "../../../src/base/index.js";
import { DATES, DAY, FIRST_GREGORIAN_DAY, MAX_TIME, scaleOf, type TimeScale } from "../../../src/time/index.js";

/** The scale of units such as "days since 1950-01-01", if Dates can stand for its times. Others stay numbers. */
export function timeScale(units: unknown, calendar: unknown = "standard"): TimeScale | undefined {
  const scale = scaleOf({ dtype: "float64", attrs: { units, calendar } });
  const usable = scale?.sharesCalendar(DATES) && scale.origin >= scale.calendar.dayNumber(1, 1, 1) * DAY - DAY;
  return usable ? scale : undefined;
}

/** Whether Dates name all of these times as the file's calendar does. */
export function areDates(times: Float64Array, { calendar }: TimeScale): boolean {
  const earliest = calendar.name === "standard" ? FIRST_GREGORIAN_DAY * DAY : -MAX_TIME;
  for (let i = 0; i < times.length; i++) {
    if ((times[i] < earliest || times[i] > MAX_TIME) && Number.isFinite(times[i])) return false;
  }
  return true;
}

/** Among times that are read as Dates, makes those missing that none can hold, and tells of those that it names otherwise. */
export function mendDates(name: string, times: Float64Array, scale: TimeScale): Float64Array {
  if (areDates(times, scale)) return times;
  const remedy = "use { decode: false } to read the numbers";
  const held = times.map((time) => (Math.abs(time) > MAX_TIME && Number.isFinite(time) ? Number.NaN : time));
  if (held.some((time, i) => !Object.is(time, times[i])))
    warn("LEFT_OUT", `${show(name)} has times that no Date can hold, which are read as missing; ${remedy}`);
  if (!areDates(held, scale))
    warn("ASSUMED", `${show(name)} has times before 15 October 1582, whose Dates are Gregorian, not Julian; ${remedy}`);
  return held;
}
