import ops from "ndarray-ops";
import { differenceOn, durationAfter, durationFactor, scaleOf, type TimeScale, unitRatio } from "../../time/index.js";
import { cast } from "../convert/cast.js";
import { type Attrs, NO_ATTRS, Variable } from "../variable.js";
import { compute, constant } from "./elementwise.js";

function times(variable: Variable, factor: number): Variable {
  if (factor === 1) return variable;
  const scaled = (own: Variable, by: number): Variable => {
    // Dividing by 24 is exact where multiplying by its rounded inverse is not.
    const [operation, operand] = by < 1 ? [ops.div, Number((1 / by).toPrecision(15))] : [ops.mul, by];
    return compute(operation, "float64", cast(own, "float64"), constant(operand, own));
  };
  return scaled(variable, factor).withVariances(variable.variances && scaled(variable.variances, factor ** 2));
}

/** Numbers that move a time, in its units. */
export function durationOn(scale: TimeScale, variable: Variable, title: string): Variable {
  return times(variable, durationFactor(variable.attrs, scale, title));
}

/** A difference of two times on one scale, in milliseconds. */
export function asDifference(scale: TimeScale, difference: Variable): Variable {
  if (scale.dates) return difference.withAttrs(differenceOn(scale));
  const scaled = times(cast(difference, "float64"), scale.step);
  // A float of days since 1850 is off by up to a microsecond, which would make an hour 3599999.9997.
  const rounded = scale.step > 1 ? scaled.floats().map((ms) => Math.round(ms * 100) / 100) : scaled.floats();
  return Variable.packed(scaled.dims, scaled.shape, rounded, "float64", differenceOn(scale)).withVariances(
    scaled.variances,
  );
}

/** A duration in the units of another, to be added to it or compared with it. */
export function inUnitsOf(first: Variable, second: Variable): Variable {
  return times(second, unitRatio(second.attrs, first.attrs));
}

/** The attrs of arithmetic on operands that are no times: a multiple or a sum of durations is still one. */
export function durationAttrs(kind: string, [a, b]: readonly Variable[]): Attrs {
  const factor = [b, a].find((own) => own?.view.stride.every((step) => step === 0) && !durationAfter("", own.attrs));
  return (kind !== "pow" && durationAfter(kind, a.attrs, b?.attrs, Number(factor?.at(0)))) || NO_ATTRS;
}

/** A statistic of times that is itself a time has their scale, and one of durations is a duration. */
export function asTimeIf(source: Variable, result: Variable): Variable {
  const scale = scaleOf(source);
  if (scale === undefined) return result.attrs === NO_ATTRS ? result.withAttrs(durationAttrs("", [source])) : result;
  const dtype = scale.dates ? "datetime" : result.dtype;
  return new Variable(result.dims, result.view, dtype, { ...result.attrs, ...scale.attrs }, result.varianceView);
}
