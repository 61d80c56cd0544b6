import { lanesOf, mapLanes } from "../../src/array/compute/index.js";
import { type Labelled, Variable } from "../../src/array/index.js";
import { checkLimit, probability, show, XhistError } from "../../src/base/index.js";
import { type Binning, massesAlong, warnUnlessAddsUp, withErrors, withoutFlow } from "../../src/histogram/index.js";
import { positionType } from "../bins/geometry.js";
import { edgeAxis } from "../target.js";
import { accumulate } from "./quantile.js";

/** The search takes time in the square of this. */
const MAX_BINS = 20_000;

/** The edges of the best blocks, by the dynamic programme of Scargle et al. (2013) with the fitness N ln(N / width). */
function bestCuts(sums: Float64Array, edges: Float64Array, penalty: number): number[] {
  const best = new Float64Array(sums.length + 1);
  const starts = new Int32Array(sums.length + 1);
  for (let end = 1; end <= sums.length; end++) {
    best[end] = -Infinity;
    for (let start = 0; start < end; start++) {
      const count = sums[end - 1] - (start > 0 ? sums[start - 1] : 0);
      const fitness = best[start] - penalty + (count > 0 ? count * Math.log(count / (edges[end] - edges[start])) : 0);
      if (fitness <= best[end]) continue;
      best[end] = fitness;
      starts[end] = start;
    }
  }
  const cuts = [sums.length];
  while (cuts[cuts.length - 1] > 0) cuts.push(starts[cuts[cuts.length - 1]]);
  return cuts.reverse();
}

/** Histograms that need fewer edges than others are padded with NaN. */
export function bayesianEdges(array: Labelled, binning: Binning, falseAlarm: number): Labelled {
  const { edges, size } = edgeAxis(binning, "bayesianEdges");
  const { dim, variable, attrs } = binning;
  checkLimit(size, MAX_BINS, "bins for Bayesian blocks", "rebin first");
  if (!Number.isFinite(edges[size] - edges[0]))
    throw new XhistError("INVALID_BINS", `Bayesian blocks need finite edges; restrict ${show(variable)} first`);
  warnUnlessAddsUp(array, "hist.bayesianEdges", [dim]);
  const penalty = 4 - Math.log(73.53 * probability("falseAlarm", falseAlarm) * size ** -0.478);
  const masses = withoutFlow(array.with(massesAlong(withErrors(array, "hist.bayesianEdges"), [binning])), [
    binning,
  ]).variable;
  const [squares] = lanesOf(masses.variances ?? masses, [dim]);
  const sums = new Float64Array(size);
  const output = { dim: `${variable}_edges`, size: size + 1 };
  let longest = 0;
  const padded = mapLanes(
    masses,
    [dim],
    (data, start, result, at) => {
      const variance = accumulate(squares.data, squares.load(at / output.size), sums);
      const total = accumulate(data, start, sums);
      // Weighted contents count for as many plain entries as have the same relative error.
      const worth = total === 0 ? 0 : total / variance;
      const cuts = Number.isFinite(worth)
        ? bestCuts(
            sums.map((sum) => sum * worth),
            edges,
            penalty,
          )
        : [];
      for (let i = 0; i < output.size; i++) result[at + i] = i < cuts.length ? edges[cuts[i]] : Number.NaN;
      longest = Math.max(longest, cuts.length);
    },
    output,
  ).range(output.dim, 0, longest);
  return array.with(new Variable(padded.dims, padded.view, positionType(binning), attrs), output.dim);
}
