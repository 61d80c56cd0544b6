import type { Storage } from "./dtype.js";
import type { Panel } from "./panels.js";
import type { View } from "./view.js";
import type { Workspace } from "./workspace.js";

/** The functions of simd.ts, once they are in use. Each gives false where it leaves the work to the scalar path. */
export const SIMD: {
  fold?(space: Workspace, data: Storage, mode: number): (panel: Panel) => boolean;
  rollSums?(values: Float64Array, block: number, least: number, mean: boolean, result: Float64Array): boolean;
  combine?(name: string, result: View, operands: readonly View[]): boolean;
} = {};
