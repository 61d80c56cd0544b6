import { checkLimit, sizeOf } from "../../src/array/limits.js";
import { stridedView, type View } from "../../src/array/view.js";

const MAX_BOXES = 5_000_000;

/** A part of an N-d array. */
export interface Box {
  readonly start: readonly number[];
  readonly count: readonly number[];
}

/** The largest shape, in whole chunks and grown from the last dim outwards, that has at most so many elements. */
export function blockShape(shape: readonly number[], elements: number, chunks?: readonly number[]): number[] {
  const block = shape.map((size, d) => Math.max(1, Math.min(size, chunks?.[d] ?? 1)));
  for (let d = shape.length - 1; d >= 0; d--) {
    block[d] = Math.max(1, Math.min(shape[d], block[d] * Math.max(1, Math.floor(elements / sizeOf(block)))));
    if (block[d] < shape[d]) break;
  }
  return block;
}

/** The parts that a grid of blocks, laid from the array's origin, cuts a box into; in C order. */
export function* cutBox({ start, count }: Box, block: readonly number[]): Generator<Box> {
  if (count.includes(0)) return;
  const first = start.map((at, d) => Math.floor(at / block[d]));
  const across = start.map((at, d) => Math.ceil((at + count[d]) / block[d]) - first[d]);
  const total = sizeOf(across);
  checkLimit(total, MAX_BOXES, "blocks", "select a part, or ask for larger pieces");
  for (let i = 0; i < total; i++) {
    const box = { start: start.slice(), count: count.slice() };
    for (let d = start.length - 1, rest = i; d >= 0; rest = Math.floor(rest / across[d--])) {
      const from = (first[d] + (rest % across[d])) * block[d];
      box.start[d] = Math.max(from, start[d]);
      box.count[d] = Math.min(from + block[d], start[d] + count[d]) - box.start[d];
    }
    yield box;
  }
}

/** The box that is all of an array. */
export function wholeBox(shape: readonly number[]): Box {
  return { start: shape.map(() => 0), count: shape };
}

/** The part of a view that a box covers, where the view itself starts at `origin`. */
export function partOf({ data, stride, offset }: View, { start, count }: Box, origin?: readonly number[]): View {
  const first = start.reduce((sum, at, d) => sum + (at - (origin?.[d] ?? 0)) * stride[d], offset);
  return stridedView(data, count, stride, first);
}
