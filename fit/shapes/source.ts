import { broadcast, type DataArray, slice, XhistError } from "../../core.js";
import { list, show, unknownName } from "../../src/base/index.js";
import { histogram } from "../../src/histogram/filling/index.js";
import { binsDims, inRangeCounts, numeric } from "../inputs.js";
import { resolveRange } from "../pdfs/pdf.js";
import type { Range } from "../pdfs/shape.js";
import { Lanes, type Steps } from "../steps.js";
import { Sample } from "./sample.js";

/** A histogram, raw values with labels, or plain numbers. */
export type FitData = DataArray<string, number | bigint | Date | null> | ArrayLike<number | null>;

/** A number of equal bins, or their edges. */
export type Binning = number | readonly number[];

/** What the user says of one data set, not yet checked. */
export interface SourceOptions {
  readonly range?: unknown;
  readonly dims?: unknown;
  readonly weights?: unknown;
}

/** One data set, read a step at a time. */
export interface Source {
  readonly data: DataArray;
  readonly variable: string;
  readonly binned: boolean;
  /** The number of bins; NaN for raw values. */
  readonly bins: number;
  readonly range: Range;
  readonly inputs: readonly Lanes[];
  sample(steps: Steps, step: number): Sample;
  /** The data as a histogram. Raw values are binned over `span` unless edges are given. */
  histogram(bins: Binning | undefined, span: Range): DataArray;
}

const DEFAULT_BINS = 50;

function dimsOf(array: DataArray, dims: SourceOptions["dims"]): string[] | undefined {
  if (dims === undefined) return undefined;
  return [...new Set([dims].flat())].map((name) => {
    if (typeof name === "string" && array.dims.includes(name)) return name;
    throw unknownName("dim", name, "the data", array.dims);
  });
}

function rawSource(given: DataArray, options: SourceOptions): Source {
  const variable = given.name ?? "x";
  const weights = options.weights === undefined ? undefined : numeric("weights", options.weights, given);
  const [data, spread] = weights === undefined ? [given] : broadcast([given, weights]);
  const dims = dimsOf(data, options.dims) ?? given.dims;
  const range = resolveRange(options.range);
  const [low, high] = [Math.max(range[0], -Number.MAX_VALUE), Math.min(range[1], Number.MAX_VALUE)];
  const values = new Lanes(data, dims);
  const weighting = spread && new Lanes(spread, dims);
  return {
    data: given,
    variable,
    binned: false,
    bins: Number.NaN,
    range,
    inputs: weighting === undefined ? [values] : [values, weighting],
    sample(steps: Steps, step: number): Sample {
      const all = steps.read(values, step);
      const allWeights = weighting && steps.read(weighting, step);
      const x = new Float64Array(all.length);
      const kept = allWeights && new Float64Array(all.length);
      let count = 0;
      for (let i = 0; i < all.length; i++) {
        const weight = allWeights === undefined ? 1 : allWeights[i];
        if (!(all[i] >= low && all[i] <= high && Math.abs(weight) > 0)) continue;
        if (kept !== undefined) kept[count] = weight;
        x[count++] = all[i];
      }
      const used = kept?.subarray(0, count);
      return new Sample(
        { x: x.subarray(0, count), binned: false },
        used,
        used?.map((weight) => weight * weight),
      );
    },
    histogram(bins: Binning = DEFAULT_BINS, span: Range): DataArray {
      const inside = given.ge(low).and(given.le(high));
      const values = given.rename(variable);
      return histogram(values, {
        bins,
        dims,
        weights,
        where: inside,
        ...(typeof bins === "number" ? { range: [span[0], span[1]] } : {}),
      });
    },
  };
}

function fittedDim(counts: DataArray, named: readonly string[] | undefined): string {
  const all = binsDims(counts);
  const chosen = all.length === 1 ? all : all.filter((dim) => named?.includes(dim));
  if (chosen.length === 1) return chosen[0];
  throw new XhistError(
    "AMBIGUOUS",
    `a pdf has one variable, but the histogram has ${list(all)}; project it, or fit each slice with dims: [${show(all[0])}]`,
  );
}

function binnedSource(given: DataArray, options: SourceOptions): Source {
  if (options.weights !== undefined) {
    throw new XhistError(
      "INVALID_ARGUMENT",
      "weights are for raw values; give them to histogram(), whose variances the fit uses",
    );
  }
  const counts = inRangeCounts(given, "the data");
  const named = dimsOf(counts, options.dims);
  const dim = fittedDim(counts, named);
  const variable = dim.slice(0, -"_bins".length);
  const pooled = named?.filter((other) => other !== dim) ?? [];
  const all = Float64Array.from(counts.hist.edges(variable).values, Number);
  const last = all.length - 1;
  // An end that misses an edge by rounding alone means that edge.
  const snap = (end: number): number =>
    all.find((edge, k) => Math.abs(edge - end) < 1e-6 * (all[Math.max(k, 1)] - all[Math.max(k, 1) - 1])) ?? end;
  const [low, high] = resolveRange(options.range, [all[0], all[last]]).map(snap);
  const [first, stop] = [all.findIndex((edge) => edge >= low), all.findLastIndex((edge) => edge <= high)];
  if (first < 0 || stop <= first) {
    throw new XhistError(
      "OUT_OF_RANGE",
      `the range ${show([low, high])} holds no whole bin; the edges run from ${all[0]} to ${all[last]}`,
    );
  }
  const within = counts.isel({ [dim]: slice(first, stop) });
  const data = pooled.length > 0 ? within.sum(pooled, { skipna: false }).rename(within.name) : within;
  const cells = { x: all.subarray(first, stop + 1), binned: true };
  // A step with missing bins fails alone, and must not make the others' errors unknown.
  const known = data.variances === undefined ? data.fillna(0) : data;
  const inputs = [data, known.hist.variances()].map((array) => new Lanes(array, [dim]));
  return {
    data,
    variable,
    binned: true,
    bins: stop - first,
    range: [low, high],
    inputs,
    sample: (steps, step) => new Sample(cells, steps.read(inputs[0], step), steps.read(inputs[1], step)),
    histogram(bins: Binning | undefined): DataArray {
      if (bins === undefined) return data;
      throw new XhistError(
        "INVALID_ARGUMENT",
        "a binned fit keeps the bins of its data; leave bins out, and rebin the result",
      );
    },
  };
}

/** Checks a data set and prepares it to be read. */
export function sourceOf(data: unknown, options: SourceOptions): Source {
  const array = numeric("the data", data);
  return binsDims(array).length > 0 ? binnedSource(array, options) : rawSource(array, options);
}
