import ops from "ndarray-ops";
import { durationFactor, scaleOf, type TimeScale } from "../../time/index.js";
import { cast } from "../convert/cast.js";
import { type Attrs, NO_ATTRS, Variable } from "../variable.js";
import { compute, constant } from "./elementwise.js";

/**
 * The attrs of a difference of times, and of what is made of one. They are empty, but known by their identity: such
 * numbers are milliseconds, even beside a time that counts in days.
 */
const IN_MILLISECONDS: Attrs = Object.freeze({});
/** The same, said aloud, where the times had other units. */
const STATED_MILLISECONDS: Attrs = Object.freeze({ units: "milliseconds" });

function isDifference({ attrs }: Variable): boolean {
  return attrs === IN_MILLISECONDS || attrs === STATED_MILLISECONDS;
}

function times(variable: Variable, factor: number): Variable {
  if (factor === 1) return variable;
  const scaled = (own: Variable, by: number): Variable => {
    // Dividing by 24 is exact where multiplying by its rounded inverse is not.
    const [operation, operand] = by < 1 && Number.isInteger(1 / by) ? [ops.div, 1 / by] : [ops.mul, by];
    return compute(operation, "float64", cast(own, "float64"), constant(operand, own));
  };
  return scaled(variable, factor).withVariances(variable.variances && scaled(variable.variances, factor ** 2));
}

/** Numbers that move a time, in its units. */
export function durationOn(scale: TimeScale, variable: Variable, title: string): Variable {
  return times(variable, durationFactor(isDifference(variable) ? "milliseconds" : variable.attrs.units, scale, title));
}

/** A difference of two times on one scale, in milliseconds. */
export function asDifference(scale: TimeScale, difference: Variable): Variable {
  if (scale.dates) return difference.withAttrs(IN_MILLISECONDS);
  const scaled = times(cast(difference, "float64"), scale.step);
  // A float of days since 1850 is off by up to a microsecond, which would make an hour 3599999.9997.
  const rounded = scale.step > 1 ? scaled.floats().map((ms) => Math.round(ms * 100) / 100) : scaled.floats();
  return Variable.packed(scaled.dims, scaled.shape, rounded, "float64", STATED_MILLISECONDS).withVariances(
    scaled.variances,
  );
}

/** The attrs of arithmetic on operands that are no times: a multiple or a sum of differences is still one. */
export function differenceAttrs(kind: string, [a, b]: readonly Variable[]): Attrs {
  const stays =
    kind === "div"
      ? isDifference(a) && !isDifference(b)
      : kind !== "pow" && (isDifference(a) || (b !== undefined && isDifference(b)));
  return stays ? IN_MILLISECONDS : NO_ATTRS;
}

/** A statistic of times that is itself a time has their scale, and one of differences is a difference. */
export function asTimeIf(source: Variable, result: Variable): Variable {
  const scale = scaleOf(source);
  if (scale === undefined) return isDifference(source) ? result.withAttrs(source.attrs) : result;
  const dtype = scale.dates ? "datetime" : result.dtype;
  return new Variable(result.dims, result.view, dtype, { ...result.attrs, ...scale.attrs }, result.varianceView);
}
