import { checkOptions, flag, mustBe, show, wholeNumber } from "../../base/index.js";
import { sortedQuantile } from "../../buffer/index.js";
import { scaleOf } from "../../time/index.js";
import { isnull } from "../compute/logic.js";
import { transformLanes } from "../compute/map-lanes.js";
import { type ReduceOptions, type Reduction, reduceOptions, variancesOfPresent } from "../compute/reduce.js";
import { asTimeIf } from "../compute/time-arithmetic.js";
import type { Labelled } from "../labelled.js";
import type { Variable } from "../variable.js";

/** Options of `rolling`. */
export interface RollingOptions {
  /** Label each window by its middle rather than its end. */
  readonly center?: boolean;
  /** The fewest values that a window needs; with fewer it gives NaN. Default: all of them. */
  readonly minPeriods?: number;
}

export interface Window {
  readonly dim: string;
  readonly size: number;
  /** How far past its label the window reaches. */
  readonly ahead: number;
  readonly minPeriods: number;
}

export function rollingWindow(array: Labelled, dim: string, given: unknown, options: RollingOptions): Window {
  checkOptions(options, ["center", "minPeriods"], "rolling");
  const size = wholeNumber(`the window along ${show(array.checkDim(dim))}`, given, 1);
  const minPeriods = wholeNumber("minPeriods", options.minPeriods ?? size, 1);
  if (minPeriods > size) throw mustBe("minPeriods", `at most the window, ${size}`, minPeriods);
  return { dim, size, ahead: flag("center", options.center ?? false) ? Math.floor((size - 1) / 2) : 0, minPeriods };
}

/** What a run of values comes to, in a form that two runs can be joined in. */
class Summary {
  count: number = 0;
  sum: number = 0;
  mean: number = 0;
  squares: number = 0;
  min: number = Infinity;
  max: number = -Infinity;

  setValue(value: number): this {
    if (Number.isNaN(value)) return this.join(NOTHING, NOTHING);
    this.count = 1;
    this.squares = 0;
    this.sum = this.mean = this.min = this.max = value;
    return this;
  }

  /** Becomes the summary of both runs, by Chan's update. Either may be this one. */
  join(a: Summary, b: Summary): this {
    const count = a.count + b.count;
    const apart = b.mean - a.mean;
    const share = count === 0 ? 0 : b.count / count;
    this.squares = a.squares + b.squares + apart * apart * a.count * share;
    this.mean = a.mean + apart * share;
    this.sum = a.sum + b.sum;
    this.min = Math.min(a.min, b.min);
    this.max = Math.max(a.max, b.max);
    this.count = count;
    return this;
  }
}

const NOTHING: Summary = new Summary();

/**
 * Summarises every window in linear time, and without ever subtracting a value that has left it: a window is the tail of
 * one block of its own length and the head of the next.
 */
function summarise(variable: Variable, { dim, size, ahead }: Window, read: (summary: Summary) => number): Variable {
  const length = variable.sizeAlong(dim);
  const reach = Math.min(ahead, length);
  const block = Math.min(size - ahead, length) + reach;
  const tails = Array.from({ length: block + 1 }, () => new Summary());
  const [head, one, whole] = [new Summary(), new Summary(), new Summary()];
  return transformLanes(variable, dim, length, (data, start, result, at) => {
    const value = (i: number): Summary => one.setValue(i >= 0 && i < length ? data[start + i] : Number.NaN);
    for (let first = 0; first < length + reach; first += block) {
      for (let k = block - 1; k > 0; k--) tails[k].join(value(first - block + k), tails[k + 1]);
      head.join(NOTHING, NOTHING);
      for (let k = 0, end = first; k < block && end < length + reach; k++, end++) {
        head.join(head, value(end));
        if (end >= reach) result[at + end - reach] = read(whole.join(tails[k + 1], head));
      }
    }
  });
}

function rollingMedian(variable: Variable, { dim, size, ahead, minPeriods }: Window): Variable {
  const length = variable.sizeAlong(dim);
  const sorted = new Float64Array(Math.min(size, length) + 1);
  return transformLanes(variable, dim, length, (data, start, result, at) => {
    let count = 0;
    const change = (i: number, by: 1 | -1): void => {
      if (i < 0 || i >= length || Number.isNaN(data[start + i])) return;
      let [low, high] = [0, count];
      while (low < high) {
        const middle = (low + high) >>> 1;
        if (sorted[middle] < data[start + i]) low = middle + 1;
        else high = middle;
      }
      if (by === 1) sorted.copyWithin(low + 1, low, count)[low] = data[start + i];
      else sorted.copyWithin(low, low + 1, count);
      count += by;
    };
    for (let i = 0; i < Math.min(ahead, length); i++) change(i, 1);
    for (let i = 0; i < length; i++) {
      change(i + ahead - size, -1);
      change(i + ahead, 1);
      result[at + i] = count >= minPeriods ? sortedQuantile(sorted, count, 0.5) : Number.NaN;
    }
  });
}

const READERS: Record<Exclude<Reduction, "median">, (summary: Summary, ddof: number) => number> = {
  sum: ({ sum }) => sum,
  mean: ({ sum, count }) => sum / count,
  var: ({ squares, count }, ddof) => (count > ddof ? squares / (count - ddof) : Number.NaN),
  std: (summary, ddof) => Math.sqrt(READERS.var(summary, ddof)),
  min: ({ min }) => min,
  max: ({ max }) => max,
  count: ({ count }) => count,
};

export function reduceWindows(kind: Reduction, array: Labelled, given: Window, options: ReduceOptions): Labelled {
  const { ddof, skipna } = reduceOptions(kind, options);
  const window = skipna ? given : { ...given, minPeriods: given.size };
  const variable = array.checkNumeric(`a rolling ${kind}`, kind !== "sum");
  const run = (source: Variable, read: (summary: Summary, ddof: number) => number): Variable =>
    summarise(source, window, (summary) => (summary.count >= window.minPeriods ? read(summary, ddof) : Number.NaN));
  const result = kind === "median" ? rollingMedian(variable, window) : run(variable, READERS[kind]);
  if (kind === "var" || kind === "std" || kind === "count" || (kind === "sum" && scaleOf(variable)))
    return array.with(result);
  const variances = kind === "sum" || kind === "mean" ? variancesOfPresent(variable) : undefined;
  if (variances === undefined) return array.with(asTimeIf(variable, result));
  const sums = summarise(variances, window, ({ sum }) => sum).copy();
  const [totals, counts] = [sums.floats(), run(variable, READERS.count).floats()];
  const unknown = summarise(isnull(variances), window, ({ sum }) => sum).floats();
  for (let i = 0; i < totals.length; i++) {
    if (Number.isNaN(counts[i]) || unknown[i] > 0) totals[i] = Number.NaN;
    else if (kind === "mean") totals[i] /= counts[i] ** 2;
  }
  return array.with(asTimeIf(variable, result.withVariances(sums)));
}
