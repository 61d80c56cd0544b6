// The block loop and its kernels.

export { mapBins } from "./by-bin.js";
export { fill, findCells, type SampleCells } from "./fill.js";
export type { Samples } from "./samples.js";
export { finiteExtent, forEachValue, forEachWithin } from "./scan.js";
export { type FillPath, fillPath } from "./space.js";
