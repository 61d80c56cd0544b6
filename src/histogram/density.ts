import { arithmetic, reduce } from "../array/compute/index.js";
import { cast } from "../array/convert/index.js";
import { Labelled, Variable } from "../array/index.js";
import { binsDim, EdgeAxis, numericAttr } from "../axis/index.js";
import { list, mustBe, show, XhistError } from "../base/index.js";
import { areasOf, type Binning, binningsOf, relabel, withoutFlow } from "./binning.js";
import { warnUnlessAddsUp } from "./contents.js";
import { histogramName } from "./frame.js";

function scaled(kind: "mul" | "div", values: Variable, by: Variable): Variable {
  return arithmetic(kind, new Labelled(cast(values, "float64")), new Labelled(by)).variable.withAttrs(values.attrs);
}

/** Whether a density along these variables has bins of infinite width, in which it is 0 whatever they held. */
export function openEnded(binnings: readonly Binning[]): Binning | undefined {
  return binnings.find(
    ({ axis, normalized }) =>
      normalized && axis instanceof EdgeAxis && !Number.isFinite(axis.edges[axis.size] - axis.edges[0]),
  );
}

export function lostInOpenBins({ variable }: Binning): XhistError {
  return new XhistError(
    "INVALID_ARGUMENT",
    `a density is 0 in a bin of infinite width, so it has lost what those of ${show(variable)} held; work on the counts and normalize last, or restrict it first`,
  );
}

/** What each bin holds in all: the values, times the area where they are densities. With `lenient`, an infinite bin holds 0. */
export function massesOf(values: Variable, binnings: readonly Binning[], lenient: boolean = false): Variable {
  const dense = binnings.filter(({ normalized }) => normalized);
  const open = openEnded(dense);
  if (open && !lenient) throw lostInOpenBins(open);
  if (dense.length === 0) return values;
  const areas = areasOf(dense);
  return scaled(
    "mul",
    values,
    open
      ? Variable.packed(
          areas.dims,
          areas.shape,
          areas.floats().map((area) => (area < Infinity ? area : 0)),
        )
      : areas,
  );
}

/**
 * Values that are in proportion to the masses within each histogram along some variables. Since a cell that is flow
 * along any variable has area 1, the widths of these alone do not always undo a density.
 */
export function massesAlong(array: Labelled, along: readonly Binning[]): Variable {
  if (!along.some(({ normalized }) => normalized)) return array.variable;
  const hasFlow = (dim: string): boolean =>
    ["underflow", "overflow"].some((flow) => numericAttr(array.index(dim)?.attrs ?? {}, flow));
  return massesOf(array.variable, array.variable.dims.some(hasFlow) ? binningsOf(array) : along);
}

/** The inverse of {@link massesOf}, for bins that may have changed since. */
export function densitiesOf(masses: Variable, binnings: readonly Binning[]): Variable {
  const dense = binnings.filter(({ normalized }) => normalized);
  return dense.length === 0 ? masses : scaled("div", masses, areasOf(dense));
}

/** Refuses to add up bins in each of which the `others` are normalized apart. */
export function checkSummable(array: Labelled, summed: readonly Binning[], others: readonly Binning[]): void {
  const given = summed.filter(({ normalized }) => !normalized).map(({ variable }) => variable);
  if (given.length === 0 || !others.some(({ normalized }) => normalized)) return;
  throw new XhistError(
    "INVALID_ARGUMENT",
    `${array.title} is normalized within each bin of ${list(given)}, so a sum over those means nothing; add up the counts, then normalize`,
  );
}

/** Divides by area and by the in-range total along the given variables. The total is taken as exact. */
export function normalize(array: Labelled, variables: readonly string[]): Labelled {
  const before = binningsOf(array);
  if (variables.length === 0) throw mustBe("the variables to normalize along", "one or more", variables);
  if (before.some(({ normalized }) => normalized)) {
    throw new XhistError(
      "INVALID_ARGUMENT",
      `${array.title} is normalized already; normalize the counts that it came from`,
    );
  }
  warnUnlessAddsUp(array, "hist.normalize", variables.map(binsDim));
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
