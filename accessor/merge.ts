import { align } from "../src/array/combine/index.js";
import { arithmetic, constant, where } from "../src/array/compute/index.js";
import { cast } from "../src/array/convert/index.js";
import { type DataArray, Labelled, sameValues, unwrapAll, wrap } from "../src/array/index.js";
import { match } from "../src/array/select/index.js";
import { embedding, union, unitsDifference } from "../src/axis/index.js";
import { checkOptions, list, oneOf, show, XhistError } from "../src/base/index.js";
import { binningOf, binningsOf } from "../src/histogram/index.js";
import { rebinned } from "./bins/rebin.js";
import { knownVariances } from "./variances.js";

/** Options of `merge`. */
export interface MergeOptions {
  /** With "outer", labels along kept dims may differ: equal ones add, and new ones extend the dim. Default "exact". */
  readonly join?: "exact" | "outer";
}

const AT_ONCE = 16;

function checkAlike(arrays: readonly Labelled[]): void {
  const { dims } = arrays[0].variable;
  for (const array of arrays) {
    const own = array.variable.dims;
    if (binningsOf(array).some(({ normalized }) => normalized)) {
      throw new XhistError(
        "INVALID_ARGUMENT",
        `${array.title} is normalized, and densities do not add; merge the counts, then normalize`,
      );
    }
    if (own.length !== dims.length || !own.every((dim) => dims.includes(dim))) {
      throw new XhistError(
        "MISMATCH",
        `cannot merge a histogram along ${list(own)} with one along ${list(dims)}; rename or sum until they agree`,
      );
    }
  }
}

/** Puts all the arrays on bins of one variable that cover those of each. */
function onCommonBins(arrays: readonly Labelled[], variable: string): Labelled[] {
  const binnings = arrays.map((array) => binningOf(array, variable));
  const { attrs } = binnings.find((binning) => binning.attrs.units !== undefined) ?? binnings[0];
  for (const binning of binnings) {
    const difference = unitsDifference(attrs, binning.attrs);
    if (difference !== undefined)
      throw new XhistError("MISMATCH", `cannot merge the bins of ${show(variable)}: ${difference}`);
  }
  const whole = binnings.map(({ axis }) => axis).reduce((all, axis) => union(variable, all, axis));
  return arrays.map((array, k) => rebinned(array, binnings[k], whole, embedding(binnings[k].axis, whole), attrs));
}

/** The arrays under the labels of all, with 0 in the new places. A bin that was missing stays so. */
function padded(arrays: readonly Labelled[]): readonly Labelled[] {
  const own = align(
    arrays.map((array) => array.with(constant(1, array.variable))),
    "outer",
  );
  return align(arrays, "outer").map((array, k) => where(array, own[k], 0));
}

/** Each array is widened to the bins and labels of all that are added at once, so many are added half by half. */
function addUp(arrays: readonly Labelled[], outer: boolean): Labelled {
  if (arrays.length > AT_ONCE) {
    const half = arrays.length >> 1;
    return addUp([addUp(arrays.slice(0, half), outer), addUp(arrays.slice(half), outer)], outer);
  }
  const binned = binningsOf(arrays[0]).reduce((all, { variable }) => onCommonBins(all, variable), arrays);
  const parts = outer ? padded(binned) : match(binned).arrays;
  return parts.reduce((total, part) => arithmetic("add", total, part));
}

/** Adds histograms up. Categories are matched by label, and axes that have grown are joined; other bins must agree. */
export function merge<D extends string>(histograms: readonly DataArray<D>[], options: MergeOptions = {}): DataArray<D> {
  checkOptions(options, ["join"], "merge");
  const outer = oneOf("join", options.join ?? "exact", ["exact", "outer"]) === "outer";
  const given = unwrapAll(histograms, "merge");
  checkAlike(given);
  const variances = given.map(({ variable }) => knownVariances(cast(variable, "float64")));
  const known = variances.every((own) => own !== undefined);
  const counts = given.every(({ variable }, k) => variances[k] && sameValues(variances[k], variable, false));
  const prepared = given.map((array, k) =>
    array.with(cast(array.variable, "float64").withVariances(known && !counts ? variances[k] : undefined)),
  );
  const { variable, coords } = addUp(prepared, outer);
  const sum = variable.withAttrs(given[0].variable.attrs);
  return wrap(new Labelled(counts ? sum.withVariances(sum) : sum, coords, given[0].name));
}
