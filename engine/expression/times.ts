// What an expression does with times. The formulas are remembered, since each gets loops of its own.

import type { Attrs } from "../../core.js";
import {
  checkCalendars,
  type DatePart,
  durationFactor,
  partReader,
  scaleOf,
  type TimeScale,
} from "../../src/time/index.js";
import type { Formula } from "./operations.js";
import { applied, constant, describe, type Term } from "./term.js";

/** The attrs of a difference of times, and of what is made of one. */
const DIFFERENCE: Attrs = { units: "milliseconds" };

const formulas: WeakMap<TimeScale, Map<unknown, Formula>> = new WeakMap();

function onTime(term: Term, scale: TimeScale, key: string, make: (float32: boolean) => Formula): Term {
  const own = formulas.get(scale) ?? new Map<unknown, Formula>();
  const formula = own.get(key + term.dtype) ?? make(term.dtype === "float32");
  formulas.set(scale, own.set(key + term.dtype, formula));
  return applied({ formula }, "float64", [term]);
}

export function timeOf({ dtype, attrs = {} }: Term): TimeScale | undefined {
  return scaleOf({ dtype, attrs });
}

export function asTime(term: Term, scale: TimeScale): Term {
  return { ...term, dtype: scale.dates ? "datetime" : "float64", attrs: scale.attrs };
}

export function partOf(term: Term, scale: TimeScale, part: DatePart): Term {
  return onTime(term, scale, part, (float32) => {
    const read = partReader(part, scale);
    return scale.dates ? read : (value) => read(scale.instant(value, float32));
  });
}

/** A text, or a time on another scale, as a time on this one. */
export function besideScale(term: Term, scale: TimeScale): Term {
  if (term.kind === "constant" && typeof term.value === "string")
    return asTime(constant(scale.value(scale.parse(term.value, "the text beside a time").start)), scale);
  const own = timeOf(term);
  if (own === undefined || (own.countsLike(scale) && own.dates === scale.dates)) return term;
  checkCalendars(scale, own, "a pair of times");
  const moved = onTime(
    term,
    own,
    `${scale.step} ${scale.origin}`,
    (float32) => (value) => scale.value(own.instant(value, float32)),
  );
  return asTime(moved, scale);
}

const times: Formula = (a, b) => a * b;
const over: Formula = (a, b) => a / b;
/** A float of days since 1850 is off by up to a microsecond, which would make an hour 3599999.9997. */
const roundedTimes: Formula = (a, b) => Math.round(a * b * 100) / 100;

/** Numbers that move a time, in its units. */
export function durationFor(term: Term, scale: TimeScale): Term {
  const factor = durationFactor(term.attrs?.units, scale, describe(term));
  if (factor === 1) return term;
  const [formula, by] = factor < 1 && Number.isInteger(1 / factor) ? [over, 1 / factor] : [times, factor];
  return applied({ formula }, "float64", [term, constant(by)]);
}

/** A difference of two times on one scale, in milliseconds. */
export function inMilliseconds(term: Term, { step }: TimeScale): Term {
  const formula = step > 1 ? roundedTimes : times;
  return { ...(step === 1 ? term : applied({ formula }, "float64", [term, constant(step)])), attrs: DIFFERENCE };
}

/** A multiple or a sum of differences is still one. */
export function keepingDifference(name: string, result: Term, operands: readonly Term[]): Term {
  const [a, b] = operands.map(({ attrs }) => attrs === DIFFERENCE);
  const stays = name === "/" ? a && !b : /^([-+*]|unary .|abs|min\w*|max\w*)$/.test(name) && (a || b);
  return stays ? { ...result, attrs: DIFFERENCE } : result;
}
