// Selecting, reshaping and matching by label.

export { matchMasks } from "./indexers.js";
export { indexerValues, resolveIndexer, type Selection, selectAll, selectAlong } from "./isel.js";
export { checkSize, match, positionsIn } from "./match.js";
export { checkSelOptions, resolveLabels, type SelOptions } from "./sel.js";
export { Slice, type SliceAction, slice } from "./slice.js";
export { take } from "./take.js";
export { within } from "./within.js";
