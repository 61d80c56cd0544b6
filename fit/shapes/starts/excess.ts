import { evenlySpaced } from "../../numerics/grid.js";
import { poissonTerm } from "../../objective.js";
import type { Range } from "../../pdfs/shape.js";
import { type Feature, normalFeature, SCANNED_CELLS } from "../data/rough-cdf.js";
import type { ShapeLikelihood } from "../likelihood.js";

/** The log-likelihood ratio of an excess that is worth another fit: three standard deviations. */
const NOTABLE = 4.5;
/** A window within one that is this many times as wide is another excess. */
const UNLIKE = 4;

/** What to look for. */
interface Scan {
  /** The cells that windows are made of. A histogram has its own. */
  readonly edges: Float64Array;
  /** The narrowest and the widest window. */
  readonly windows: Range;
  /** The log-likelihood ratio that an excess must have. */
  readonly least: number;
  readonly count: number;
}

/** The different windows in which the data stand out most above the pdf at `x`, the clearest first. */
export function excessesIn(likelihood: ShapeLikelihood, x: Float64Array, scan: Scan): Feature[] {
  const { sample, workspace, events } = likelihood;
  if (!(events > 0 && likelihood.bind(x))) return [];
  const edges = sample.binned ? sample.x : scan.edges;
  const cdf = sample.cdfFor(edges.length);
  const observed = edges.map((edge) => cdf.shareBelow(edge));
  const expected = new Float64Array(edges.length);
  workspace.mixture.amounts({ x: edges, binned: true }).forEach((amount, i) => {
    expected[i + 1] = expected[i] + (amount * likelihood.norm) / sample.total;
  });
  const cell = (edges[edges.length - 1] - edges[0]) / (edges.length - 1);
  const [fewest, most] = scan.windows.map((window) => Math.max(Math.round(window / cell), 1));
  let found: { start: number; end: number; clarity: number; share: number }[] = [];
  let least = scan.least;
  for (let width = fewest || 1; width < edges.length / 2 && !(width > most); width = Math.ceil(width * 1.4)) {
    for (let start = 0, end = width; end < edges.length; start++, end++) {
      const seen = observed[end] - observed[start];
      const due = expected[end] - expected[start];
      // The χ² is never below the likelihood ratio of an excess, and needs no logarithm.
      if (!(seen > due && events * (seen - due) ** 2 > 2 * least * due)) continue;
      const clarity = events * poissonTerm(seen, due);
      if (!(clarity > least && Number.isFinite(edges[end] - edges[start]))) continue;
      const apart = found.filter(
        (other) => other.end <= start || other.start >= end || width > UNLIKE * (other.end - other.start),
      );
      if (found.some((other) => other.clarity >= clarity && !apart.includes(other))) continue;
      found = [...apart, { start, end, clarity, share: seen - due }].sort((a, b) => b.clarity - a.clarity);
      found.splice(scan.count);
      least = found.at(scan.count - 1)?.clarity ?? scan.least;
    }
  }
  return found.map(({ start, end, share }) =>
    normalFeature((edges[start] + edges[end]) / 2, (edges[end] - edges[start]) / 3, share),
  );
}

function largestExcess(likelihood: ShapeLikelihood, x: Float64Array): Feature | undefined {
  const { roughCdf } = likelihood.sample;
  const edges = evenlySpaced(roughCdf.quantile(0.001), roughCdf.quantile(0.999), SCANNED_CELLS + 1);
  return excessesIn(likelihood, x, { edges, windows: [0, Infinity], least: NOTABLE, count: 1 }).at(0);
}

/**
 * A bump in the data may belong to the background, so a peak can settle in the wrong place. For each peak whose
 * position was not given, these values put it on what the fit at `x` leaves unexplained, and keep the other peaks.
 */
export function movesToExcess(likelihood: ShapeLikelihood, given: Float64Array, x: Float64Array): Float64Array[] {
  const { mixture, indices } = likelihood.workspace;
  const peaks = mixture.parts.flatMap(({ shapes }) => shapes).filter(({ shape }) => shape.form === "peak");
  const movable = peaks.filter(({ slots }) => Number.isNaN(given[indices[slots[0]]]));
  const excess =
    mixture.parts.length > 1 && movable.length > 0 && likelihood.events > 0 ? largestExcess(likelihood, x) : undefined;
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
