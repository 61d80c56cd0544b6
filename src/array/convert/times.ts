// Variables of times, from one scale to another.

import { show, XhistError } from "../../base/index.js";
import type { Storage, Stored } from "../../buffer/index.js";
import { checkCalendars, checkNoYear, DATES, isLikelyYear, scaleOf, type TimeScale } from "../../time/index.js";
import { comparable, sameValues } from "../labels.js";
import { type Attrs, Variable } from "../variable.js";
import { cast } from "./cast.js";

export function instantsOf(times: Variable, scale: TimeScale): Float64Array {
  return scale.instants(times.values as Exclude<Storage, unknown[]>);
}

/** Values on a scale, in the shape of `like`. */
export function timesOn(scale: TimeScale, like: Pick<Variable, "dims" | "shape">, values: Float64Array): Variable {
  return Variable.packed(like.dims, like.shape, values, scale.dates ? "datetime" : "float64", scale.attrs);
}

/** The attrs of a time, once its values are on another scale. */
export function attrsOn(scale: TimeScale, attrs: Attrs): Attrs {
  const { units: _, calendar: __, timezone: ___, ...others } = attrs;
  return { ...others, ...scale.attrs };
}

function converted(given: Variable, scale: TimeScale, values: Float64Array): Variable {
  return timesOn(scale, given, values).withAttrs(attrsOn(scale, given.attrs));
}

/** Times as the values that they have on `scale`. Two calendars are refused, and what is no time stays as it is. */
export function onScale(scale: TimeScale | undefined, given: Variable, subject: string): Variable {
  const own = scale && scaleOf(given);
  if (scale === undefined || own === undefined || (own.countsLike(scale) && own.dates === scale.dates)) return given;
  checkCalendars(scale, own, subject);
  return converted(
    given,
    scale,
    instantsOf(given, own).map((instant) => scale.value(instant)),
  );
}

/** The same for labels. One that names the instant of a label of `first` becomes that very label, however it was rounded. */
export function labelsLike(first: Variable, given: Variable, name: string): Variable {
  const scale = scaleOf(first);
  const moved = onScale(scale, given, show(name));
  if (scale === undefined || moved === given || scale.dates) return moved;
  const [labels, values] = [first.floats(), moved.floats()];
  const known = new Map(Array.from(instantsOf(first, scale), (instant, i) => [instant, labels[i]]));
  return converted(
    given,
    scale,
    values.map((value) => known.get(scale.instant(value)) ?? value),
  );
}

/** The same for what a user gives beside a time, which may also be ISO 8601 texts, or Dates in any calendar. */
export function besideTime(scale: TimeScale | undefined, given: Variable, argument: string): Variable {
  if (scale === undefined) return given;
  if (given.dtype === "string") {
    const instant = (text: Stored): number => (text === null ? Number.NaN : scale.parse(String(text), argument).start);
    return timesOn(
      scale,
      given,
      Float64Array.from<Stored>(given.values, (text) => scale.value(instant(text))),
    );
  }
  if (given.dtype !== "datetime" || scale.dates) return onScale(scale, given, argument);
  return converted(
    given,
    scale,
    given.floats().map((time) => scale.value(scale.fromDate(time))),
  );
}

/** Refuses plain numbers that look like years beside a `datetime`. */
export function checkNoYears(times: Variable, given: Variable): void {
  if (times.dtype !== "datetime" || !comparable(given.dtype, "float64") || given.dtype === "bool") return;
  const year = given.floats().find(isLikelyYear);
  if (year !== undefined) for (const time of times.floats()) if (!Number.isNaN(time)) checkNoYear(year, time, time);
}

/** Whether two coordinates say the same, in whatever units of time. */
export function sameLabels(a: Variable, b: Variable): boolean {
  const [scale, other] = [scaleOf(a), scaleOf(b)];
  return sameValues(a, scale && other?.sharesCalendar(scale) ? labelsLike(a, b, "") : b);
}

/** Anything as a `datetime`. Times in units become their dates, which those of a model calendar do not have. */
export function asDates(given: Variable, title: string): Variable {
  const scale = scaleOf(given);
  if (scale === undefined || scale.dates) return cast(given, "datetime");
  if (scale.sharesCalendar(DATES)) return onScale(DATES, given, title);
  throw new XhistError(
    "INVALID_ARGUMENT",
    `${title} has the ${scale.calendar.name} calendar, which a Date has not; use it as it is, or dt.iso()`,
  );
}
