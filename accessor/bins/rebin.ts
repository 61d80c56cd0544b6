import { Labelled, showLabels, unwrapAny, Variable } from "../../src/array/index.js";
import { indexerValues, selectAlong } from "../../src/array/select/index.js";
import { type Axis, checkEdges, type EdgeAxis, NO_FLOW } from "../../src/axis/index.js";
import { checkOptions, isRecord, mustBe, show, wholeNumber, XhistError } from "../../src/base/index.js";
import {
  type Binning,
  binningsOf,
  binPlaces,
  checkAddsUp,
  checkSummable,
  densitiesOf,
  lostInOpenBins,
  massesOf,
  openEnded,
  regroup,
  relabel,
  widthsOf,
} from "../../src/histogram/index.js";
import { edgeAxis } from "../target.js";

/** Moves the contents of one variable's bins into new ones. Densities move as masses, and so stay densities. */
export function rebinned(
  array: Labelled,
  binning: Binning,
  axis: Axis,
  destination: (bin: number) => number,
  attrs: Binning["attrs"] = binning.attrs,
): Labelled {
  const { dim } = binning;
  const before = binningsOf(array);
  const after = before.map((own) => (own.dim === dim ? { ...own, axis, attrs } : own));
  const places = binPlaces(binning.axis, axis, destination);
  const kept = places.filter((place) => place >= 0);
  if (new Set(kept).size < kept.length) checkAddsUp(array, "joining bins, or moving them into a flow bin,", [dim]);
  // What an infinite bin of a density held is lost, which matters only if it is to go into a finite one.
  const open = openEnded([binning]);
  const [widths, newWidths] = [widthsOf(binning), widthsOf({ ...binning, axis })];
  if (open && places.some((place, i) => widths[i] === Infinity && newWidths[place] < Infinity))
    throw lostInOpenBins(open);
  const masses = regroup(massesOf(array.variable, before, true), dim, places, axis.extent);
  const others = new Map([...array.coords].filter(([, coordinate]) => !coordinate.dims.includes(dim)));
  return relabel(new Labelled(array.variable, others, array.name), densitiesOf(masses, after), after);
}

/** Joins the bins between the edges at `cuts`. What lies outside them goes to the flow bins that the array has. */
export function joined(array: Labelled, binning: Binning, axis: EdgeAxis, cuts: readonly number[]): Labelled {
  const [first, last] = [cuts[0], cuts[cuts.length - 1]];
  const part = axis.part(first, last, axis);
  const even = cuts.every((cut, i) => cut - first === i * (cuts[1] - first));
  const edges = Float64Array.from(cuts, (cut) => axis.edges[cut]);
  const binType = even && axis.binType !== "Variable" ? "Regular" : "Variable";
  const coarse =
    edges.length === part.edges.length
      ? part
      : part.changed({ edges, binType, growth: false, transform: even ? axis.transform : undefined });
  if (coarse !== part) checkSummable(array, [binning], binningsOf(array));
  const groups = new Int32Array(axis.size).fill(-1).fill(cuts.length - 1, last);
  for (let group = 0; group < cuts.length - 1; group++) groups.fill(group, cuts[group], cuts[group + 1]);
  return rebinned(array, binning, coarse, (bin) => (bin < 0 ? -1 : bin >= axis.size ? coarse.size : groups[bin]));
}

export function rebinFactors(size: number): number[] {
  const small = Array.from({ length: Math.floor(Math.sqrt(size)) }, (_, i) => i + 1).filter(
    (factor) => size % factor === 0,
  );
  return [...new Set([...small, ...small.map((factor) => size / factor).reverse()])];
}

/** Cuts every `factor` bins, from `start` up to `stop`, which they must reach. */
export function cutsByFactor(factor: number, start: number, stop: number): number[] {
  if ((stop - start) % wholeNumber("the factor", factor, 1) !== 0) {
    throw new XhistError(
      "INVALID_BINS",
      `a factor of ${factor} does not divide ${stop - start} bins; these do: ${rebinFactors(stop - start).join(", ")}`,
    );
  }
  return Array.from({ length: (stop - start) / factor + 1 }, (_, i) => start + i * factor);
}

