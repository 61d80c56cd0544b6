// From a value to its bin, and the `_bins` coordinate.

export { Axis, MAX_AUTOMATIC_BINS, NO_FLOW } from "./axis.js";
export { BINS_KIND, unitsDifference } from "./bins-kind.js";
export { boolean, category, checkBinCount, checkRange, integer, type Position, variable } from "./constructors.js";
export { binnedVariable, binsDim, numericAttr, otherAttrs, readBins, withFlowValues, writeBins } from "./coordinate.js";
export { EdgeAxis, toPosition } from "./edge-axis.js";
export { checkEdges, evenlySpaced, type Lattice, latticeEdges } from "./edges.js";
export { categoryType, type Label, LabelAxis } from "./label-axis.js";
export * as axis from "./namespace.js";
export { axisFrom, isCustom, type PlainAxis, plainAxis, settled } from "./plain.js";
export { embedding, union } from "./union.js";
