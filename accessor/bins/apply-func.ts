import type { Labelled } from "../../src/array/index.js";
import { checkEdges, evenlySpaced, toPosition } from "../../src/axis/index.js";
import { isDate, mustBe } from "../../src/base/index.js";
import type { Binning } from "../../src/histogram/index.js";
import { edgeAxis } from "../target.js";
import { rebinned } from "./rebin.js";

/** Moves the edges through a monotonic function. The variable's units no longer hold, and are dropped. */
export function applyFunc(array: Labelled, binning: Binning, change: (edge: number) => number | Date): Labelled {
  const old = edgeAxis(binning, "applyFunc");
  if (typeof change !== "function") throw mustBe("the argument of hist.applyFunc", "a function of an edge", change);
  const results = Array.from(old.edges, (edge) => change(edge));
  const edges = Float64Array.from(results, (edge) => toPosition(edge, "each new edge"));
  const falls = edges[0] > edges[old.size];
  checkEdges(falls ? edges.reverse() : edges, "the function must rise, or fall, all along the bins");
  const shifted =
    !falls &&
    old.binType === "Integer" &&
    edges.every((edge, i) => Number.isSafeInteger(edge) && edge === edges[0] + i);
  const axis = old.changed({
    edges,
    binType: shifted ? "Integer" : evenlySpaced(edges) ? "Regular" : "Variable",
    underflow: falls ? old.overflow : old.underflow,
    overflow: falls ? old.underflow : old.overflow,
    dates: isDate(results[0]),
    transform: undefined,
    growth: false,
  });
  const { units: _, ...attrs } = binning.attrs;
  return rebinned(array, binning, axis, (bin) => (falls ? old.size - 1 - bin : bin), attrs);
}
