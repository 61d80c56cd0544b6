import { type Attrs, Variable } from "../../../src/array/index.js";
import { checkLimit, firstAbove, MAX_STRINGS, sizeOf, type XhistError } from "../../../src/base/index.js";
import {
  allocate,
  type Box,
  copyInto,
  cutBox,
  type Dictionary,
  type DType,
  packedStrides,
  packedView,
  type Slots,
  type Storage,
  type Stored,
  specialise,
  spellOut,
  stridedView,
  viewOf,
} from "../../../src/buffer/index.js";
import { allocateUnset, type Numbers } from "../../codecs/index.js";
import { corrupt } from "../../sources/index.js";
import type { Room } from "./buffers.js";
import type { Reading } from "./now-or-later.js";

/** One column of a table. Nulls arrive as missing values, in a dtype that can hold them. */
export interface Column {
  readonly dtype: DType;
  readonly attrs?: Attrs;
  /** The timezone that the file gives its dates. */
  readonly zone?: string;
  /** Whether its dates are what a clock shows, in no zone. */
  readonly naive?: boolean;
  /** Whether it gives way when the only variable of a table is looked for. */
  readonly incidental?: boolean;
  /** Set where each row holds a list of this many elements; `read` then counts elements rather than rows. */
  readonly listSize?: number;
  readonly tensor?: Tensor;
  /** The rows in each of its own blocks, where the columns of a table have different ones. */
  readonly blocks?: readonly number[];
  read(start: number, stop: number): Reading<Storage>;
}

/** The dims of the elements of one row, as they are stored, and the order that they are meant to have. */
export interface Tensor {
  readonly dims: readonly string[];
  readonly shape: readonly number[];
  readonly order: readonly number[];
}

/** Rows of lists: the length of each list at each depth, the outermost first, and the innermost items. */
export interface Nested {
  readonly counts: readonly Int32Array[];
  readonly items: Cells;
}

/** A column of lists, or of lists of lists. A null list is an empty one, and a null item a missing value. */
export interface ListColumn extends Omit<Column, "read" | "listSize" | "tensor"> {
  readonly depth: number;
  /** About how many items it has. */
  readonly size: number;
  read(start: number, stop: number): Reading<Nested>;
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
  readonly lists?: ReadonlyMap<string, ListColumn>;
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
  (target: Slots, values: Slots, keys: Int32Array, gap: Stored): boolean => {
    for (let i = 0; i < keys.length; i++) {
      if (keys[i] >= values.length) return false;
      target[i] = keys[i] < 0 ? gap : values[keys[i]];
    }
    return true;
  },
);

/** The value that each key stands for, and a missing one for -1. */
export function lookUp(values: Storage, keys: Int32Array, dtype: DType): Storage {
  const target = allocate(dtype, keys.length);
  if (lookUpLoop(values, target)(target, values, keys, dtype === "string" ? null : Number.NaN)) return target;
  throw unknownKey();
}

export function unknownKey(): XhistError {
  return corrupt("a key is not in its dictionary");
}

/** Rows of a column. Texts that a file gives by their keys stay so until their blocks are joined. */
export type Cells = Storage | Dictionary;

/** Reads rows. It may answer with `room`, which has their dtype and number, and so save a copy. */
export type CellReader = (start: number, stop: number, room?: Numbers) => Reading<Cells>;

export function spelt(cells: Cells): Storage {
  return "codes" in cells ? spellOut(cells, allocateUnset("string", cells.codes.length)) : cells;
}

function shiftCodes(target: Int32Array, codes: Int32Array, by: number): void {
  for (let i = 0; i < codes.length; i++) target[i] = codes[i] < 0 ? -1 : codes[i] + by;
}

function joinDictionaries(parts: readonly Dictionary[], size: number, fresh: Room): Dictionary {
  const codes = fresh("int32", size) as Int32Array;
  const firsts = new Map<Dictionary["texts"], number>();
  let [at, entries] = [0, 0];
  for (const { codes: own, texts } of parts) {
    const first = firsts.get(texts) ?? entries;
    firsts.set(texts, first);
    entries = Math.max(entries, first + texts.length);
    if (first > 0) shiftCodes(codes.subarray(at), own, first);
    else codes.set(own, at);
    at += own.length;
  }
  return { codes, texts: firsts.size === 1 ? parts[0].texts : [...firsts.keys()].flat() };
}

/** Reads cells that are stored in blocks of these lengths. A range within one block is not copied. */
export function joinCells(
  dtype: DType,
  lengths: readonly number[],
  read: (block: number, start: number, stop: number, room?: Numbers) => Reading<Cells>,
  fresh: Room = allocate,
): CellReader {
  let total = 0;
  const ends = Float64Array.from(lengths, (length) => (total += length));
  return function* (start, stop, room) {
    let block = firstAbove(ends, start);
    let joined: Storage | undefined = room;
    const coded: Dictionary[] = [];
    let filled = 0;
    for (let at = start; at < stop; block++) {
      const [first, end] = [ends[block] - lengths[block], Math.min(stop, ends[block])];
      if (end === at) continue;
      const place = Array.isArray(joined) ? undefined : joined?.subarray(at - start, end - start);
      const part = yield* read(block, at - first, end - first, place);
      if (end - at === stop - start) return part === place ? (room ?? part) : part;
      at = end;
      if ("codes" in part && joined === undefined) {
        checkLimit(
          stop - start,
          MAX_STRINGS,
          "elements in one array",
          "select a part, or use histogramFiles from xhist/engine",
        );
        coded.push(part);
        continue;
      }
      // Allocated only now that a block has borne out what the file claims.
      joined ??= fresh(dtype, stop - start);
      for (const values of [...coded.splice(0), part].map(spelt)) {
        if (values !== place)
          copyInto(stridedView(joined, [values.length], [1], filled), packedView(values, [values.length]));
        filled += values.length;
      }
    }
    if (joined && filled !== stop - start) throw corrupt("a column does not have the rows of its table");
    return joined ?? (coded.length > 0 ? joinDictionaries(coded, stop - start, fresh) : allocate(dtype, 0));
  };
}

/** Reads a column that is stored in blocks, as {@link joinCells} does, and spells out its texts. */
export function joinBlocks(...[dtype, lengths, readBlock]: Parameters<typeof joinCells>): Column["read"] {
  const read = joinCells(dtype, lengths, readBlock, allocateUnset);
  return function* (start, stop) {
    return spelt(yield* read(start, stop));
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
