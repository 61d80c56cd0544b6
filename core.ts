// The public API without Arrow, which is slow to load. It is what plot/, fit/, engine/ and cli/ build on.
import "./accessor/register.js";

export { axisOf } from "./accessor/axis-of.js";
export type { BinSelection } from "./accessor/bins/select.js";
export { tag } from "./accessor/bins/tag.js";
export { type EfficiencyOptions, efficiency } from "./accessor/efficiency.js";
export type { HistAccessor } from "./accessor/hist-accessor.js";
export { type MergeOptions, merge } from "./accessor/merge.js";
export type { StatisticOptions } from "./accessor/statistics/distribution.js";
export { significance } from "./accessor/statistics/significance.js";
export { align, broadcast, concat } from "./src/array/array-functions.js";
export type { ReduceOptions } from "./src/array/compute/reduce.js";
export {
  type Coordinate,
  type CoordinateKind,
  type Positions,
  registerCoordinateKind,
} from "./src/array/coordinate-kind.js";
export { type Accessors, DataArray, registerAccessor } from "./src/array/data-array.js";
export { Dataset } from "./src/array/dataset.js";
export type { Grouped, Rolling, Weighted } from "./src/array/grouped.js";
export type { SelOptions } from "./src/array/select/sel.js";
export { type Slice, slice } from "./src/array/select/slice.js";
export type { AnyArray, DataArrayOptions, LabelIndexer } from "./src/array/types.js";
export type { Attrs } from "./src/array/variable.js";
export type { Axis } from "./src/axis/axis.js";
export { binnedVariable, binsDim } from "./src/axis/coordinate.js";
export type { EdgeAxis } from "./src/axis/edge-axis.js";
export type { LabelAxis } from "./src/axis/label-axis.js";
export * as axis from "./src/axis/namespace.js";
export { type ErrorCode, XhistError } from "./src/base/error.js";
export type { DType, Scalar } from "./src/buffer/dtype.js";
export { type FillPath, fillPath } from "./src/buffer/workspace.js";
export type { Bins, Range } from "./src/histogram/choose-axes.js";
export { digitize } from "./src/histogram/digitize.js";
export {
  type HistogramddOptions,
  type HistogramOptions,
  histogram,
  histogram2d,
  histogramdd,
} from "./src/histogram/histogram.js";
export { profile } from "./src/histogram/profile.js";
export { BIN_RULES, type BinRule } from "./src/histogram/rules.js";
export { Histogram } from "./src/histogram/stream.js";
export type { Period } from "./src/time/dates.js";