function cutsByGroups(groups: unknown, size: number): number[] {
  if (!Array.isArray(groups)) throw mustBe("groups", "an array of numbers of bins", groups);
  const cuts = [0];
  for (const count of groups) cuts.push(cuts[cuts.length - 1] + wholeNumber("each group", count, 1));
  if (cuts[cuts.length - 1] === size) return cuts;
  throw new XhistError("INVALID_BINS", `the groups hold ${cuts[cuts.length - 1]} bins, but must hold all ${size}`);
}

function cutsByEdges(given: unknown, axis: EdgeAxis, dim: string): number[] {
  const source = indexerValues(unwrapAny(given), dim);
  if (source.size < 2) throw mustBe("the argument of hist.rebin", "a factor, two or more edges, or { groups }", given);
  const wanted = axis.positions(source, "each edge");
  const { edges, size } = axis;
  const line = axis.changed({ circular: false });
  const cuts = Array.from(checkEdges(wanted, "sort them, and give each once"), (edge) => {
    const bin = Math.min(size - 1, Math.max(0, line.locate(edge)));
    const width = edges[bin + 1] - edges[bin];
    const cut = [bin, bin + 1].find(
      (k) => edges[k] === edge || (width < Infinity && Math.abs(edges[k] - edge) <= 1e-9 * width),
    );
    if (cut !== undefined) return cut;
    const near = showLabels(
      Variable.along(dim, edges.slice(bin, bin + 2), axis.dates ? "datetime" : "float64", axis.time?.attrs),
    );
    throw new XhistError(
      "INVALID_BINS",
      `${axis.time?.format(edge) ?? edge} is no edge of ${show(dim)}, and bins cannot be split; the nearest edges are ${near}`,
    );
  });
  checkEdges(
    Float64Array.from(cuts, (cut) => edges[cut]),
    "give each once",
  );
  return cuts;
}

export function rebin(array: Labelled, binning: Binning, how: unknown): Labelled {
  const axis = edgeAxis(binning, "rebin");
  if (isRecord(how)) checkOptions(how, ["groups"], "hist.rebin");
  if (typeof how === "number") return joined(array, binning, axis, cutsByFactor(how, 0, axis.size));
  return joined(
    array,
    binning,
    axis,
    isRecord(how) ? cutsByGroups(how.groups, axis.size) : cutsByEdges(how, axis, binning.dim),
  );
}

export function restrict(array: Labelled, binning: Binning, low: unknown, high: unknown): Labelled {
  const axis = edgeAxis(binning, "restrict");
  const [from, to] = [
    axis.position(low ?? -Infinity, "the lower limit"),
    axis.position(high ?? Infinity, "the upper limit"),
  ];
  const { centers, widths } = axis;
  // The centre of [0.1, 0.2) is a little above 0.15.
  const inside = (center: number, i: number): boolean => {
    const slack = widths[i] < Infinity ? 1e-9 * widths[i] : 0;
    return center >= from - slack && center <= to + slack;
  };
  const [first, last] = [centers.findIndex(inside), centers.findLastIndex(inside)];
  if (first < 0) {
    throw new XhistError(
      "OUT_OF_RANGE",
      `no bin of ${show(binning.variable)} has its centre in [${from}, ${to}]; the centres run from ${centers[0]} to ${centers[centers.length - 1]}`,
    );
  }
  // Bins without labels are numbered from 0, and would be again after the cut.
  const labelled = array.index(binning.dim) ? array : relabel(array, array.variable, [binning]);
  return selectAlong(labelled, binning.dim, {
    start: first + Number(axis.underflow),
    count: last - first + 1,
    step: 1,
  });
}

export function foldFlow(array: Labelled, binnings: readonly Binning[]): Labelled {
  return binnings.reduce((folded, binning) => {
    const { size, extent } = binning.axis;
    if (size === extent) return folded;
    checkSummable(folded, [binning], binningsOf(folded));
    return rebinned(folded, binning, edgeAxis(binning, "foldFlow").withFlow(NO_FLOW), (bin) =>
      Math.min(size - 1, Math.max(0, bin)),
    );
  }, array);
}
