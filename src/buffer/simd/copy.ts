import type { PackedCopier } from "../accelerated.js";
import type { NumberArray } from "../index.js";
import { WORKSPACES } from "../workspace.js";
import { ARRAY_KERNELS } from "./kernels.js";

/** A longer copy would write past the cache, which holds the fresh page that the system has just zeroed. */
const PIECE_BYTES = 2 ** 19;

/** Copies float32 into float64 that lies in a workspace, twice as fast as a typed array does. */
function widener(target: Float64Array, source: Float32Array): PackedCopier | undefined {
  const space = WORKSPACES.get(target.buffer);
  const kernels = space && ARRAY_KERNELS.in(space);
  if (kernels === undefined) return undefined;
  const halves = new Float32Array(target.buffer, target.byteOffset, 2 * target.length);
  return (to, from, count) => {
    halves.set(source.subarray(from, from + count), 2 * to + count);
    kernels.widen(target.byteOffset + 8 * to, count);
  };
}

/** A quicker way to copy runs than the typed array's own, if there is one. */
export function packedCopier(target: NumberArray, source: NumberArray): PackedCopier | undefined {
  if (target instanceof Float64Array && source instanceof Float32Array) return widener(target, source);
  if (Math.min(target.byteLength, source.byteLength) <= PIECE_BYTES) return undefined;
  const most = PIECE_BYTES / target.BYTES_PER_ELEMENT;
  return (to, from, count) => {
    for (let done = 0; done < count; done += most)
      target.set(source.subarray(from + done, from + Math.min(count, done + most)), to + done);
  };
}
