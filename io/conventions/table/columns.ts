import { type Attrs, Variable } from "../../../src/array/index.js";
import { sizeOf } from "../../../src/base/index.js";
import {
  allocate,
  type Box,
  copyInto,
  cutBox,
  type DType,
  type NumberArray,
  packedStrides,
  packedView,
  type Slots,
  type Storage,
  type Stored,
  specialise,
  stridedView,
  viewOf,
} from "../../../src/buffer/index.js";
import { corrupt } from "../../sources/index.js";
import type { Reading } from "./now-or-later.js";

/** One column of a table. Nulls arrive as missing values, in a dtype that can hold them. */
export interface Column {
  readonly dtype: DType;
  readonly attrs?: Attrs;
  /** Set where each row holds a list of this many elements; `read` then counts elements rather than rows. */
  readonly listSize?: number;
  read(start: number, stop: number): Reading<Storage>;
}

/** An open table of any format. */
export interface Table {
  /** How a message names it. */
  readonly name: string;
  /** The text under its `xhist` key. */
  readonly metadata: string | undefined;
  readonly rows: number;
  /** The number of rows in each record batch or row group. */
  readonly blocks: readonly number[];
  /** Whether a part of a block can be read without decoding the rest. */
  readonly divisible: boolean;
  readonly columns: ReadonlyMap<string, Column>;
  /** The types of the columns that no dtype can hold, by name. */
  readonly unread: ReadonlyMap<string, string>;
}

/** The most rows that one step of a scan holds: few enough to stay in the processor's cache. */
export const SCAN_ROWS = 2 ** 18;

/** Gives out names, each once: a second "x" becomes "x_2". */
export function uniqueNames(): (wanted: string) => string {
  const counts = new Map<string, number>();
  return (wanted) => {
    let [name, count] = [wanted, counts.get(wanted) ?? 1];
    while (counts.has(name)) name = `${wanted}_${++count}`;
    counts.set(wanted, count).set(name, counts.get(name) ?? 1);
    return name;
  };
}

const lookUpLoop = /* @__PURE__ */ specialise(
  (target: Slots, values: Slots, keys: NumberArray, valid: NumberArray | undefined, gap: Stored): boolean => {
    for (let i = 0; i < keys.length; i++) {
      if (valid !== undefined && valid[i] === 0) target[i] = gap;
      else if (keys[i] >= 0 && keys[i] < values.length) target[i] = values[keys[i]];
      else return false;
    }
    return true;
  },
);

/** The value that each key stands for, and a missing one where `valid` is 0. */
export function lookUp(values: Storage, keys: NumberArray, dtype: DType, valid?: NumberArray): Storage {
  const target = allocate(dtype, keys.length);
  if (lookUpLoop(keys, target)(target, values, keys, valid, dtype === "string" ? null : Number.NaN)) return target;
  throw corrupt("a key is not in its dictionary");
}

/** Reads a column that is stored in blocks of these lengths. A range within one block is not copied. */
export function joinBlocks(
  dtype: DType,
  lengths: readonly number[],
  read: (block: number, start: number, stop: number) => Reading<Storage>,
): Column["read"] {
  let total = 0;
  const ends = lengths.map((length) => (total += length));
  return function* (start, stop) {
    let [block, high] = [0, ends.length];
    while (block < high) {
      const middle = (block + high) >>> 1;
      if (ends[middle] <= start) block = middle + 1;
      else high = middle;
    }
    let joined: Storage | undefined;
    for (let at = start; at < stop; block++) {
      const [first, end] = [ends[block] - lengths[block], Math.min(stop, ends[block])];
      if (end === at) continue;
      const part = yield* read(block, at - first, end - first);
      if (part.length === stop - start) return part;
      joined ??= allocate(dtype, stop - start);
      copyInto(stridedView(joined, [part.length], [1], at - start), packedView(part, [part.length]));
      at = end;
    }
    return joined ?? allocate(dtype, 0);
  };
}

/** Reads a box of the cells that a column holds in the C order of `grid`, and skips long gaps between them. */
export function* readBox(column: Column, grid: readonly number[], box: Box): Reading<Variable> {
  const { dims, shape } = box;
  const strides = packedStrides(grid);
  const first = (part: Box): number => part.start.reduce((row, at, d) => row + at * strides[d], 0);
  const span = (part: Box): number => part.shape.reduce((rows, size, d) => rows + (size - 1) * strides[d], 1);
  const size = sizeOf(shape);
  if (size > 0 && span(box) === size) {
    return Variable.packed(dims, shape, yield* column.read(first(box), first(box) + size), column.dtype);
  }
  const result = Variable.packed(dims, shape, allocate(column.dtype, size), column.dtype);
  function* gather(part: Box): Reading<void> {
    if (span(part) <= SCAN_ROWS) {
      const rows = yield* column.read(first(part), first(part) + span(part));
      copyInto(viewOf(result.view, part, box.start), stridedView(rows, part.shape, strides, 0));
      return;
    }
    const d = part.shape.findIndex((count) => count > 1);
    const block = part.shape.with(d, Math.max(1, Math.floor(SCAN_ROWS / strides[d])));
    for (const section of cutBox(part, block, part.start)) yield* gather(section);
  }
  if (size > 0) yield* gather(box);
  return result;
}
