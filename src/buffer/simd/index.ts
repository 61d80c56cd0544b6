// The SIMD paths of copies, reductions, elementwise work, and windows and running sums.

import { SIMD } from "../index.js";
import { packedCopier } from "./copy.js";
import { combine } from "./elementwise.js";
import { fold } from "./fold.js";
import { rollLanes, rollSums, sumLanes } from "./running.js";

export function useArrayKernels(): void {
  Object.assign(SIMD, { combine, fold, rollLanes, rollSums, sumLanes, packedCopier } satisfies Required<typeof SIMD>);
}
