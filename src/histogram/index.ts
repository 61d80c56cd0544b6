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
export { checkAddsUp, contentAlong, contentAttrs, contentOf, warnUnlessAddsUp, withContent } from "./contents.js";
export { checkSummable, densitiesOf, lostInOpenBins, massesAlong, massesOf, normalize, openEnded } from "./density.js";
export { binIndices, digitize } from "./digitize.js";
export {
  areCounts,
  asExact,
  countsOf,
  hasBins,
  knownErrors,
  variancesOf,
  withErrors,
  withLostErrors,
  withStatedErrors,
} from "./errors.js";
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
export { asTotalOf, histogramRule } from "./operation-rule.js";
export { addPart, bytesOfPart, fillPart, type PlainPart } from "./parts.js";
export { COUNTS, type Pooling, PROFILES, WEIGHTED_COUNTS } from "./pooling.js";
export { profile } from "./profile.js";
export { fieldsOf, isProfileDataset, stackedFields, stackFields, unstackedFields } from "./profile-fields.js";
export { binPlaces, regroup } from "./regroup.js";
export { BIN_RULES, type BinRule } from "./rules.js";
export { Histogram } from "./stream.js";
export { type Finding, measure, mergeFindings, noFindings, type Probe, type Survey, together } from "./survey.js";
export { type Placement, Total } from "./total.js";
export type { TotalJoin } from "./total-dims.js";
