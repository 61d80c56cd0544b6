// Selecting, reshaping and matching by label.

export type { SelOptions } from "./finder.js";
export { applyResolved, type Resolved, resolveAll } from "./indexers.js";
export { BY_POSITION, indexerValues, type Resolver, type Selection, selectAlong } from "./isel.js";
export { checkSize, match, positionsIn } from "./match.js";
export { type Numbered, reordered, sortedOrder } from "./order.js";
export { squeeze } from "./reshape.js";
export { byLabel, checkSelOptions } from "./sel.js";
export { Slice, type SliceAction, slice } from "./slice.js";
export { take } from "./take.js";
export { within } from "./within.js";
