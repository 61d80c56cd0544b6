export { byCellEdges } from "./cell-edges.js";
export { type BinRequest, type Bins, checkSuited, grownOver, type Range, startingAxis } from "./choose-axes.js";
export { digitize } from "./digitize.js";
export { fillExtras } from "./extras.js";
export { type FromCountsOptions, fromCounts } from "./from-counts.js";
export { groupSamples, withGroups } from "./groups.js";
export {
  BINNING_OPTIONS,
  type DimsOf,
  type HistogramDims,
  type HistogramddOptions,
  type HistogramOptions,
  histogram,
  histogram2d,
  histogramdd,
  layOut,
  specsOf,
} from "./histogram.js";
export { type Inputs, readInputs, type SampleOptions, type Values } from "./inputs.js";
export { addPart, bytesOfPart, fillPart, type PlainPart } from "./parts.js";
export { profile } from "./profile.js";
export { BIN_RULES, type BinRule } from "./rules.js";
export { Histogram } from "./stream.js";
export {
  type Extent,
  type Finding,
  measure,
  mergeFindings,
  noFindings,
  type Probe,
  type Survey,
  together,
} from "./survey.js";
export { warnIfUneven } from "./uneven-bins.js";
