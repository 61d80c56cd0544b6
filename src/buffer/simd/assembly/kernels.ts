// AssemblyScript: the SIMD kernels of reductions and elementwise work, on the buffers of ../../addresses.ts.
// Vector loops run a little past their count: the buffers have room, and nothing reads what they make there.

export { combineBlocks } from "./elementwise";
export { foldPanel } from "./fold";
export { rollRows, rollSums, sumRows } from "./running";
export { widen } from "./widen";
