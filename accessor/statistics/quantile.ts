import { checkQuantiles, labelQuantiles } from "../../src/array/compute/index.js";
import { Dataset, type Labelled, type Variable, wrap } from "../../src/array/index.js";
import { probability } from "../../src/base/index.js";
import type { Distribution } from "./distribution.js";

/** A running sum this near its target has reached it: weights and densities are rounded. */
const ROUNDING = 1e-14;

/** Writes the running sums of some masses, and returns the last; NaN if one is negative or missing. */
export function accumulate(masses: Float64Array, start: number, sums: Float64Array): number {
  let total = 0;
  let negative = false;
  for (let i = 0; i < sums.length; i++) {
    const mass = masses[start + i];
    if (mass < 0) negative = true;
    total += mass;
    sums[i] = total;
  }
  return negative ? Number.NaN : total;
}

/** The first place in rising `sums` that is above `target`; their number if there is none. */
export function firstAbove(sums: Float64Array, target: number): number {
  let low = 0;
  for (let span = sums.length; span > 1; span -= span >> 1)
    low += (span >> 1) & -Number(sums[low + (span >> 1) - 1] <= target);
  return low + Number(sums[low] <= target);
}

function quantileOf(
  { lefts, rights }: Distribution,
  masses: Float64Array,
  start: number,
  sums: Float64Array,
  q: number,
): number {
  const target = q * sums[sums.length - 1];
  const bin = q === 1 ? sums.length : firstAbove(sums, target * (1 + ROUNDING));
  const before = bin === 0 ? 0 : sums[bin - 1];
  if (before < target * (1 - ROUNDING)) {
    const width = rights[bin] - lefts[bin];
    return width < Infinity ? lefts[bin] + (width * (target - before)) / masses[start + bin] : lefts[bin] + rights[bin];
  }
  // The target lies between two occupied bins, or at an end of them all.
  let last = bin - 1;
  while (last >= 0 && masses[start + last] === 0) last--;
  if (last < 0) return lefts[bin];
  return bin === sums.length ? rights[last] : rights[last] / 2 + lefts[bin] / 2;
}

/** The quantiles of each histogram, along a last dim. */
function quantilesOf(distribution: Distribution, levels: readonly number[]): Variable {
  const sums = new Float64Array(distribution.lefts.length);
  const quantiles = distribution.evaluate(
    (masses, start, result, at) => {
      const total = accumulate(masses, start, sums);
      const defined = total > 0 && total < Infinity;
      for (let k = 0; k < levels.length; k++)
        result[at + k] = defined ? quantileOf(distribution, masses, start, sums, levels[k]) : Number.NaN;
    },
    { dim: distribution.binning.dim, size: levels.length },
  );
  return distribution.asPosition(quantiles);
}

export function quantile(distribution: Distribution, q: number | ArrayLike<number>): Labelled {
  const { dim, variable } = distribution.binning;
  const all = quantilesOf(distribution, checkQuantiles(q));
  const result =
    typeof q === "number" ? all.pick(dim, 0) : all.rearranged(all.dims.with(-1, "quantile"), (view) => view);
  return labelQuantiles(distribution.array, result, q, `${variable}_quantile`);
}

export function median(distribution: Distribution): Labelled {
  return distribution.label(quantilesOf(distribution, [0.5]).pick(distribution.binning.dim, 0), "median");
}

export function interval(distribution: Distribution, confidence: number): Dataset {
  const ends = quantilesOf(distribution, [(1 - probability("confidence", confidence)) / 2, (1 + confidence) / 2]);
  const [low, high] = [0, 1].map((end) => wrap(distribution.array.with(ends.pick(distribution.binning.dim, end))));
  return new Dataset({ confidence_low: low, confidence_high: high }, { attrs: { confidence } });
}
