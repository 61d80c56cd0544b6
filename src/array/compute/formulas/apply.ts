import { allocate, BLOCK, Blocks, copier, type DType, type NumberArray } from "../../../buffer/index.js";
import { Variable } from "../../variable.js";
import { loopFor } from "./loops.js";
import type { Formula } from "./table.js";

/** Applies a formula to one, two or three Variables of the same dims and shape, a block at a time. */
export function applyFormula(formula: Formula, dtype: DType, ...operands: Variable[]): Variable {
  const [{ dims, shape, size }] = operands;
  const result = allocate(dtype, size) as NumberArray;
  const buffers = operands.map(() => new Float64Array(Math.min(BLOCK, size)));
  const loads = operands.map(({ view }, k) => copier(buffers[k], view.data));
  const loop = loopFor(formula, result, buffers);
  let done = 0;
  new Blocks(operands, { shape, stride: shape.map(() => 0), offset: 0 }, 1, true).walk(({ shape: block, offsets }) => {
    for (const [k, load] of loads.entries()) load(block.copies[k], 0, offsets[k]);
    loop(formula, result.subarray(done), block.count, buffers[0], buffers[1], buffers[2]);
    done += block.count;
  });
  return Variable.packed(dims, shape, result, dtype);
}
