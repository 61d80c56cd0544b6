// Making histograms, and adding them up.

export {
  areasOf,
  type Binning,
  binningOf,
  binningsOf,
  relabel,
  variablesOf,
  widthsOf,
  withoutFlow,
} from "./binning.js";
export { type Bins, checkSuited, chooseAxis, type Range } from "./choose-axes.js";
export { checkSummable, densitiesOf, massesAlong, massesOf, normalize } from "./density.js";
export { binIndices, digitize } from "./digitize.js";
export { binnedFrame, checkCells, type Frame, framed, histogramName, inherited } from "./frame.js";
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
export { profile } from "./profile.js";
export { regroup } from "./regroup.js";
export { BIN_RULES, type BinRule, ruleLattice } from "./rules.js";
export { Histogram } from "./stream.js";
