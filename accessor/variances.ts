import { cast } from "../src/array/cast.js";
import { unwrap } from "../src/array/data-array.js";
import { XhistError } from "../src/array/error.js";
import type { Labelled } from "../src/array/labelled.js";
import type { Variable } from "../src/array/variable.js";
import { binningsOf } from "../src/histogram/binning.js";

/** The variances of some bins. Without any of their own, whole values that are not negative are taken as counts. */
export function knownVariances(values: Variable): Variable | undefined {
  if (values.variances) return values.variances;
  return values.floats().every((value) => Number.isInteger(value) && value >= 0) ? values : undefined;
}

/** A histogram's values as float64, with variances; refused where they are unknown. */
export function withErrors(array: Labelled, purpose: string): Labelled {
  const { variable } = array;
  if (variable.varianceView) return array;
  if (array.name?.endsWith("_pdf") || knownVariances(variable) === undefined) {
    throw new XhistError(
      "INVALID_ARGUMENT",
      `${purpose} needs errors, but ${array.title} has no variances and its values are not counts; give it \`variances\``,
    );
  }
  const counts = cast(variable, "float64");
  return array.with(counts.withVariances(counts));
}

/** The variances of a histogram, under its labels. */
export function variancesOf(array: Labelled, purpose: string): Labelled {
  const { variable } = withErrors(array, purpose);
  return array.with(variable.variances ?? variable);
}

/** A histogram of counts or weights, with its variances. */
export function countsOf(histogram: unknown, role: string, purpose: string): Labelled {
  const array = unwrap(histogram, role);
  if (!binningsOf(array).some(({ normalized }) => normalized)) return withErrors(array, purpose);
  throw new XhistError(
    "INVALID_ARGUMENT",
    `${purpose} needs counts, but ${role} is normalized; fill it without \`density\``,
  );
}
