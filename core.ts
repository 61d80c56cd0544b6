// The public API without Arrow, which is slow to load. It is what plot/, fit/, engine/ and cli/ build on.
import "./accessor/register.js";

export { axisOf } from "./accessor/axis-of.js";
export type { BinSelection } from "./accessor/bins/select.js";
export { tag } from "./accessor/bins/tag.js";
export type { DatasetHistAccessor } from "./accessor/dataset-hist.js";
export { type EfficiencyOptions, efficiency } from "./accessor/efficiency.js";
export type { HistAccessor } from "./accessor/hist-accessor.js";
export { type MergeOptions, merge } from "./accessor/merge.js";
export { compare } from "./accessor/statistics/compare.js";
export type { StatisticOptions } from "./accessor/statistics/distribution.js";
export { quantileMap } from "./accessor/statistics/quantile-map.js";
export { significance } from "./accessor/statistics/significance.js";
export type { ReduceOptions, SumOptions } from "./src/array/compute/index.js";
export type { DataArrayJson, DatasetJson } from "./src/array/convert/index.js";
export {
  type Accessors,
  type AnyArray,
  type Attrs,
  align,
  broadcast,
  type Coordinate,
  type CoordinateKind,
  combine,
  concat,
  corr,
  cov,
  DataArray,
  type DataArrayOptions,
  Dataset,
  type DtAccessor,
  type Grouped,
  type GroupedDataset,
  type Keys,
  type LabelIndexer,
  type Positions,
  type Rolling,
  registerAccessor,
  registerCoordinateKind,
  type Weighted,
} from "./src/array/index.js";
export { type SelOptions, type Slice, slice } from "./src/array/select/index.js";
export { type Axis, axis, binnedVariable, binsDim, type EdgeAxis, type LabelAxis } from "./src/axis/index.js";
export { type ErrorCode, onWarning, type Warning, type WarningCode, XhistError } from "./src/base/index.js";
export type { DType, Scalar } from "./src/buffer/index.js";
export { type FillPath, fillPath } from "./src/fill/index.js";
export {
  BIN_RULES,
  type BinRule,
  type Bins,
  digitize,
  type FromCountsOptions,
  fromCounts,
  Histogram,
  type HistogramddOptions,
  type HistogramOptions,
  histogram,
  histogram2d,
  histogramdd,
  profile,
  type Range,
} from "./src/histogram/filling/index.js";
export type { Period } from "./src/time/index.js";
