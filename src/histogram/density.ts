import { arithmetic } from "../array/arithmetic.js";
import { cast } from "../array/cast.js";
import { XhistError } from "../array/error.js";
import { Labelled } from "../array/labelled.js";
import { reduce } from "../array/reduce.js";
import type { Variable } from "../array/variable.js";
import { histogramName } from "./binned.js";
import { areasOf, type Binning, binningsOf, relabel, withoutFlow } from "./binning.js";

function scaled(kind: "mul" | "div", values: Variable, by: Variable): Variable {
  return arithmetic(kind, new Labelled(cast(values, "float64")), new Labelled(by)).variable.withAttrs(values.attrs);
}

/** What each bin holds in all: the values, times the area where they are densities. */
export function massesOf(values: Variable, binnings: readonly Binning[]): Variable {
  const dense = binnings.filter(({ normalized }) => normalized);
  return dense.length === 0 ? values : scaled("mul", values, areasOf(dense));
}

/** The inverse of {@link massesOf}, for bins that may have changed since. */
export function densitiesOf(masses: Variable, binnings: readonly Binning[]): Variable {
  const dense = binnings.filter(({ normalized }) => normalized);
  return dense.length === 0 ? masses : scaled("div", masses, areasOf(dense));
}

/** Divides by area and by the in-range total along the given variables. The total is taken as exact. */
export function normalize(array: Labelled, variables: readonly string[]): Labelled {
  const before = binningsOf(array);
  if (before.some(({ normalized }) => normalized)) {
    throw new XhistError(
      "INVALID_ARGUMENT",
      `${array.title} is normalized already; normalize the counts that it came from`,
    );
  }
  const after = before.map((binning) => ({ ...binning, normalized: variables.includes(binning.variable) }));
  const along = after.filter(({ normalized }) => normalized);
  const inside = withoutFlow(array.with(array.variable.withVariances(undefined)), along);
  const total = reduce(
    "sum",
    inside,
    along.map(({ dim }) => dim),
    {},
  ).variable;
  const name = histogramName(
    after.map(({ variable }) => variable),
    true,
  );
  return relabel(array, densitiesOf(scaled("div", array.variable, total), after), after, name);
}
