import { asTimeIf } from "../array/compute/index.js";
import { DataArray, Dataset, wrap } from "../array/index.js";
import type { Axis } from "../axis/index.js";
import { checkOptions, isDate, sizeOf } from "../base/index.js";
import { BLOCK, Blocks, copier } from "../buffer/index.js";
import { DIRECT_DROP, directSink, planFill, type Samples, sweep, withFillSpace } from "../fill/index.js";
import { framed, inherited } from "./frame.js";
import { BINNING_OPTIONS, type HistogramddOptions, type HistogramOptions, layOut, specsOf } from "./histogram.js";
import { readInputs, type Values } from "./inputs.js";

/** Shows `visit` the cell, value and weight of each sample that counts. */
function forEachSample(
  samples: Samples,
  axes: readonly Axis[],
  visit: (cell: number, value: number, weight: number) => void,
): void {
  const plan = planFill(samples, axes);
  const blocks = new Blocks(plan.operands, plan.result, BLOCK);
  const rider = plan.operands.length - 1;
  const values = new Float64Array(BLOCK);
  const load = copier(values, samples.riders[0].view.data);
  withFillSpace((space) => {
    const { words, weights } = space;
    const sink = directSink(plan, blocks, (cells, count, origin, { shape, offsets }) => {
      load(shape.copies[rider], 0, offsets[rider]);
      for (let i = 0; i < count; i++) {
        const weight = samples.weights ? weights[i] : 1;
        if (words[cells + i] < DIRECT_DROP && weight && !Number.isNaN(values[i]))
          visit(origin + words[cells + i], values[i], weight);
      }
    });
    sweep(space, plan, blocks, sink);
  });
}

/** Two passes: the second sums distances from the first one's mean, so values far from zero lose nothing. */
function summarise(
  samples: Samples,
  axes: readonly Axis[],
  cells: number,
): Record<"count" | "squares" | "mean" | "variance" | "min" | "max", Float64Array> {
  const [count, squares, mean, drift, variance] = Array.from({ length: 5 }, () => new Float64Array(cells));
  const [min, max] = [new Float64Array(cells).fill(Number.NaN), new Float64Array(cells).fill(Number.NaN)];
  if (cells === 0) return { count, squares, mean, variance, min, max };
  forEachSample(samples, axes, (cell, value, weight) => {
    count[cell] += weight;
    squares[cell] += weight * weight;
    mean[cell] += weight * value;
    if (!(value >= min[cell])) min[cell] = value;
    if (!(value <= max[cell])) max[cell] = value;
  });
  for (let i = 0; i < cells; i++) mean[i] = count[i] === 0 ? Number.NaN : mean[i] / count[i];
  forEachSample(samples, axes, (cell, value, weight) => {
    const apart = value - mean[cell];
    drift[cell] += weight * apart;
    variance[cell] += weight * apart * apart;
  });
  for (let i = 0; i < cells; i++) {
    const freedom = count[i] - squares[i] / count[i];
    // One weighted sample leaves a rounding error here, not zero.
    const enough = Math.abs(freedom) > 4 * Number.EPSILON * Math.abs(count[i]);
    // Equal samples leave one too, of either sign.
    const spread = max[i] - min[i] === 0 ? 0 : (variance[i] - drift[i] ** 2 / count[i]) / freedom;
    variance[i] = enough ? spread : Number.NaN;
    if (Number.isFinite(mean[i])) mean[i] += drift[i] / count[i];
  }
  return { count, squares, mean, variance, min, max };
}

/** Whether `x` is several variables, rather than the rows of one plain array. */
function isSeveral(x: unknown, sample: unknown): x is readonly unknown[] {
  if (!Array.isArray(x) || typeof x[0] !== "object" || x[0] === null || isDate(x[0])) return false;
  const depth = (value: unknown): number => {
    if (value instanceof DataArray) return value.dims.length;
    return Array.isArray(value) ? 1 + depth(value[0]) : Number(ArrayBuffer.isView(value));
  };
  return x.some((item) => item instanceof DataArray) || depth(x) > depth(sample);
}

/**
 * Statistics of `sample` in each bin of `x`, or of several variables `[x, y]`: a Dataset of `count` (Σw), `mean`,
 * `variance` (divided by Σw − Σw²/Σw), `min` and `max`. The variances of `mean` are its squared standard errors.
 *
 * @example
 * profile(sst, air, { bins: 12 }).get("mean");
 */
export function profile(
  x: Values | readonly Values[],
  sample: Values,
  options: Omit<HistogramOptions, "density"> | Omit<HistogramddOptions, "density"> = {},
): Dataset {
  checkOptions(options, BINNING_OPTIONS, "profile");
  const several = isSeveral(x, sample);
  const inputs = readInputs(several ? x : [x], options, [sample]);
  const { axes, frame } = layOut(
    inputs,
    several ? specsOf(options as HistogramddOptions, x.length) : [options as HistogramOptions],
    options.flow,
  );
  const { samples } = inputs;
  const { count, squares, mean, variance, min, max } = summarise(samples, axes, sizeOf(frame.shape));
  const [source] = samples.riders;
  const likeSample = (name: string, values: Float64Array, variances?: Float64Array): DataArray => {
    const array = framed(frame, name, values, variances);
    return wrap(array.with(asTimeIf(source, array.variable.withAttrs(inherited(source.attrs) ?? {}))));
  };
  return new Dataset({
    count: wrap(framed(frame, "count", count, samples.weights ? squares : count)),
    mean: likeSample(
      "mean",
      mean,
      variance.map((spread, i) => (spread * squares[i]) / count[i] ** 2),
    ),
    variance: wrap(framed(frame, "variance", variance)),
    min: likeSample("min", min),
    max: likeSample("max", max),
  });
}
