import {
  type AnyArray,
  type Attrs,
  Dataset,
  type Labelled,
  type NestedArray,
  unwrap,
  type Variable,
} from "../../../src/array/index.js";
import { binnedVariable } from "../../../src/axis/index.js";
import { checkLimit, list, show, sizeOf, XhistError } from "../../../src/base/index.js";
import { binningOf, variablesOf } from "../../../src/histogram/index.js";
import type { Json } from "../../codecs/index.js";
import { packVariables } from "../../conventions/index.js";
import { annotate } from "./annotations.js";
import { axisTo, keptAxis } from "./axes.js";
import type { UHIAxis, UHIHistogram, UHIProfile } from "./schema.js";
import { forStrictJson } from "./strict-json.js";

/** Any more might not fit into the longest JSON that is read. */
const MAX_CELLS = 2 ** 22;
const PROFILE: readonly string[] = ["count", "mean", "variance"];

function nested(values: Float64Array, [size, ...inner]: readonly number[]): NestedArray<number> {
  if (size === undefined) return values[0];
  if (inner.length === 0) return Array.from(values);
  const step = sizeOf(inner);
  return Array.from({ length: size }, (_, i) => nested(values.subarray(i * step, (i + 1) * step), inner));
}

function arrayOf(variable: Variable): NestedArray<number> {
  return nested(variable.floats(), variable.shape);
}

/** The axes of an array, and a note with the coordinates that are no axis. */
function frameOf(array: Labelled): { axes: UHIAxis[]; coords: Json | undefined } {
  const { dims, shape, size } = array.checkNumeric("a UHI histogram");
  checkLimit(size, MAX_CELLS, "cells in one UHI histogram", "save it as Arrow, NetCDF or Zarr");
  const binned = dims.length > 0 ? variablesOf(array) : [];
  const axes = dims.map((dim, d) => {
    const variable = binnedVariable(dim);
    if (variable === undefined) return keptAxis(dim, shape[d], array.index(dim));
    const { axis, attrs, normalized } = binningOf(array, variable);
    const marked = normalized || array.index(dim)?.attrs.normalized !== undefined;
    return axisTo(axis, variable, marked ? { ...attrs, normalized: Number(normalized) } : attrs);
  });
  const others = [...array.coords].filter(([name]) => !binned.some((variable) => variable === binnedVariable(name)));
  return { axes, coords: packVariables(others) };
}

/** Whether the variances are those of unweighted counts. */
function isCounted(variable: Variable): boolean {
  const variances = variable.variances?.floats();
  return (
    variances !== undefined &&
    variable.floats().every((count, i) => count === variances[i] && Number.isSafeInteger(count) && count >= 0)
  );
}

/** One array as a histogram. Its dims that are not binned become axes of categories. */
export function histogramTo(array: Labelled, datasetAttrs?: Attrs): UHIHistogram {
  const { variable, name } = array;
  const { axes, coords } = frameOf(array);
  const { variances, dtype } = variable;
  const values = arrayOf(variable);
  const notes = {
    coords,
    dtype: dtype !== "float64" && dtype,
    unnamed: name === undefined,
    dataset_attrs: datasetAttrs,
  };
  const storage: UHIHistogram["storage"] =
    variances && !isCounted(variable)
      ? { type: "weighted", values, variances: arrayOf(variances) }
      : { type: variances ? "int" : "double", values };
  return { uhi_schema: 1, ...annotate(variable.attrs, notes, name), axes, storage };
}

/** Whether a Dataset is such as `profile` gives. */
export function isProfile({ dataVars }: Dataset): boolean {
  const dims = new Set(Object.values(dataVars).map((array) => JSON.stringify(array.dims)));
  return dims.size === 1 && PROFILE.every((name) => Object.hasOwn(dataVars, name));
}

export function profileTo(dataset: Dataset): UHIProfile {
  const all = Object.entries(dataset.dataVars).map(([name, array]) => [name, unwrap(array).variable] as const);
  const [count, mean, spread] = PROFILE.map((name) => unwrap(dataset.get(name)).checkNumeric("a UHI histogram"));
  const { axes, coords } = frameOf(unwrap(dataset.get("count")));
  const counts = count.floats();
  const squares = count.variances?.floats() ?? counts;
  // Boost merges means by their weights, which a NaN would spoil: that of an empty bin, and the variance of one entry.
  const filled = (variable: Variable, isUndefined: (i: number) => boolean): NestedArray<number> =>
    nested(
      variable.floats().map((value, i) => (counts[i] === 0 || (Number.isNaN(value) && isUndefined(i)) ? 0 : value)),
      variable.shape,
    );
  const moments = { values: filled(mean, () => false), variances: filled(spread, (i) => counts[i] ** 2 <= squares[i]) };
  const described = all.filter(([name, { attrs }]) => PROFILE.includes(name) && Object.keys(attrs).length > 0);
  const notes = {
    coords,
    variables: packVariables(all.filter(([name]) => !PROFILE.includes(name))),
    variable_attrs: described.length > 0 && Object.fromEntries(described.map(([name, { attrs }]) => [name, attrs])),
  };
  const storage: UHIProfile["storage"] =
    count.variances && !isCounted(count)
      ? {
          type: "weighted_mean",
          sum_of_weights: arrayOf(count),
          sum_of_weights_squared: arrayOf(count.variances),
          ...moments,
        }
      : { type: "mean", counts: arrayOf(count), ...moments };
  return { uhi_schema: 1, ...annotate(dataset.attrs, notes), axes, storage };
}

/**
 * One histogram, or the Dataset that `profile` gives, in UHI's JSON schema, which boost-histogram and hist read. The flow
 * bins that it has are included.
 *
 * @example
 * const text = JSON.stringify(toUHI(histogram(sst, { flow: true })));
 */
export function toUHI(histogram: AnyArray): UHIHistogram;
export function toUHI(profile: Dataset): UHIProfile;
export function toUHI(data: AnyArray | Dataset): UHIHistogram | UHIProfile {
  if (data instanceof Dataset && !isProfile(data)) {
    const names = list(Object.keys(data.dataVars));
    throw new XhistError(
      "INVALID_ARGUMENT",
      `toUHI takes one histogram or a profile, not a Dataset of ${names}; pass one of them`,
    );
  }
  const array = unwrap(data instanceof Dataset ? data.get("count") : data, "the histogram");
  const { dims } = array.variable;
  const kept = dims.find((dim) => binnedVariable(dim) === undefined);
  if (kept !== undefined && dims.some(binnedVariable)) {
    throw new XhistError(
      "INVALID_ARGUMENT",
      `toUHI takes one histogram, but ${array.title} has one for each ${show(kept)}; select one with isel or sel, or use save`,
    );
  }
  return forStrictJson(data instanceof Dataset ? profileTo(data) : histogramTo(array));
}
