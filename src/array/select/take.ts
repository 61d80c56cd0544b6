import { sizeOf } from "../../base/index.js";
import { allocate, packedView, positionsOf, type Slots, type Stored, specialise } from "../../buffer/index.js";
import { nullable } from "../convert/cast.js";
import type { Variable } from "../variable.js";

const takeLoop = specialise(
  (
    target: Slots,
    source: Slots,
    outer: Int32Array,
    picks: Int32Array,
    step: number,
    inner: Int32Array,
    gap: Stored,
  ) => {
    let at = 0;
    for (let i = 0; i < outer.length; i++) {
      for (let j = 0; j < picks.length; j++) {
        const from = outer[i] + picks[j] * step;
        if (picks[j] < 0) for (let k = 0; k < inner.length; k++) target[at++] = gap;
        else for (let k = 0; k < inner.length; k++) target[at++] = source[from + inner[k]];
      }
    }
  },
);

/** Copies the listed positions along `dim`. Position -1 gives a missing value. */
export function take(variable: Variable, dim: string, picks: Int32Array): Variable {
  const source = picks.includes(-1) ? nullable(variable) : variable;
  const d = source.dims.indexOf(dim);
  return source.rearranged(source.dims, ({ data, shape, stride, offset }, dtype) => {
    const sizes = shape.with(d, picks.length);
    const target = allocate(dtype, sizeOf(sizes));
    if (target.length > 0) {
      const outer = positionsOf({ shape: shape.slice(0, d), stride: stride.slice(0, d), offset });
      const inner = positionsOf({ shape: shape.slice(d + 1), stride: stride.slice(d + 1), offset: 0 });
      takeLoop(data, target)(target, data, outer, picks, stride[d], inner, dtype === "string" ? null : Number.NaN);
    }
    return packedView(target, sizes);
  });
}
