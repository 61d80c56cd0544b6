// The SIMD paths of reductions, elementwise work, and windows and running sums.

import { SIMD } from "../index.js";
import { combine } from "./elementwise.js";
import { fold } from "./fold.js";
import { rollLanes, rollSums, sumLanes } from "./running.js";
import { widener } from "./widen.js";

export function useArrayKernels(): void {
  Object.assign(SIMD, { combine, fold, rollLanes, rollSums, sumLanes, widener } satisfies Required<typeof SIMD>);
}
