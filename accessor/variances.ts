import { cast } from "../src/array/convert/index.js";
import { type Labelled, unwrap, type Variable } from "../src/array/index.js";
import { XhistError } from "../src/base/index.js";
import { binningsOf } from "../src/histogram/index.js";

/** Remembered, so that a look-up does not read every bin. */
const areCounts: WeakMap<Variable, boolean> = new WeakMap();

/** The variances of some bins. Without any of their own, whole values that are not negative are taken as counts. */
export function knownVariances(values: Variable): Variable | undefined {
  if (values.variances) return values.variances;
  const counts = areCounts.get(values) ?? values.floats().every((value) => Number.isInteger(value) && value >= 0);
  areCounts.set(values, counts);
  return counts ? values : undefined;
}

/** The same for a histogram. A density is no count, even where it happens to be whole. */
export function knownErrors({ variable, name }: Labelled): Variable | undefined {
  return name?.endsWith("_pdf") ? variable.variances : knownVariances(variable);
}

/** A histogram's values as float64, with variances; refused where they are unknown. */
export function withErrors(array: Labelled, purpose: string): Labelled {
  const { variable } = array;
  if (variable.varianceView) return array;
  if (knownErrors(array) === undefined) {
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
