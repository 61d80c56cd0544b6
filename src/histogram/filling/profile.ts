import { DataArray, type Dataset } from "../../array/index.js";
import { checkOptions, isDate, sizeOf } from "../../base/index.js";
import { fillMoments } from "../../fill/special/index.js";
import { emptyFields, PROFILES } from "../pooling.js";
import { profileDataset } from "../profile-fields.js";
import { BINNING_OPTIONS, type HistogramddOptions, type HistogramOptions, layOut, specsOf } from "./histogram.js";
import type { Values } from "./inputs.js";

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
  const fields = emptyFields(PROFILES, sizeOf(frame.shape));
  if (fields[0].length > 0) fillMoments(samples, axes, fields);
  const attrs = sample instanceof DataArray && sample.name !== undefined ? { sample: sample.name } : undefined;
  return profileDataset(frame, fields, samples.riders[0], samples.weights !== undefined, attrs);
}
