import { sizeOf } from "../base/index.js";

/** Where the elements of an N-d array lie in flat storage. An `ndarray` is one. */
export interface Layout {
  readonly shape: readonly number[];
  readonly stride: readonly number[];
  readonly offset: number;
}

/** Nested loops, outermost first, with the step that each of several operands takes in each. */
export interface Loops {
  readonly shape: number[];
  readonly strides: number[][];
}

/** The strides of C order. */
export function packedStrides(shape: readonly number[]): number[] {
  const strides = new Array<number>(shape.length);
  for (let d = shape.length - 1, step = 1; d >= 0; step *= shape[d--]) strides[d] = step;
  return strides;
}

export function isPacked({ shape, stride }: Layout): boolean {
  for (let d = shape.length - 1, step = 1; d >= 0; step *= shape[d--]) {
    if (shape[d] > 1 && stride[d] !== step) return false;
  }
  return true;
}

/** The dims, outermost in memory first. Dims that the operand is broadcast along come before all others. */
export function memoryOrder(stride: readonly number[]): number[] {
  const reach = (d: number): number => Math.abs(stride[d]) || Number.MAX_VALUE;
  const order = stride.map((_, d) => d);
  return order.length < 2 ? order : order.sort((a, b) => reach(b) - reach(a));
}

/** The fewest loops, but at least `least`, that visit the dims in `order`: dims that run on in every operand merge. */
export function planLoops(
  shape: readonly number[],
  strides: readonly (readonly number[])[],
  least: number,
  order?: readonly number[],
): Loops {
  const loops: Loops = { shape: [], strides: strides.map(() => []) };
  for (let i = 0; i < shape.length; i++) {
    const d = order === undefined ? i : order[i];
    if (shape[d] === 1) continue;
    const last = loops.shape.length - 1;
    const merges = last >= 0 && strides.every((stride, k) => loops.strides[k][last] === stride[d] * shape[d]);
    const at = merges ? last : last + 1;
    loops.shape[at] = merges ? loops.shape[last] * shape[d] : shape[d];
    for (let k = 0; k < strides.length; k++) loops.strides[k][at] = strides[k][d];
  }
  while (loops.shape.length < least) {
    loops.shape.unshift(1);
    for (const stride of loops.strides) stride.unshift(0);
  }
  return loops;
}

/** Runs all but the two innermost loops, and gives `visit` the position of each operand at the start of those two. */
export function forEachPanel(loops: Loops, offsets: number[], visit: (offsets: readonly number[]) => void): void {
  const { shape, strides } = loops;
  if (shape.includes(0)) return;
  const run = (d: number): void => {
    if (d === shape.length - 2) {
      visit(offsets);
      return;
    }
    for (let i = 0; i < shape[d]; i++) {
      run(d + 1);
      for (let k = 0; k < offsets.length; k++) offsets[k] += strides[k][d];
    }
    for (let k = 0; k < offsets.length; k++) offsets[k] -= strides[k][d] * shape[d];
  };
  run(0);
}

/** The position of every element of a layout, in C order. */
export function positionsOf(layout: Layout, positions: Int32Array = new Int32Array(sizeOf(layout.shape))): Int32Array {
  const { shape, stride, offset } = layout;
  if (shape.includes(0)) return positions;
  positions[0] = offset;
  for (let d = shape.length - 1, done = 1; d >= 0; done *= shape[d--]) {
    const step = stride[d];
    for (let i = done, end = done * shape[d]; i < end; i++) positions[i] = positions[i - done] + step;
  }
  return positions;
}

/** The positions from `start` on, `count` of them. */
export function upTo(count: number, start: number = 0): Int32Array {
  const positions = new Int32Array(count);
  for (let i = 0; i < count; i++) positions[i] = start + i;
  return positions;
}

/** For each of `size` places, the position that has it among `places`; -1 for none. */
export function inverted(places: Int32Array, size: number): Int32Array {
  const positions = new Int32Array(size).fill(-1);
  for (let i = 0; i < places.length; i++) positions[places[i]] = i;
  return positions;
}
