import { checkQuantiles, labelQuantiles } from "../../src/array/compute/index.js";
import { Dataset, Labelled, unwrapAny, type Variable, wrap } from "../../src/array/index.js";
import { firstAbove, probability } from "../../src/base/index.js";
import { asStatistic, type Distribution } from "./distribution.js";
import { atPairedPoints, pairsWith } from "./paired.js";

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

/** The quantiles of each histogram at its own levels. Levels that were `computed` lie outside [0, 1] only by rounding or negative bins. */
export function quantileAt(distribution: Distribution, levels: Labelled, computed: boolean = false): Labelled {
  levels.checkNumeric("hist.quantile");
  const sums = new Float64Array(distribution.lefts.length);
  const paired = atPairedPoints(distribution, levels, (masses, start) => {
    const total = accumulate(masses, start, sums);
    return (level) => {
      const q = computed ? Math.max(0, Math.min(1, level)) : probability("q", level);
      return total > 0 && total < Infinity ? quantileOf(distribution, masses, start, sums, q) : Number.NaN;
    };
  });
  return paired.with(distribution.asPosition(paired.variable));
}

export function quantile(distribution: Distribution, given: unknown): Labelled {
  const { dim, variable } = distribution.binning;
  const name = `${variable}_quantile`;
  const own = unwrapAny(given);
  distribution.warnIfCircular("quantile");
  if (pairsWith(distribution, own)) {
    const paired = quantileAt(distribution, own);
    return asStatistic(paired.with(paired.variable, name), "quantile");
  }
  const listed = own instanceof Labelled ? own.checkNumeric("hist.quantile") : undefined;
  const q = (listed?.dims.length === 0 ? listed.floats()[0] : (listed?.floats() ?? own)) as number | ArrayLike<number>;
  const all = quantilesOf(distribution, checkQuantiles(q));
  const result =
    typeof q === "number" ? all.pick(dim, 0) : all.rearranged(all.dims.with(-1, "quantile"), (view) => view);
  return asStatistic(labelQuantiles(distribution.array, result, q, name), "quantile");
}

export function median(distribution: Distribution): Labelled {
  distribution.warnIfCircular("median");
  return distribution.label(quantilesOf(distribution, [0.5]).pick(distribution.binning.dim, 0), "median");
}

export function interval(distribution: Distribution, confidence: number): Dataset {
  distribution.warnIfCircular("interval");
  const ends = quantilesOf(distribution, [(1 - probability("confidence", confidence)) / 2, (1 + confidence) / 2]);
  const [low, high] = [0, 1].map((end) =>
    wrap(asStatistic(distribution.array.with(ends.pick(distribution.binning.dim, end)), "quantile")),
  );
  return new Dataset({ confidence_low: low, confidence_high: high }, { attrs: { confidence } });
}
