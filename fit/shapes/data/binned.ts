import { binsDim, type DataArray, slice, XhistError } from "../../../core.js";
import { list, show, unknownName } from "../../../src/base/index.js";
import { binsDims, inRangeCounts } from "../../inputs.js";
import { byVariable, resolveRange } from "../../pdfs/ranges.js";
import type { Range } from "../../pdfs/shape.js";
import { Lanes, type Steps } from "../../steps.js";
import { Sample } from "./sample.js";
import { type Binning, dimsOf, type Source, type SourceOptions } from "./source.js";
import { remainder, windowsOf } from "./windows.js";

/** The dims of the bins to fit, in the histogram's order. */
function fittedDims(counts: DataArray, named: readonly string[] = [], variables?: readonly string[]): string[] {
  const all = binsDims(counts);
  if (variables !== undefined) {
    const lacking = variables.find((name) => !all.includes(binsDim(name)));
    if (lacking !== undefined) throw unknownName("variable", lacking, "the histogram", counts.hist.variables);
    return all.filter((dim) => variables.map(binsDim).includes(dim));
  }
  const chosen = all.length === 1 ? all : all.filter((dim) => named.includes(dim));
  if (chosen.length === 1) return chosen;
  throw new XhistError(
    "AMBIGUOUS",
    `a pdf has one variable, but the histogram has ${list(all)}; project it, use pdf.product, or fit each slice with dims: [${show(all[0])}]`,
  );
}

/** The bins of one variable that lie wholly within its range, and the intervals that the windows leave of those. */
interface Stretch {
  readonly range: Range;
  readonly first: number;
  readonly edges: Float64Array;
  readonly spans: readonly Range[];
}

function stretchOf(all: Float64Array, given: unknown, windows: readonly Range[]): Stretch {
  const last = all.length - 1;
  // An end that misses an edge by rounding alone means that edge.
  const snap = (end: number): number =>
    all.find((edge, k) => Math.abs(edge - end) < 1e-6 * (all[Math.max(k, 1)] - all[Math.max(k, 1) - 1])) ?? end;
  const [low, high] = resolveRange(given, [all[0], all[last]]).map(snap);
  const [first, stop] = [all.findIndex((edge) => edge >= low), all.findLastIndex((edge) => edge <= high)];
  if (first < 0 || stop <= first) {
    throw new XhistError(
      "OUT_OF_RANGE",
      `the range ${show([low, high])} holds no whole bin; the edges run from ${all[0]} to ${all[last]}`,
    );
  }
  const widened = windows
    .map((window) => window.map(snap))
    .map(([from, to]): Range => [all.findLast((edge) => edge <= from) ?? from, all.find((edge) => edge >= to) ?? to]);
  const spans = remainder([all[first], all[stop]], widened);
  return { range: [low, high], first, edges: all.subarray(first, stop + 1), spans };
}

/** Marks the bins of all the variables that lie in a window of any. */
function excludedBins(stretches: readonly Stretch[]): Uint8Array {
  return stretches.reduce((outer, { edges, spans }) => {
    const own = edges.subarray(1).map((end) => (spans.some(([low, high]) => low < end && end <= high) ? 0 : 1));
    return new Uint8Array(outer.length * own.length).map(
      (_, i) => outer[Math.floor(i / own.length)] | own[i % own.length],
    );
  }, new Uint8Array(1));
}

/** A histogram. A pdf that is no product names no variables. */
export function binnedSource(given: DataArray, options: SourceOptions, named?: readonly string[]): Source {
  if (options.weights !== undefined) {
    throw new XhistError(
      "INVALID_ARGUMENT",
      "weights are for raw values; give them to histogram(), whose variances the fit uses",
    );
  }
  const counts = inRangeCounts(given, "the data");
  const over = dimsOf(counts, options.dims);
  const dims = fittedDims(counts, over, named);
  const variables = dims.map((dim) => dim.slice(0, -"_bins".length));
  const pooled = over?.filter((other) => !dims.includes(other)) ?? [];
  const windows = windowsOf(options.exclude, variables);
  const stretches = byVariable("range", options.range, variables).map((range, v) =>
    stretchOf(Float64Array.from(counts.hist.edges(variables[v]).values, Number), range, windows[v]),
  );
  const within = counts.isel(
    Object.fromEntries(stretches.map(({ first, edges }, v) => [dims[v], slice(first, first + edges.length - 1)])),
  );
  const sum = (array: DataArray, others: readonly string[]): DataArray =>
    others.length > 0 ? array.sum(others, { skipna: false }).rename(array.name) : array;
  const data = sum(within, pooled);
  const cells = stretches.map(({ edges }) => ({ x: edges, binned: true }));
  const whole = stretches.every(({ range, spans }) => String(spans) === String(range));
  const marks = excludedBins(stretches);
  const excluded = marks.includes(1) ? marks : undefined;
  const layout = {
    ...cells[0],
    variables: cells,
    excluded,
    region: whole ? undefined : stretches.map(({ spans }) => spans),
  };
  // A step with missing bins fails alone, and must not make the others' errors unknown.
  const known = data.variances === undefined ? data.fillna(0) : data;
  const inputs = [data, known.hist.variances()].map((array) => new Lanes(array, dims));
  return {
    data: variables.map(() => data),
    variables,
    binned: true,
    bins: marks.reduce((count, mark) => count + 1 - mark, 0),
    ranges: stretches.map(({ range }) => range),
    inputs,
    sample(steps: Steps, step: number): Sample {
      const [contents, variances] = inputs.map((input) => {
        const values = steps.read(input, step);
        return excluded === undefined ? values : values.map((value, i) => (excluded[i] ? 0 : value));
      });
      return new Sample(layout, contents, variances);
    },
    histogram(positions: readonly number[], bins: Binning | undefined): DataArray {
      const others = dims.filter((_, v) => !positions.includes(v));
      if (bins === undefined) return sum(data, others);
      throw new XhistError(
        "INVALID_ARGUMENT",
        "a binned fit keeps the bins of its data; leave bins out, and rebin the result",
      );
    },
  };
}
