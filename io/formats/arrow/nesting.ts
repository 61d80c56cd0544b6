// Reading one leaf of a column, through the structs, lists, dictionaries and runs that it is in.

import { checkLimit, firstAbove } from "../../../src/base/index.js";
import { type DType, upTo } from "../../../src/buffer/index.js";
import { itemsAt, joinLists, type Nested, type Reading, takeRows } from "../../conventions/table/index.js";
import { corrupt } from "../../sources/index.js";
import { type Chunk, decodeChunk, readIntegers, readKeys, validityOf } from "./decode.js";
import type { FlatType, IntegerType, ListType } from "./types.js";

/** Reads rows of a chunk. */
export type LeafReader = (chunk: Chunk, start: number, stop: number) => Reading<Nested>;

/** What the readers of one leaf share. `most` is the number of values that a read may make of few bytes. */
export interface LeafContext {
  readonly dtype: DType;
  readonly most: number;
}

function checkUnstored(count: number, { most }: LeafContext): void {
  checkLimit(count, most, "values that take no space", "read it in pieces, as histogramFiles does");
}

export function flatReader(type: FlatType, context: LeafContext): LeafReader {
  return function* (chunk, start, stop) {
    if (type.kind === "null") checkUnstored(stop - start, context);
    return { counts: [], items: yield* decodeChunk(type, chunk, context.dtype, start, stop) };
  };
}

function* readChild(inner: LeafReader, child: Chunk | undefined, start: number, stop: number): Reading<Nested> {
  if (!child || !(start >= 0 && start <= stop && stop <= child.length))
    throw corrupt("a column points outside its items");
  return yield* inner(child, start, stop);
}

export function fieldReader(field: number, inner: LeafReader, { dtype }: LeafContext): LeafReader {
  return function* (chunk, start, stop) {
    const rows = yield* readChild(inner, chunk.children[field], start, stop);
    const valid = yield* validityOf(chunk, start, stop);
    const picks = valid && upTo(valid.length).map((row) => (valid[row] === 0 ? -1 : row));
    return picks ? takeRows(rows, picks, dtype) : rows;
  };
}

/** Where each list starts, and its length. */
function* extentsOf(
  { layout, bytes, size }: ListType,
  chunk: Chunk,
  start: number,
  stop: number,
): Reading<Float64Array[]> {
  if (layout === "fixed") {
    const sizes = new Float64Array(stop - start).fill(size);
    return [sizes.map((_, row) => (start + row) * size), sizes];
  }
  const offsets = yield* readIntegers(chunk, 1, bytes, start, layout === "views" ? stop : stop + 1);
  if (layout === "views") return [offsets, yield* readIntegers(chunk, 2, bytes, start, stop)];
  return [offsets, offsets.subarray(1).map((end, row) => end - offsets[row])];
}

export function listReader(type: ListType, inner: LeafReader, context: LeafContext): LeafReader {
  return function* (chunk, start, stop) {
    if (type.layout === "fixed") checkUnstored(stop - start, context);
    const [starts, sizes] = start < stop ? yield* extentsOf(type, chunk, start, stop) : [[], []];
    const valid = yield* validityOf(chunk, start, stop);
    const counts = new Int32Array(stop - start);
    let [first, end, inOrder] = [Infinity, 0, true];
    for (let row = 0; row < counts.length; row++) {
      if (valid?.[row] === 0 || sizes[row] === 0) continue;
      counts[row] = sizes[row];
      if (counts[row] !== sizes[row] || counts[row] < 0) throw corrupt("a list has an impossible length");
      inOrder &&= first === Infinity || starts[row] === end;
      [first, end] = [Math.min(first, starts[row]), Math.max(end, starts[row] + counts[row])];
    }
    const spanned = yield* readChild(inner, chunk.children[0], Math.min(first, end), end);
    const picks = inOrder
      ? undefined
      : itemsAt(
          Array.from(starts, (at) => at - first),
          counts,
          context.most,
        );
    const items = picks ? takeRows(spanned, picks, context.dtype, context.most) : spanned;
    return { counts: [counts, ...items.counts], items: items.items };
  };
}

/** Each dictionary is decoded once. */
export function dictionaryReader(
  keys: IntegerType,
  depth: number,
  inner: LeafReader,
  context: LeafContext,
): LeafReader {
  const { dtype, most } = context;
  const decoded = new WeakMap<readonly Chunk[], { entries: number; values: Nested }>();
  function* decode(chunks: readonly Chunk[]): Reading<{ entries: number; values: Nested }> {
    const lengths = chunks.map(({ length }) => length);
    const entries = lengths.reduce((sum, length) => sum + length, 0);
    const read = joinLists({ dtype, depth }, lengths, (block, from, to) => inner(chunks[block], from, to));
    return { entries, values: yield* read(0, entries) };
  }
  return function* (chunk, start, stop) {
    const { dictionary = [] } = chunk;
    const known = decoded.get(dictionary) ?? (yield* decode(dictionary));
    decoded.set(dictionary, known);
    const picks = yield* readKeys(keys, chunk, known.entries, start, stop);
    return takeRows(known.values, picks, dtype, most);
  };
}

export function runsReader(ends: IntegerType, inner: LeafReader, context: LeafContext): LeafReader {
  const decoded = new WeakMap<Chunk, Float64Array>();
  function* decode(own: Chunk): Reading<Float64Array> {
    const all = yield* readIntegers(own, 1, ends.bytes, 0, own.length);
    if (all.some((end, run) => !(end > (all[run - 1] ?? 0)))) throw corrupt("the ends of its runs do not rise");
    return all;
  }
  return function* (chunk, start, stop) {
    const runEnds = decoded.get(chunk) ?? (yield* decode(chunk.children[0]));
    decoded.set(chunk, runEnds);
    if (start === stop) return yield* readChild(inner, chunk.children[1], 0, 0);
    const [first, last] = [firstAbove(runEnds, start), firstAbove(runEnds, stop - 1)];
    if (last === runEnds.length) throw corrupt("a column is longer than its runs");
    const values = yield* readChild(inner, chunk.children[1], first, last + 1);
    checkUnstored(stop - start, context);
    const picks = new Int32Array(stop - start);
    for (let run = first; run < last; run++)
      picks.fill(run + 1 - first, runEnds[run] - start, runEnds[run + 1] - start);
    return takeRows(values, picks, context.dtype, context.most);
  };
}
