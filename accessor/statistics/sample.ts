import { lanesOf } from "../../src/array/compute/index.js";
import { type Labelled, Variable } from "../../src/array/index.js";
import { take } from "../../src/array/select/index.js";
import { EdgeAxis, NO_FLOW, writeBins } from "../../src/axis/index.js";
import { firstAbove, seededRandom, show, wholeNumber, XhistError } from "../../src/base/index.js";
import { allocateFloats } from "../../src/buffer/index.js";
import { type Binning, massesAlong, warnUnlessAddsUp, withoutFlow } from "../../src/histogram/index.js";
import { positionType } from "../bins/geometry.js";
import { accumulate } from "./quantile.js";

/** Turns drawn bins, -1 for none, into values: a label, or the place that `within` picks between the edges. */
function valuesIn(binning: Binning, bins: Int32Array, within: Float64Array): Variable {
  const { axis, dim, attrs } = binning;
  if (!(axis instanceof EdgeAxis) || axis.binType === "Integer")
    return take(writeBins(dim, axis.withFlow(NO_FLOW)), dim, bins).withAttrs(attrs);
  const { edges } = axis;
  const values = within.map((fraction, i) => {
    const [left, right] = [edges[bins[i]], edges[bins[i] + 1]];
    if (bins[i] < 0 || right - left === Infinity) return bins[i] < 0 ? Number.NaN : left + right;
    const value = left + fraction * (right - left);
    return value < right ? value : left;
  });
  return Variable.along(dim, values, positionType(binning), attrs);
}

/** Draws from the joint distribution of some variables, for each histogram. One that is empty or negative gives NaN. */
export function sample(array: Labelled, binnings: readonly Binning[], n: number, seed: number | undefined): Labelled[] {
  wholeNumber("the number of samples", n, 0);
  warnUnlessAddsUp(
    array,
    "hist.sample",
    binnings.map(({ dim }) => dim),
  );
  const masses = withoutFlow(
    array.with(massesAlong(array.with(array.variable.withVariances(undefined)), binnings)),
    binnings,
  ).variable;
  const [lanes, kept] = lanesOf(
    masses,
    binnings.map(({ dim }) => dim),
  );
  if (kept.includes("sample"))
    throw new XhistError("INVALID_ARGUMENT", `${array.title} has a dim ${show("sample")} already; rename it first`);
  const within = binnings.map(() => allocateFloats(lanes.count * n));
  const bins = binnings.map(() => new Int32Array(lanes.count * n).fill(-1));
  const sums = new Float64Array(lanes.length);
  for (let lane = 0; lane < lanes.count; lane++) {
    // Each histogram starts from the seed, so that its draws do not depend on the others in the array.
    const random = seededRandom(seed);
    const total = accumulate(lanes.data, lanes.load(lane), sums);
    for (let i = lane * n; total > 0 && total < Infinity && i < (lane + 1) * n; i++) {
      let cell = Math.min(sums.length - 1, firstAbove(sums, random() * total));
      for (let k = binnings.length - 1; k >= 0; cell = Math.floor(cell / binnings[k--].axis.size)) {
        bins[k][i] = cell % binnings[k].axis.size;
        within[k][i] = random();
      }
    }
  }
  return binnings.map((binning, k) => {
    return array.with(
      valuesIn(binning, bins[k], within[k]).reshaped([...kept, "sample"], [...lanes.shape, n]),
      binning.variable,
    );
  });
}
