import { sizeOf } from "../../src/array/limits.js";
import type { Variable } from "../../src/array/variable.js";

/** A rectangular part of a grid of cells. */
export interface Box {
  readonly dims: readonly string[];
  readonly start: readonly number[];
  readonly shape: readonly number[];
}

export function wholeBox(dims: readonly string[], shape: readonly number[]): Box {
  return { dims, start: shape.map(() => 0), shape };
}

/** The part of a variable, on the whole grid, that lies in the box. */
export function within(variable: Variable, { dims, start, shape }: Box): Variable {
  return dims.reduce(
    (part, dim, d) => (part.dims.includes(dim) ? part.range(dim, start[d], shape[d]) : part),
    variable,
  );
}

/** Cuts a box into boxes of at most `cells` cells, in C order. */
export function* slabs(box: Box, cells: number): Generator<Box> {
  if (sizeOf(box.shape) <= cells) {
    yield box;
    return;
  }
  const d = box.shape.findIndex((size) => size > 1);
  const step = Math.max(1, Math.floor(cells / sizeOf(box.shape.slice(d + 1))));
  for (let at = 0; at < box.shape[d]; at += step) yield* slabs(section(box, d, at, step), cells);
}

/** At most `count` places of the box along its dim `d`, from its place `at` on. */
export function section({ dims, start, shape }: Box, d: number, at: number, count: number): Box {
  return { dims, start: start.with(d, start[d] + at), shape: shape.with(d, Math.min(count, shape[d] - at)) };
}
