import type { Labelled } from "../../src/array/index.js";
import { checkEdges, evenlySpaced, latticeEdges, toPosition } from "../../src/axis/index.js";
import { isDate, mustBe } from "../../src/base/index.js";
import type { Binning } from "../../src/histogram/index.js";
import { DATES } from "../../src/time/index.js";
import { edgeAxis } from "../target.js";
import { rebinned } from "./rebin.js";

/** Moves the edges through a monotonic function. The variable's units no longer hold, and are dropped. */
export function applyFunc(
  array: Labelled,
  binning: Binning,
  change: (edge: number) => number | Date,
  round?: (edges: Float64Array) => Float64Array,
): Labelled {
  const old = edgeAxis(binning, "applyFunc");
  if (typeof change !== "function") throw mustBe("the argument of hist.applyFunc", "a function of an edge", change);
  const [first, last] = [0, old.size].map((k) => toPosition(change(old.edges[k]), "each new edge", DATES));
  const falls = first > last;
  // An integer lies on the lower edge of its bin, and has to do so again when the bins are reversed.
  const results = Array.from(old.edges, (edge) => change(falls && old.binType === "Integer" ? edge - 1 : edge));
  const edges = Float64Array.from(results, (edge) => toPosition(edge, "each new edge", DATES));
  checkEdges(falls ? edges.reverse() : edges, "the function must rise, or fall, all along the bins");
  const shifted =
    old.binType === "Integer" && edges.every((edge, i) => Number.isSafeInteger(edge) && edge === edges[0] + i);
  const axis = old.changed({
    edges: round ? round(edges) : edges,
    binType: shifted ? "Integer" : evenlySpaced(edges) ? "Regular" : "Variable",
    underflow: falls ? old.overflow : old.underflow,
    overflow: falls ? old.underflow : old.overflow,
    time: isDate(results[0]) ? (old.dates ? old.time : DATES) : undefined,
    transform: undefined,
    growth: false,
  });
  const { units: _, calendar: __, timezone: ___, ...attrs } = binning.attrs;
  return rebinned(array, binning, axis, (bin) => (falls ? old.size - 1 - bin : bin), attrs);
}

/** A product that is a rounding away from a short decimal is that decimal: 3 × 0.1 is 0.3. */
function shortened(value: number): number {
  const short = Number(value.toPrecision(13));
  return Math.abs(short - value) <= 2 * Number.EPSILON * Math.abs(value) ? short : value;
}

/** Multiplies the edges, and gives them as an axis in the new units would have them. */
export function scaleEdges(array: Labelled, binning: Binning, factor: number): Labelled {
  if (!Number.isFinite(factor) || factor === 0) throw mustBe("the factor", "a finite number other than 0", factor);
  const { edges: old, size: n } = edgeAxis(binning, "scale");
  const regular =
    Number.isFinite(old[n] - old[0]) &&
    latticeEdges({ n, start: old[0], stop: old[n] }).every((edge, k) => edge === old[k]);
  const round = (edges: Float64Array): Float64Array =>
    regular ? latticeEdges({ n, start: shortened(edges[0]), stop: shortened(edges[n]) }) : edges.map(shortened);
  return applyFunc(array, binning, (edge) => edge * factor + 0, round);
}
