import { Kernels } from "../index.js";
import { KERNELS_TEXT } from "./kernels.generated.js";

/** What assembly/kernels.ts exports. */
export interface ArrayKernels {
  foldPanel(mode: number, wide: boolean, together: boolean, lines: number, count: number, goesOn: boolean): void;
  combineBlocks(operation: number, wide: boolean, count: number): void;
  widen(to: number, count: number): void;
  rollSums(count: number, block: number, least: number, mean: boolean): void;
  rollRows(kind: number, lanes: number, pitch: number, rows: number, block: number, least: number, ddof: number): void;
  sumRows(lanes: number, pitch: number, rows: number, goesOn: boolean, skipna: boolean): void;
}

export const ARRAY_KERNELS: Kernels<ArrayKernels> = /* @__PURE__ */ new Kernels(KERNELS_TEXT);

/** With fewer values than this, copying them into the workspace does not pay. */
export const WORTH_COPYING = 512;

export function isFloat(data: unknown): data is Float32Array | Float64Array {
  return data instanceof Float32Array || data instanceof Float64Array;
}
