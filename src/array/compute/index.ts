// Elementwise work and reductions.

export { applyMath, arithmetic } from "./arithmetic.js";
export { constant, operands } from "./elementwise.js";
export { type LaneFunction, lanesOf, mapLanes, transformLanes } from "./map-lanes.js";
export { checkQuantiles, labelQuantiles } from "./quantiles.js";
export { asTimeIf, cumsum, type ReduceOptions, reduce } from "./reduce.js";
export { where } from "./where.js";
