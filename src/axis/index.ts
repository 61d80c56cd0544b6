// From a value to its bin, and the `_bins` coordinate.

export { Axis, checkBinCount, MAX_AUTOMATIC_BINS, NO_FLOW } from "./axis.js";
export { BINS_KIND, unitsDifference } from "./bins-kind.js";
export { boolean, category } from "./categories.js";
export { conformed, movedTo } from "./conform.js";
export { binnedVariable, binsDim, otherAttrs, withFlowValues, writeBins } from "./coordinate.js";
export { EdgeAxis, toPosition } from "./edge-axis.js";
export { checkEdges, evenlySpaced, type Lattice, latticeEdges } from "./edges.js";
export { checkRange, integer, type Position, variableOn } from "./intervals.js";
export { categoryType, type Label, LabelAxis } from "./label-axis.js";
export * as axis from "./namespace.js";
export { axisFrom, isCustom, type PlainAxis, plainAxis, settled } from "./plain.js";
export { numericAttr, readBins } from "./read-bins.js";
export { embedding, union } from "./union.js";
