import { evenlySpaced } from "../../numerics/grid.js";
import { poissonTerm } from "../../objective.js";
import { type Feature, normalFeature, SCANNED_CELLS } from "../data/rough-cdf.js";
import type { ShapeLikelihood } from "../likelihood.js";

/** The log-likelihood ratio of an excess that is worth another fit: three standard deviations. */
const NOTABLE = 4.5;

/** The window in which the data stand out most above the pdf at `x`, if they do so notably. */
function largestExcess(likelihood: ShapeLikelihood, x: Float64Array): Feature | undefined {
  const { sample, workspace, events } = likelihood;
  if (!(events > 0 && likelihood.bind(x))) return undefined;
  const { roughCdf, binned } = sample;
  const edges = binned ? sample.x : evenlySpaced(roughCdf.quantile(0.001), roughCdf.quantile(0.999), SCANNED_CELLS + 1);
  const observed = edges.map((edge) => roughCdf.shareBelow(edge));
  const expected = new Float64Array(edges.length);
  for (const [i, amount] of workspace.mixture.amounts({ x: edges, binned: true }).entries())
    expected[i + 1] = expected[i] + (amount * likelihood.norm) / sample.total;
  let best: Feature | undefined;
  let clearest = NOTABLE;
  for (let width = 1; width < edges.length / 2; width = Math.ceil(width * 1.4)) {
    for (let start = 0, end = width; end < edges.length; start++, end++) {
      const seen = observed[end] - observed[start];
      const due = expected[end] - expected[start];
      const clarity = seen > due ? events * poissonTerm(seen, due) : 0;
      if (!(clarity > clearest && Number.isFinite(edges[end] - edges[start]))) continue;
      clearest = clarity;
      best = normalFeature((edges[start] + edges[end]) / 2, (edges[end] - edges[start]) / 3, seen - due);
    }
  }
  return best;
}

/**
 * A bump in the data may belong to the background, so a peak can settle in the wrong place. For each peak whose
 * position was not given, these values put it on what the fit at `x` leaves unexplained, and keep the other peaks.
 */
export function movesToExcess(likelihood: ShapeLikelihood, given: Float64Array, x: Float64Array): Float64Array[] {
  const { mixture, indices } = likelihood.workspace;
  const peaks = mixture.parts.flatMap(({ shapes }) => shapes).filter(({ shape }) => shape.form === "peak");
  const movable = peaks.filter(({ slots }) => Number.isNaN(given[indices[slots[0]]]));
  const excess = mixture.parts.length > 1 && movable.length > 0 ? largestExcess(likelihood, x) : undefined;
  if (excess === undefined) return [];
  return movable.map((moved) => {
    const values = given.slice();
    const offer = (slot: number, value: number): void => {
      if (Number.isNaN(values[indices[slot]])) values[indices[slot]] = value;
    };
    for (const [a, value] of moved.shape.guess?.(excess, moved.support).entries() ?? []) offer(moved.slots[a], value);
    for (const { slots } of peaks) for (const slot of slots) offer(slot, x[indices[slot]]);
    return values;
  });
}
