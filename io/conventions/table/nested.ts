// Rows of lists, as every format gives them.

import { checkLimit, firstAbove, MAX_ELEMENTS } from "../../../src/base/index.js";
import { type DType, upTo } from "../../../src/buffer/index.js";
import { type Cells, joinCells, lookUp, type Nested } from "./columns.js";
import { type Reading, wait } from "./now-or-later.js";

export function sizeOfCells(cells: Cells): number {
  return "codes" in cells ? cells.codes.length : cells.length;
}

export function sliceCells(cells: Cells, start: number, stop: number): Cells {
  if ("codes" in cells) return { ...cells, codes: cells.codes.subarray(start, stop) };
  return Array.isArray(cells) ? cells.slice(start, stop) : cells.subarray(start, stop);
}

/** Where each list starts among the items, and where the last ends. */
export function offsetsOf(counts: ArrayLike<number>): Float64Array {
  const offsets = new Float64Array(counts.length + 1);
  for (let i = 0; i < counts.length; i++) offsets[i + 1] = offsets[i] + counts[i];
  return offsets;
}

/** The positions of the items of lists that start at `starts`, in order. They may overlap, and so be many. */
export function itemsAt(starts: ArrayLike<number>, counts: Int32Array, most: number = MAX_ELEMENTS): Int32Array {
  const total = counts.reduce((sum, count) => sum + count, 0);
  checkLimit(total, Math.min(most, MAX_ELEMENTS), "items of lists", "read it in pieces, as histogramFiles does");
  const positions = new Int32Array(total);
  for (let i = 0, at = 0; i < counts.length; i++) for (let k = 0; k < counts[i]; k++) positions[at++] = starts[i] + k;
  return positions;
}

/** The cells at these positions; a missing value for -1. */
export function takeCells(cells: Cells, picks: Int32Array, dtype: DType): Cells {
  if (Array.isArray(cells)) return { codes: picks, texts: cells };
  if (!("codes" in cells)) return lookUp(cells, picks, dtype);
  const [codes, all] = [new Int32Array(picks.length), cells.codes];
  for (let i = 0; i < codes.length; i++) codes[i] = picks[i] < 0 ? -1 : all[picks[i]];
  return { codes, texts: cells.texts };
}

/** The rows at these positions; for -1 a missing value, or a list without items. */
export function takeRows({ counts, items }: Nested, rows: Int32Array, dtype: DType, most?: number): Nested {
  let picks = rows;
  const taken = counts.map((own) => {
    const offsets = offsetsOf(own);
    const kept = picks.map((pick) => (pick < 0 ? 0 : own[pick]));
    picks = itemsAt(
      picks.map((pick) => offsets[pick]),
      kept,
      most,
    );
    return kept;
  });
  return { counts: taken, items: takeCells(items, picks, dtype) };
}

/** Gives ranges of the rows, each at the cost of its own size. */
export function rangesOf({ counts, items }: Nested): (start: number, stop: number) => Nested {
  const offsets = counts.map(offsetsOf);
  return (start, stop) => {
    let [from, to] = [start, stop];
    const own = counts.map((all, depth) => {
      const part = all.subarray(from, to);
      [from, to] = [offsets[depth][from], offsets[depth][to]];
      return part;
    });
    return { counts: own, items: sliceCells(items, from, to) };
  };
}

function joinCounts(parts: readonly Int32Array[]): Int32Array {
  const offsets = offsetsOf(parts.map(({ length }) => length));
  const joined = new Int32Array(offsets[parts.length]);
  for (const [k, part] of parts.entries()) joined.set(part, offsets[k]);
  return joined;
}

/** Reads lists, `depth` deep, that are stored in blocks of these numbers of rows. */
export function joinLists(
  { dtype, depth }: { readonly dtype: DType; readonly depth: number },
  lengths: readonly number[],
  read: (block: number, start: number, stop: number) => Reading<Nested>,
): (start: number, stop: number) => Reading<Nested> {
  const firsts = offsetsOf(lengths);
  return function* (start, stop) {
    const parts: Nested[] = [];
    for (let block = firstAbove(firsts, start) - 1; firsts[block] < stop; block++) {
      const [from, to] = [Math.max(start, firsts[block]), Math.min(stop, firsts[block + 1])];
      if (to > from) parts.push(yield* read(block, from - firsts[block], to - firsts[block]));
    }
    if (parts.length === 1) return parts[0];
    const sizes = parts.map(({ items }) => sizeOfCells(items));
    const items = yield* joinCells(dtype, sizes, (k) => wait(parts[k].items))(0, offsetsOf(sizes)[sizes.length]);
    return { counts: Array.from(upTo(depth), (level) => joinCounts(parts.map(({ counts }) => counts[level]))), items };
  };
}
