// Bins of a set width, as many as the values reach: one for each whole number, or for each period.

import { type Axis, axis, toPosition } from "../../src/axis/index.js";
import { mustBe, show, XhistError } from "../../src/base/index.js";
import type { BinRequest, Extent, Survey } from "../../src/histogram/filling/index.js";
import { formatDate, isPeriod, type Period } from "../../src/time/index.js";

/** The width of such bins. */
export type Step = "integer" | Period;

export function isStep(bins: unknown): bins is Step {
  return bins === "integer" || (typeof bins === "string" && isPeriod(bins));
}

/** The ends of the range, or else of the values. An open end never passes the other. */
function* endsOf({ range, scale, variable, dtype }: BinRequest): Survey<[number, number]> {
  if (range && (!Array.isArray(range) || range.length > 2)) throw mustBe("a range", "[low, high]", range);
  const [start, stop] = [range?.[0] ?? undefined, range?.[1] ?? undefined].map((end) =>
    end === undefined ? undefined : toPosition(end, "each end of a range", scale),
  );
  if (dtype === "string" || (start !== undefined && stop !== undefined)) return [start ?? 0, stop ?? 0];
  const [{ least, most }] = (yield [{ kind: "extent", variable, low: 0, high: 0 }]) as Extent[];
  const first = start ?? (least <= most ? Math.min(least, stop ?? least) : (stop ?? 0));
  return [first, stop ?? Math.max(most, first)];
}

/** For whole numbers, the ends of the range are the first and the last. Periods stop at its end, as in `axis.time`. */
export function* steppedAxis(step: Step, request: BinRequest): Survey<Axis> {
  const { range, scale, name } = request;
  const [start, stop] = Array.isArray(range) ? range : [];
  if (step === "integer") {
    if (![start ?? 0, stop ?? 0].every(Number.isInteger))
      throw mustBe("the range of integer bins", "whole numbers, such as 1 and 6", range);
    const [first, last] = (yield* endsOf(request)).map(Math.floor);
    return axis.integer(first, last + 1);
  }
  if (scale === undefined) {
    const remedy = `give a count, or in a table set types: { ${show(name)}: "datetime" }`;
    throw new XhistError(
      "INVALID_BINS",
      `the period ${show(step)} is for dates, which ${show(name)} is not; ${remedy}`,
    );
  }
  const [first, last] = (yield* endsOf(request)).map((end) => Math.floor(scale.instant(end)));
  const position = (instant: number): Date | string => (scale.dates ? new Date(instant) : formatDate(instant, scale));
  const calendar = scale.dates ? undefined : scale.calendar.name;
  return axis.time(start ?? position(first), stop ?? position(last + 1), step, { calendar });
}
