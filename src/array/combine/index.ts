// Several arrays into one.

export { joinVariables } from "./concat.js";
export { fromRecords } from "./from-records.js";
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
export { reviveArray, reviveDataset } from "./revive.js";
