// The block loop and its kernels.

export { DIRECT_DROP, directSink, fill, findCells, type SampleCells } from "./fill.js";
export type { Samples } from "./samples.js";
export { finiteExtent, forEachValue, forEachWithin } from "./scan.js";
export { type FillPath, fillPath, withFillSpace } from "./space.js";
export { planFill, sweep } from "./sweep.js";
