import { sizeOf } from "../../base/index.js";
import {
  allocate,
  type Layout,
  packedView,
  positionsOf,
  type Slots,
  type Stored,
  specialise,
} from "../../buffer/index.js";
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

/**
 * Copies the elements at some points. `positions` has, for each of some dims, an int32 Variable of where the points lie
 * along it. Those broadcast against each other, and against the dims that the source keeps.
 */
export function takePoints(variable: Variable, positions: ReadonlyMap<string, Variable>): Variable {
  const own = [...positions].filter(([dim]) => variable.dims.includes(dim));
  if (own.length === 0) return variable;
  const sizes = new Map(own.flatMap(([, { dims, shape }]) => dims.map((dim, d) => [dim, shape[d]] as const)));
  const [dims, shape] = [[...sizes.keys()], [...sizes.values()]];
  const places = own.map(([, at]) => at.broadcast(dims, shape).values as Int32Array);
  const source = places.some((at) => at.includes(-1)) ? nullable(variable) : variable;
  const first = source.dims.findIndex((dim) => positions.has(dim) || sizes.has(dim));
  const rest = source.dims.slice(first).filter((dim) => !positions.has(dim) && !sizes.has(dim));
  const result = source.rearranged([...source.dims.slice(0, first), ...dims, ...rest], (view, dtype) => {
    const stepAlong = (dim: string): number => view.stride[source.dims.indexOf(dim)] ?? 0;
    const across = (some: readonly string[]): Layout => ({
      shape: some.map((dim) => source.sizeAlong(dim)),
      stride: some.map(stepAlong),
      offset: 0,
    });
    const [outer, inner] = [across(source.dims.slice(0, first)), across(rest)];
    const target = allocate(dtype, sizeOf([...outer.shape, ...shape, ...inner.shape]));
    if (target.length > 0) {
      const stride = dims.map((dim) => (positions.has(dim) ? 0 : stepAlong(dim)));
      const picks = positionsOf({ shape, stride, offset: view.offset });
      for (const [k, at] of places.entries()) {
        const step = stepAlong(own[k][0]);
        for (let i = 0; i < picks.length; i++) picks[i] += Math.max(0, at[i]) * step;
      }
      for (const at of places) for (let i = 0; i < picks.length; i++) if (at[i] < 0) picks[i] = -1;
      const gap = dtype === "string" ? null : Number.NaN;
      takeLoop(view.data, target)(target, view.data, positionsOf(outer), picks, 1, positionsOf(inner), gap);
    }
    return packedView(target, [...outer.shape, ...shape, ...inner.shape]);
  });
  return result.broadcast([...new Set(source.dims.flatMap((dim) => positions.get(dim)?.dims ?? dim))]);
}
