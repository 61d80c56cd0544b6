import { checkOptions, firstAbove, flag, mustBe, show, wholeNumber } from "../../base/index.js";
import { allocateFloats, SIMD, sortedQuantile } from "../../buffer/index.js";
import { scaleOf } from "../../time/index.js";
import { isnull } from "../compute/logic.js";
import { transformLanes } from "../compute/map-lanes.js";
import { type ReduceOptions, type Reduction, reduceOptions, variancesOfPresent } from "../compute/reduce.js";
import { asTimeIf } from "../compute/time-arithmetic.js";
import type { Labelled } from "../labelled.js";
import { Variable } from "../variable.js";

const STRETCH = 4096;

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

/** Of runs of values: how many are present, their sum or extreme or mean, and their squared distances from that mean. */
type Runs = readonly [counts: Float64Array, totals: Float64Array, squares: Float64Array];

/** Summarises each run that starts at `from`, or at a multiple of `block` beyond it, going one `step` at a time. */
function summarise(
  kind: Reduction,
  values: Float64Array,
  block: number,
  from: number,
  step: number,
  [counts, totals, squares]: Runs,
): void {
  const spreads = kind === "var" || kind === "std";
  const sign = kind === "max" ? 1 : kind === "min" ? -1 : 0;
  for (let i = from; i >= 0 && i < values.length; ) {
    let count = 0;
    let total = sign === 0 ? 0 : -sign * Infinity;
    let square = 0;
    for (const end = i + step * block; i !== end; i += step) {
      const value = values[i];
      if (value <= Infinity) {
        count++;
        if (spreads) {
          const apart = value - total;
          total += apart / count;
          square += apart * (value - total);
        } else if (sign === 0) total += value;
        else if (sign * value > sign * total) total = value;
      }
      counts[i] = count;
      totals[i] = total;
      if (spreads) squares[i] = square;
    }
  }
}

/**
 * Reduces every window in linear time, and without ever subtracting a value that has left it: a window is the tail of one
 * block of its own length and the head of the next. Spreads join by Chan's update.
 */
function rolled(
  kind: Reduction,
  variable: Variable,
  { dim, size, ahead, minPeriods }: Window,
  ddof: number = 0,
): Variable {
  const length = variable.sizeAlong(dim);
  const behind = Math.min(size - ahead - 1, length);
  const block = behind + Math.min(ahead, length) + 1;
  const { dims, shape, view } = variable;
  const together = SIMD.rollLanes?.(view, dims.indexOf(dim), kind, block, behind, minPeriods, ddof);
  if (together) return Variable.packed(dims, shape, together);
  // A lane goes through in stretches of whole blocks, with a block more for the last windows to reach into.
  const stretch = block * Math.ceil(Math.min(length, STRETCH) / block);
  const floats = (): Float64Array => allocateFloats(stretch + block);
  const [values, heads, tails] = [floats(), [floats(), floats(), floats()], [floats(), floats(), floats()]] as const;
  const [spreads, mean, lowest, highest, counted] = [
    kind === "var" || kind === "std",
    kind === "mean",
    kind === "min",
    kind === "max",
    kind === "count",
  ];
  const join = (result: Float64Array, at: number, windows: number): void => {
    const [[counts, totals, squares], [headCounts, headTotals, headSquares]] = [tails, heads];
    for (let i = 0, left = 0; i < windows; i++, left--) {
      // A window that is one whole block has no head.
      const whole = left === 0;
      if (whole) left = block;
      const end = i + block - 1;
      const more = whole ? 0 : headCounts[end];
      const all = counts[i] + more;
      let value = totals[i];
      if (spreads) {
        const between = more > 0 ? headSquares[end] + ((value - headTotals[end]) ** 2 * counts[i] * more) / all : 0;
        value = all > ddof ? (squares[i] + between) / (all - ddof) : Number.NaN;
        if (kind === "std") value = Math.sqrt(value);
      } else if (more > 0)
        value = lowest
          ? Math.min(value, headTotals[end])
          : highest
            ? Math.max(value, headTotals[end])
            : value + headTotals[end];
      if (all < minPeriods) value = Number.NaN;
      else if (mean) value /= all;
      else if (counted) value = all;
      result[at + i] = value;
    }
  };
  return transformLanes(variable, dim, length, (data, start, result, at) => {
    for (let done = 0; done < length; done += stretch) {
      const [first, end] = [Math.max(0, done - behind), Math.min(length, done - behind + values.length)];
      values.fill(Number.NaN).set(data.subarray(start + first, start + end), first - (done - behind));
      const own = result.subarray(at + done, at + Math.min(length, done + stretch));
      if ((mean || kind === "sum") && SIMD.rollSums?.(values, block, minPeriods, mean, own)) continue;
      summarise(kind, values, block, 0, 1, heads);
      summarise(kind, values, block, values.length - 1, -1, tails);
      join(result, at + done, own.length);
    }
  });
}

function rollingQuantile(variable: Variable, { dim, size, ahead, minPeriods }: Window, q: number): Variable {
  const length = variable.sizeAlong(dim);
  const sorted = new Float64Array(Math.min(size, length) + 1);
  return transformLanes(variable, dim, length, (data, start, result, at) => {
    let count = 0;
    const change = (i: number, by: 1 | -1): void => {
      if (i < 0 || i >= length || Number.isNaN(data[start + i])) return;
      const after = firstAbove(sorted, data[start + i], count);
      if (by === 1) sorted.copyWithin(after + 1, after, count)[after] = data[start + i];
      else sorted.copyWithin(after - 1, after, count);
      count += by;
    };
    for (let i = 0; i < Math.min(ahead, length); i++) change(i, 1);
    for (let i = 0; i < length; i++) {
      change(i + ahead - size, -1);
      change(i + ahead, 1);
      result[at + i] = count >= minPeriods ? sortedQuantile(sorted, count, q) : Number.NaN;
    }
  });
}

/** A "median" is the quantile `q`. */
export function reduceWindows(
  kind: Reduction,
  array: Labelled,
  given: Window,
  options: ReduceOptions,
  q: number = 0.5,
): Labelled {
  const { ddof, skipna } = reduceOptions(`a rolling ${kind}`, options);
  const window = skipna ? given : { ...given, minPeriods: given.size };
  const variable = array.checkNumeric(`a rolling ${kind}`, kind !== "sum");
  const result = kind === "median" ? rollingQuantile(variable, window, q) : rolled(kind, variable, window, ddof);
  if (kind === "var" || kind === "std" || kind === "count" || (kind === "sum" && scaleOf(variable)))
    return array.with(result);
  const variances = kind === "sum" || kind === "mean" ? variancesOfPresent(variable) : undefined;
  if (variances === undefined) return array.with(asTimeIf(variable, result));
  const sums = rolled("sum", variances, { ...window, minPeriods: 0 });
  const [totals, counts] = [sums.floats(), rolled("count", variable, window).floats()];
  const unknown = rolled("sum", isnull(variances), { ...window, minPeriods: 0 }).floats();
  for (let i = 0; i < totals.length; i++) {
    if (Number.isNaN(counts[i]) || unknown[i] > 0) totals[i] = Number.NaN;
    else if (kind === "mean") totals[i] /= counts[i] ** 2;
  }
  return array.with(asTimeIf(variable, result.withVariances(sums)));
}
