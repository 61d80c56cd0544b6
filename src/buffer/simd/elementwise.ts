import { sizeOf } from "../../base/index.js";
import { OPERAND_BYTES, RESULT } from "../addresses.js";
import { BLOCK, Blocks, copier, type View, withWorkspace } from "../index.js";
import { ARRAY_KERNELS, isFloat, WORTH_COPYING } from "./kernels.js";

/**
 * Under the names of `ndarray-ops`. "choose" takes its first operand where its third is true, and else its second.
 * "exp" is for float32 alone.
 */
const OPERATIONS: readonly string[] =
  /* @__PURE__ */
  "add sub mul div sqrt abs neg gt geq lt leq choose exp".split(" ");

/**
 * Does elementwise work on floats with SIMD, into a packed result. It gives false, and does nothing, where it has no
 * kernel or the work is too small. Float32 is computed as such, which rounds as computing it in float64 does.
 */
export function combine(name: string, result: View, operands: readonly View[]): boolean {
  const numbers = operands.slice(0, 2).map(({ data }) => data);
  if (!OPERATIONS.includes(name) || sizeOf(result.shape) < WORTH_COPYING || !numbers.every(isFloat)) return false;
  const wide = [result.data, ...numbers].some((data) => data instanceof Float64Array);
  if (wide && name === "exp") return false;
  return withWorkspace((space) => {
    const kernels = ARRAY_KERNELS.in(space);
    if (kernels === undefined) return false;
    const Floats = wide ? Float64Array : Float32Array;
    const [out, ...buffers] = [result, ...operands].map(
      ({ data }, k) => new (isFloat(data) ? Floats : Uint8Array)(space.buffer, RESULT + k * OPERAND_BYTES, BLOCK),
    );
    const loads = operands.map(({ data }, k) => copier(buffers[k], data));
    const [loaded, operation] = [operands.map(() => -1), OPERATIONS.indexOf(name)];
    const store = copier(result.data, out);
    const layouts = [result, ...operands].map((view) => ({ view }));
    let last = 0;
    new Blocks(layouts, result, BLOCK, true).walk(({ shape: { count, copies }, offsets }) => {
      for (let k = 0; k < loads.length; k++) {
        // An operand that is broadcast often has the same block as before.
        if (offsets[k + 1] !== loaded[k] || count !== last) loads[k](copies[k + 1], 0, offsets[k + 1]);
        loaded[k] = offsets[k + 1];
      }
      last = count;
      kernels.combineBlocks(operation, wide, count);
      store(copies[0], offsets[0], 0);
    });
    return true;
  });
}
