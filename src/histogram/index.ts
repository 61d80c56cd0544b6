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
export { checkAddsUp, contentAlong, contentAttrs, contentOf, warnUnlessAddsUp, withContent } from "./contents.js";
export { checkSummable, densitiesOf, lostInOpenBins, massesAlong, massesOf, normalize, openEnded } from "./density.js";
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
export { asTotalOf, histogramRule } from "./operation-rule.js";
export { COUNTS, type Pooling, PROFILES, WEIGHTED_COUNTS } from "./pooling.js";
export {
  fieldsOf,
  isProfileDataset,
  profileDataset,
  stackedFields,
  stackFields,
  unstackedFields,
} from "./profile-fields.js";
export { binPlaces, regroup } from "./regroup.js";
export { type Placement, Total } from "./total.js";
export type { TotalJoin } from "./total-dims.js";
