import type { PackedCopier } from "../accelerated.js";
import type { Storage } from "../index.js";
import { WORKSPACES } from "../workspace.js";
import { ARRAY_KERNELS } from "./kernels.js";

/** Copies float32 into float64 that lies in a workspace, twice as fast as a typed array does. */
export function widener(target: Storage, source: Storage): PackedCopier | undefined {
  if (!(target instanceof Float64Array && source instanceof Float32Array)) return undefined;
  const space = WORKSPACES.get(target.buffer);
  const kernels = space && ARRAY_KERNELS.in(space);
  if (kernels === undefined) return undefined;
  const halves = new Float32Array(target.buffer, target.byteOffset, 2 * target.length);
  return (to, from, count) => {
    halves.set(source.subarray(from, from + count), 2 * to + count);
    kernels.widen(target.byteOffset + 8 * to, count);
  };
}
