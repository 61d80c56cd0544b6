import { KERNELS_HEX } from "./kernels.generated.js";
import { Kernels } from "./workspace.js";

/** What assembly/kernels.ts exports. */
export interface ArrayKernels {
  foldPanel(mode: number, wide: boolean, together: boolean, lines: number, count: number): void;
  combineBlocks(operation: number, wide: boolean, count: number): void;
}

export const ARRAY_KERNELS: Kernels<ArrayKernels> = new Kernels(KERNELS_HEX);

/** With fewer values than this, copying them into the workspace does not pay. */
export const WORTH_COPYING = 512;
