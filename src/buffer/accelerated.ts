import type { NumberArray, Storage } from "./dtype.js";
import type { Panel } from "./panels.js";
import type { View } from "./view.js";
import type { Workspace } from "./workspace.js";

/** Copies elements that lie together on both sides. */
export type PackedCopier = (to: number, from: number, count: number) => void;

/** A reduction of windows of `block` values, of which `behind` come before their own, and `least` must be present. */
export type Windows = [kind: string, block: number, behind: number, least: number, ddof: number];

/** The functions of simd/, once they are in use. Each gives false or nothing where it leaves the work to the scalar path. */
export const SIMD: {
  fold?(space: Workspace, data: Storage, mode: number): (panel: Panel) => boolean;
  rollSums?(values: Float64Array, block: number, least: number, mean: boolean, result: Float64Array): boolean;
  /** These take the lanes along dim `d`. */
  rollLanes?(view: View, d: number, ...windows: Windows): Float64Array | false;
  sumLanes?(view: View, d: number, skipna: boolean): Float64Array | false;
  packedCopier?(target: NumberArray, source: NumberArray): PackedCopier | undefined;
  combine?(name: string, result: View, operands: readonly View[]): boolean;
} = {};
