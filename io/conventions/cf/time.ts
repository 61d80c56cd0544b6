import { XhistError } from "../../../src/base/index.js";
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

export function notDates(variable: string): XhistError {
  return new XhistError(
    "OUT_OF_RANGE",
    `${variable} has a time that no Date can hold truthfully; use { decode: false } to read the numbers`,
  );
}
