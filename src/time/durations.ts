// Numbers with `units` such as "hours". Arithmetic drops attrs, so its results remember their unit by the identity of theirs.

import { show, warn, XhistError } from "../base/index.js";
import type { TimeAttrs, TimeScale } from "./scale.js";
import { nanosecondsIn } from "./units.js";

/** The `units` that some numbers came from, and what they have been multiplied by since; NaN if that varies. */
interface Duration {
  readonly units: unknown;
  readonly factor: number;
}

const remembered: WeakMap<TimeAttrs, Duration> = new WeakMap();
/** A factor from here on, such as 24, may be meant to change the unit. */
const CONVERSION = 20;

function marked(duration: Duration, attrs: TimeAttrs = {}): TimeAttrs {
  remembered.set(attrs, duration);
  return attrs;
}

function durationIn(attrs: TimeAttrs | undefined): Duration | undefined {
  return (
    attrs && (remembered.get(attrs) ?? (nanosecondsIn(attrs.units) ? { units: attrs.units, factor: 1 } : undefined))
  );
}

/** The attrs of a difference of times. It says that it is in milliseconds where the times had other units. */
export function differenceOn({ dates }: TimeScale): TimeAttrs {
  return dates ? marked({ units: "ms", factor: 1 }) : { units: "milliseconds" };
}

/**
 * The attrs of a result that is still a duration, if it is. `by` is what a "mul" or a "div" scales with; any other
 * operation adds or picks.
 */
export function durationAfter(
  operation: string,
  first?: TimeAttrs,
  second?: TimeAttrs,
  by: number = Number.NaN,
): TimeAttrs | undefined {
  const [a, b] = [durationIn(first), durationIn(second)];
  const own =
    operation === "mul" ? (a && b ? undefined : (a ?? b)) : operation === "div" ? (b ? undefined : a) : (a ?? b);
  return (
    own &&
    marked({ ...own, factor: own.factor * Math.abs(operation === "mul" ? by : operation === "div" ? 1 / by : 1) })
  );
}

/** What brings one duration to the units of another; 1 unless both are known. */
export function unitRatio(from: TimeAttrs | undefined, to: TimeAttrs | undefined): number {
  const [a, b] = [from, to].map(durationIn).map((own) => (own?.factor === 1 ? nanosecondsIn(own.units) : undefined));
  return a && b ? a / b : 1;
}

/** What brings a duration to the units of a scale. Numbers that are no duration are in those already. */
export function durationFactor(attrs: TimeAttrs | undefined, scale: TimeScale, title: string): number {
  const { units, factor } = durationIn(attrs) ?? { units: attrs?.units, factor: 1 };
  const ratio = (nanosecondsIn(units, scale.calendar) ?? Number.NaN) / 1e6 / scale.step;
  if (Number.isNaN(ratio) && /^(months?|years?)$/i.test(String(units)))
    throw new XhistError("INVALID_ARGUMENT", `${title} is in ${units}, which differ in length; give it in days`);
  if (Number.isNaN(ratio) || ratio === 1 || Math.abs(factor / ratio - 1) < 1e-9) return 1;
  if (factor < CONVERSION && factor > 1 / CONVERSION) return ratio;
  warn(
    "ASSUMED",
    `${title} was in ${show(units)} until it was scaled, and is now taken in the time's own units; say which with assignAttrs({ units })`,
  );
  return 1;
}
