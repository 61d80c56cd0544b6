import { DataArray, type Dataset } from "../../array/index.js";
import type { Axis } from "../../axis/index.js";
import { checkOptions, isDate, sizeOf } from "../../base/index.js";
import { BLOCK, Blocks, copier } from "../../buffer/index.js";
import { DIRECT_DROP, directSink, planFill, type Samples, sweep, withFillSpace } from "../../fill/index.js";
import { emptyFields, PROFILES } from "../pooling.js";
import { profileDataset } from "../profile-fields.js";
import { BINNING_OPTIONS, type HistogramddOptions, type HistogramOptions, layOut, specsOf } from "./histogram.js";
import type { Values } from "./inputs.js";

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

/** The fields of {@link PROFILES}. The second pass sums distances from the first one's mean, so values far from zero lose nothing. */
function summarise(samples: Samples, axes: readonly Axis[], cells: number): Float64Array[] {
  const fields = emptyFields(PROFILES, cells);
  if (cells === 0) return fields;
  const [count, squares, mean, spread, min, max] = fields;
  const drift = new Float64Array(cells);
  mean.fill(0);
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
    spread[cell] += weight * apart * apart;
  });
  for (let i = 0; i < cells; i++) {
    spread[i] -= drift[i] ** 2 / count[i];
    if (Number.isFinite(mean[i])) mean[i] += drift[i] / count[i];
  }
  return fields;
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
  const specs = several ? specsOf(options as HistogramddOptions, x.length) : [options as HistogramOptions];
  const { inputs, axes, frame } = layOut(several ? x : [x], specs, options, [sample]);
  const { samples } = inputs;
  const fields = summarise(samples, axes, sizeOf(frame.shape));
  return profileDataset(frame, fields, samples.riders[0], samples.weights !== undefined);
}
