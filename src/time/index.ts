// Calendars, zones, periods and their parts.

export { CALENDAR_NAMES, DAY, FIRST_GREGORIAN_DAY, MAX_TIME } from "./calendars.js";
export { type Clock, UTC } from "./clock.js";
export { differenceOn, durationAfter, durationFactor, unitRatio } from "./durations.js";
export { type DateSpan, formatDate, isoParts, looksLikeDate, parseDate } from "./iso.js";
export { DATE_PARTS, type DatePart, partReader, SEASONS } from "./parts.js";
export { isPeriod, PERIOD_UNITS, type Period, Periods, type PeriodUnit } from "./periods.js";
export { checkCalendars, checkNoYear, checkTime, DATES, isLikelyYear, scaleOf, TimeScale, useZones } from "./scale.js";
export { isUtc, Zone, zoneNamed } from "./zones.js";
