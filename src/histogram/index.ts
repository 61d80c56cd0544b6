// Making histograms, and adding them up.

export {
  areasOf,
  type Binning,
  binningOf,
  binningsOf,
  newBinning,
  type PartFrame,
  partFrame,
  relabel,
  variablesOf,
  widthsOf,
  withoutFlow,
} from "./binning.js";
export { type BinRequest, type Bins, checkSuited, grownOver, type Range, startingAxis } from "./choose-axes.js";
export { checkSummable, densitiesOf, massesAlong, massesOf, normalize } from "./density.js";
export { binIndices, digitize } from "./digitize.js";
export { type Frame, framed, histogramName, inherited } from "./frame.js";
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
export { readInputs, type SampleOptions, type Values } from "./inputs.js";
export { addPart, bytesOfPart, fillPart, type PlainPart } from "./parts.js";
export { COUNTS, type Pooling, WEIGHTED_COUNTS } from "./pooling.js";
export { profile } from "./profile.js";
export { regroup } from "./regroup.js";
export { BIN_RULES, type BinRule } from "./rules.js";
export { Histogram } from "./stream.js";
export { type Finding, measure, mergeFindings, noFindings, type Probe, type Survey, together } from "./survey.js";
export { type Placement, Total } from "./total.js";
export type { TotalJoin } from "./total-dims.js";
