import { checkLimit, MAX_STRINGS } from "../../base/index.js";
import { checkTime, type DatePart, isoParts, type Period, Periods, partReader, SEASONS } from "../../time/index.js";
import { Variable } from "../variable.js";
import { instantsOf, timesOn } from "./times.js";

/** One part of each time; NaN, or null for a season, where the time is missing. */
export function datePart(times: Variable, part: DatePart, title: string): Variable {
  const scale = checkTime(times, title, "calendar parts and periods");
  const parts = instantsOf(times, scale).map(partReader(part, scale));
  if (part !== "season") return Variable.packed(times.dims, times.shape, parts);
  return Variable.packed(
    times.dims,
    times.shape,
    Array.from(parts, (season) => SEASONS[season] ?? null),
    "string",
  );
}

export function floorTimes(times: Variable, period: Period, title: string): Variable {
  const scale = checkTime(times, title, "calendar parts and periods");
  const periods = new Periods(period, scale);
  return timesOn(
    scale,
    times,
    instantsOf(times, scale).map((instant) => scale.value(periods.floor(instant))),
  );
}

export function isoTexts(times: Variable, title: string): Variable {
  const scale = checkTime(times, title, "calendar parts and periods");
  checkLimit(times.size, MAX_STRINGS, "texts in one array", "select a part");
  const texts = Array.from(instantsOf(times, scale), (instant) => {
    if (!Number.isFinite(instant)) return null;
    const [day, time, , offset] = isoParts(instant, scale);
    return `${day}T${time}${offset}`;
  });
  return Variable.packed(times.dims, times.shape, texts, "string");
}
