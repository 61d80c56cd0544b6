// The SIMD paths of reductions, elementwise work and rolling sums.

import { sizeOf } from "../base/index.js";
import { SIMD } from "./accelerated.js";
import { BLOCK, OPERAND_BYTES, PANEL, PANEL_SIZE, RESULT } from "./addresses.js";
import { Blocks } from "./blocks.js";
import { copier } from "./copy.js";
import type { Storage } from "./dtype.js";
import { KERNELS_TEXT } from "./kernels.generated.js";
import type { Panel } from "./panels.js";
import type { View } from "./view.js";
import { Kernels, type Workspace, withWorkspace } from "./workspace.js";

/** What assembly/kernels.ts exports. */
interface ArrayKernels {
  foldPanel(mode: number, wide: boolean, together: boolean, lines: number, count: number): void;
  rollSums(count: number, block: number, least: number, mean: boolean): void;
  combineBlocks(operation: number, wide: boolean, count: number): void;
}

const ARRAY_KERNELS: Kernels<ArrayKernels> = /* @__PURE__ */ new Kernels(KERNELS_TEXT);

/** With fewer values than this, copying them into the workspace does not pay. */
const WORTH_COPYING = 512;

function isFloat(data: unknown): data is Float32Array | Float64Array {
  return data instanceof Float32Array || data instanceof Float64Array;
}

/** A function that reduces each line of a panel with SIMD, or gives false where it cannot or that would not pay. */
function simdFold(space: Workspace, data: Storage, mode: number): (panel: Panel) => boolean {
  const wide = data instanceof Float64Array;
  const kernels = isFloat(data) ? ARRAY_KERNELS.in(space) : undefined;
  if (kernels === undefined) return () => false;
  const copy = copier(new (wide ? Float64Array : Float32Array)(space.buffer, PANEL, PANEL_SIZE), data);
  return ({ count, lines, from, step, gap }) => {
    const together = step[1] === 1;
    if (count * lines < WORTH_COPYING || (together ? count < 8 : gap[1] !== 1 || count < 2)) return false;
    const [rows, run, apart] = together ? [lines, count, gap[1]] : [count, lines, step[1]];
    copy(
      {
        shape: apart === run ? [1, rows * run] : [rows, run],
        strides: [
          [run, 1],
          [apart, 1],
        ],
      },
      0,
      from[1],
    );
    kernels.foldPanel(mode, wide, together, lines, count);
    return true;
  };
}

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
function vectorised(name: string, result: View, operands: readonly View[]): boolean {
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
    const loaded = operands.map(() => "");
    const store = copier(result.data, out);
    const layouts = [result, ...operands].map((view) => ({ view }));
    new Blocks(layouts, result, BLOCK, true).walk(({ shape: { count, copies }, offsets }) => {
      loads.forEach((load, k) => {
        // An operand that is broadcast often has the same block as before.
        const part = `${offsets[k + 1]} ${count}`;
        if (part !== loaded[k]) load(copies[k + 1], 0, offsets[k + 1]);
        loaded[k] = part;
      });
      kernels.combineBlocks(OPERATIONS.indexOf(name), wide, count);
      store(copies[0], offsets[0], 0);
    });
    return true;
  });
}

function rollSums(values: Float64Array, block: number, least: number, mean: boolean, result: Float64Array): boolean {
  if (values.length < WORTH_COPYING || 2 * values.length > PANEL_SIZE) return false;
  return withWorkspace((space) => {
    const [kernels, panel] = [ARRAY_KERNELS.in(space), new Float64Array(space.buffer, PANEL, values.length)];
    if (kernels === undefined) return false;
    panel.set(values);
    kernels.rollSums(result.length, block, least, mean);
    result.set(panel.subarray(0, result.length));
    return true;
  });
}

export function useArrayKernels(): void {
  SIMD.rollSums = rollSums;
  SIMD.fold = simdFold;
  SIMD.combine = vectorised;
}
