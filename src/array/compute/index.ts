// Elementwise work and reductions.

export { applyMath, arithmetic } from "./arithmetic.js";
export { constant, operands } from "./elementwise.js";
export { type Loop, loopFor, type Operand } from "./formulas/loops.js";
export { type Formula, OF_ONE, OF_TWO, OF_TWO_EXACTLY } from "./formulas/table.js";
export { logical } from "./logic.js";
export { type LaneFunction, lanesOf, mapLanes, transformLanes } from "./map-lanes.js";
export { checkQuantiles, labelQuantiles } from "./quantiles.js";
export { type ReduceOptions, reduce, type SumOptions } from "./reduce.js";
export { asTimeIf } from "./time-arithmetic.js";
export { where } from "./where.js";
