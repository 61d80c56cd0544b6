// Calendars, zones, periods and their parts.

export {
  DATE_PARTS,
  DAY,
  type DateSpan,
  formatDate,
  MAX_TIME,
  PERIODS,
  type Period,
  parseDate,
  periodNumber,
  periodStart,
} from "./dates.js";
