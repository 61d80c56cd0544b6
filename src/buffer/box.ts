import { checkLimit, sizeOf } from "../base/index.js";
import { stridedView, type View } from "./view.js";

const MAX_BLOCKS = 5_000_000;

/** A rectangular part of a grid of cells. */
export interface Region {
  readonly start: readonly number[];
  readonly shape: readonly number[];
}

/** A region with named dims. */
export interface Box extends Region {
  readonly dims: readonly string[];
}

export function wholeRegion(shape: readonly number[]): Region {
  return { start: shape.map(() => 0), shape };
}

export function wholeBox(dims: readonly string[], shape: readonly number[]): Box {
  return { dims, ...wholeRegion(shape) };
}

/** The part of a view that a region covers, where the view itself starts at `origin`. */
export function viewOf({ data, stride, offset }: View, { start, shape }: Region, origin?: readonly number[]): View {
  const first = start.reduce((sum, at, d) => sum + (at - (origin?.[d] ?? 0)) * stride[d], offset);
  return stridedView(data, shape, stride, first);
}

/** The largest shape, in whole chunks and grown from the last dim outwards, that has at most so many cells. */
export function blockShape(shape: readonly number[], cells: number, chunks?: readonly number[]): number[] {
  const block = shape.map((size, d) => Math.max(1, Math.min(size, chunks?.[d] ?? 1)));
  for (let d = shape.length - 1; d >= 0; d--) {
    block[d] = Math.max(1, Math.min(shape[d], block[d] * Math.max(1, Math.floor(cells / sizeOf(block)))));
    if (block[d] < shape[d]) break;
  }
  return block;
}

/** The parts that blocks of one shape, laid from `origin` or from that of the grid, cut a box into; in C order. */
export function* cutBox<B extends Region>(box: B, block: readonly number[], origin?: readonly number[]): Generator<B> {
  const { start, shape } = box;
  if (shape.includes(0)) return;
  const first = start.map((at, d) => at - ((at - (origin?.[d] ?? 0)) % block[d]));
  const across = start.map((at, d) => Math.ceil((at + shape[d] - first[d]) / block[d]));
  const total = sizeOf(across);
  checkLimit(total, MAX_BLOCKS, "blocks", "select a part, or ask for larger pieces");
  for (let i = 0; i < total; i++) {
    const part = { start: start.slice(), shape: shape.slice() };
    for (let d = start.length - 1, rest = i; d >= 0; rest = Math.floor(rest / across[d--])) {
      const from = first[d] + (rest % across[d]) * block[d];
      part.start[d] = Math.max(from, start[d]);
      part.shape[d] = Math.min(from + block[d], start[d] + shape[d]) - part.start[d];
    }
    yield { ...box, ...part };
  }
}

/** Cuts a box into runs, in C order, of at most `cells` cells. An empty box is one run. */
export function slabs<B extends Region>(box: B, cells: number): Iterable<B> {
  return sizeOf(box.shape) <= cells ? [box] : cutBox(box, blockShape(box.shape, cells), box.start);
}
