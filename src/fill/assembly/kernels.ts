// AssemblyScript: the SIMD kernels of a fill. They work on the buffers of ../addresses.ts, and on at least one sample.
// Vector loops run a little past `count`: the buffers have room, and nothing reads what they make there.
// Loops test at their end, since V8 moves constants out of no other kind.

export { addCounts, addWeights, applyMask, keepWithin, widenExtent } from "./accumulate";
export { placeEven } from "./even";
export { followGuide, linearSlots, logSlots } from "./guided";
export { getCounted, placeInResult, setTarget } from "./target";
export { placeFloors, placeIntegers, placePacked, widenShorts } from "./whole";
