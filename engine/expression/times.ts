// What an expression does with times. The formulas are remembered, since each gets loops of its own.

import type { Formula } from "../../src/array/compute/index.js";
import {
  checkCalendars,
  type DatePart,
  differenceOn,
  durationAfter,
  durationFactor,
  partReader,
  scaleOf,
  type TimeScale,
  unitRatio,
} from "../../src/time/index.js";
import { applied, constant, describe, type Term } from "./term.js";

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

function scaled(term: Term, factor: number): Term {
  if (factor === 1) return term;
  const [formula, by] = factor < 1 ? [over, Number((1 / factor).toPrecision(15))] : [times, factor];
  return applied({ formula }, "float64", [term, constant(by)]);
}

/** Numbers that move a time, in its units. */
export function durationFor(term: Term, scale: TimeScale): Term {
  return scaled(term, durationFactor(term.attrs, scale, describe(term)));
}

/** Operands that are added, compared or picked from, with their durations in the units of the first. */
export function inCommonUnits(operands: readonly Term[]): Term[] {
  const first = operands.find(({ attrs }) => durationAfter("", attrs));
  return operands.map((term) => scaled(term, unitRatio(term.attrs, first?.attrs)));
}

/** A time in units, which may be a rounding away from the date that it stands for, as exactly that date's value. */
export function atRoundedTime(term: Term, scale: TimeScale): Term {
  if (scale.dates || term.kind !== "name") return term;
  return asTime(
    onTime(term, scale, "rounded", (float32) => (value) => scale.value(scale.instant(value, float32))),
    scale,
  );
}

/** A difference of two times on one scale, in milliseconds. */
export function inMilliseconds(term: Term, scale: TimeScale): Term {
  const { step } = scale;
  const formula = step > 1 ? roundedTimes : times;
  return {
    ...(step === 1 ? term : applied({ formula }, "float64", [term, constant(step)])),
    attrs: differenceOn(scale),
  };
}

/** A multiple or a sum of durations is still one. */
export function keepingDuration(name: string, result: Term, operands: readonly Term[]): Term {
  if (!/^([-+*/]|unary .|abs|min\w*|max\w*|where|clip)$/.test(name)) return result;
  const [a, b] = name === "where" ? operands.slice(1) : operands;
  const by = operands.find((term) => term.kind === "constant");
  return {
    ...result,
    attrs: durationAfter(name === "*" ? "mul" : name === "/" ? "div" : name, a.attrs, b?.attrs, Number(by?.value)),
  };
}
