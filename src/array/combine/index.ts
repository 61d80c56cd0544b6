// Several arrays into one.

export { joinVariables } from "./concat.js";
export { alike, combineParts, isTable, jointFrame, type Part } from "./datasets.js";
export { checkDistinctLabels, LabelUnion } from "./label-union.js";
export { type Patch, patchedTogether } from "./patch.js";
export {
  cellsOf,
  checkDistinct,
  distinctLabels,
  gridShape,
  inNaturalOrder,
  scatter,
} from "./pivot.js";
export { findLabels, labelsAlong } from "./reindex.js";
export {
  allowsGaps,
  type CombineOptions,
  checkOneCalendar,
  type Split,
  type Tile,
  Tiling,
  trySplit,
} from "./tiling.js";
export { listedPositions, takenOfEach, type WholeDim, wholeAlong, wholeFrame } from "./whole.js";
