// From the bytes of a basket to the values of one variable.

import { checkLimit, MAX_STRINGS, sizeOf } from "../../../../src/base/index.js";
import { allocate, type Slots, type Storage } from "../../../../src/buffer/index.js";
import { bytesOf, dataView, type Numbers } from "../../../codecs/index.js";
import type { Nested } from "../../../conventions/table/index.js";
import { corrupt } from "../../../sources/index.js";
import { COUNTED, Cursor, inMachineOrder } from "../cursor.js";
import type { Basket } from "./basket.js";
import type { Encoding, Extent } from "./encoding.js";
import type { Item } from "./items.js";

/** From this length on, the engine's own copy beats a loop. */
const NATIVE_RUN = 64;
/** The length and the version of a vector, and the number of its items. */
const VECTOR_HEADER = 10;

const misfit = (): Error => corrupt("an entry does not have the bytes of its branch's type");

/** Returns where the copy ends. */
function copyRun(source: Uint8Array, from: number, to: number, target: Uint8Array, at: number): number {
  if (to - from >= NATIVE_RUN) target.set(source.subarray(from, to), at);
  else for (let k = from; k < to; k++) target[at + k - from] = source[k];
  return at + to - from;
}

/** Collects the items of a basket. Plain numbers are copied as bytes, in runs that are as long as can be. */
class Items {
  readonly #item: Item;
  readonly #cursor: Cursor;
  readonly #values: (number | string)[] = [];
  #bytes: Uint8Array | undefined;
  #filled: number = 0;
  #from: number = 0;
  #to: number = 0;

  constructor(item: Item, cursor: Cursor) {
    this.#item = item;
    this.#cursor = cursor;
  }

  add(count: number): void {
    const item = this.#item;
    if (item.read) {
      for (let k = 0; k < count; k++) this.#values.push(item.read(this.#cursor));
      return;
    }
    const at = this.#cursor.skip(count * item.width);
    if (at !== this.#to) {
      this.#copy();
      this.#from = at;
    }
    this.#to = this.#cursor.at;
  }

  #copy(): Uint8Array {
    const { bytes: stored } = this.#cursor;
    this.#bytes ??= new Uint8Array(stored.length);
    this.#filled = copyRun(stored, this.#from, this.#to, this.#bytes, this.#filled);
    return this.#bytes;
  }

  finish(): Storage {
    const item = this.#item;
    if (item.read) {
      const values: Slots & Storage = allocate(item.dtype, this.#values.length);
      for (const [k, value] of this.#values.entries()) values[k] = value;
      return values;
    }
    return inMachineOrder(this.#copy().subarray(0, this.#filled), item.dtype);
  }
}

/** Passes over the length and version of an object, if the entry starts with them. Some texts do, and some do not. */
function skipObjectHeader(cursor: Cursor, end: number): void {
  const { at } = cursor;
  cursor.at = end - at >= 6 && cursor.word() === COUNTED + end - at - 4 ? at + 6 : at;
}

/** The bytes that an entry takes for each count of its counter, or in all if it has none; undefined if they vary. */
export function sizeOfEntry({ item, lists, header, record }: Encoding, count: number): number | undefined {
  if (record) return record.whole[0] + count * record.whole[1];
  const sizes = lists.map((extent) => (extent === "rest" ? count : extent === "stated" ? Number.NaN : extent));
  const size = (item.width ?? Number.NaN) * sizeOf(sizes);
  return header || Number.isNaN(size) ? undefined : size;
}

/**
 * The two usual kinds of list, in a tight loop: a counted array that is all of its entry, and a vector of numbers after its
 * header and its length. Undefined for any other, and for entries that do not fit.
 */
function decodeSimpleLists(
  { item, lists, header, record }: Encoding,
  { entries, bytes, offsets }: Basket,
): Nested | undefined {
  const alone = record === undefined || (record.whole[0] === 0 && record.whole[1] === item.width);
  const skipped = lists[0] === "stated" ? VECTOR_HEADER : lists[0] === "rest" && !header && alone ? 0 : undefined;
  if (item.read || lists.length > 1 || skipped === undefined || offsets === undefined) return undefined;
  const [counts, view, { width }] = [new Int32Array(entries), dataView(bytes), item];
  const items = skipped === 0 ? bytes.slice() : new Uint8Array(bytes.length);
  let filled = 0;
  for (let entry = 0; entry < entries; entry++) {
    const [start, end] = [offsets[entry] + skipped, offsets[entry + 1]];
    counts[entry] = (end - start) / width;
    if (end < start || end > bytes.length || counts[entry] * width !== end - start) return undefined;
    if (skipped === 0) filled = end;
    else if (view.getUint32(start - 4) !== counts[entry]) return undefined;
    else filled = copyRun(bytes, start, end, items, filled);
  }
  return { counts: [counts], items: inMachineOrder(items.subarray(0, filled), item.dtype) };
}

/** The rows of a basket. Without `offsets`, its entries are all of one size. Plain numbers may come in `room`. */
export function decodeEntries(encoding: Encoding, { entries, bytes, offsets }: Basket, room?: Numbers): Nested {
  const { item, lists, header, record } = encoding;
  const packed = lists.length === 0 && !offsets && entries * (item.width ?? Number.NaN) === bytes.length;
  if (packed && !item.read && room) {
    bytesOf(room).set(bytes);
    inMachineOrder(bytesOf(room), item.dtype);
    return { counts: [], items: room };
  }
  const simple = decodeSimpleLists(encoding, { entries, bytes, offsets });
  if (simple) return simple;
  // Each of these bytes may become an element of a JavaScript array.
  if (!packed || item.read) checkLimit(bytes.length, MAX_STRINGS, "bytes in one such basket", "write smaller baskets");
  const cursor = new Cursor(bytes);
  const [items, counts] = [new Items(item, cursor), lists.map((): number[] => [])];
  let end = 0;
  const readList = (depth: number): void => {
    const extent: Extent = lists[depth];
    const innermost = depth === lists.length - 1;
    let count = extent === "stated" ? cursor.word() : extent;
    if (count === "rest" && innermost && item.width) count = Math.floor((end - cursor.at) / item.width);
    if (count === "rest") {
      for (count = 0; cursor.at < end; count++) innermost ? items.add(1) : readList(depth + 1);
    } else if (count > end - cursor.at) throw misfit();
    else if (innermost) items.add(count);
    else for (let k = 0; k < count; k++) readList(depth + 1);
    counts[depth].push(count);
  };
  if (packed) items.add(entries);
  else {
    const size = bytes.length / entries;
    if (!offsets && !(Number.isInteger(size) && size > 0)) throw misfit();
    for (let entry = 0, last = 0; entry < entries; entry++) {
      const start = last;
      last = end = offsets ? offsets[entry + 1] : start + size;
      if (end < start || end > bytes.length) throw misfit();
      cursor.at = start;
      if (record) {
        const count = record.whole[1] && (end - start - record.whole[0]) / record.whole[1];
        if (!Number.isInteger(count) || count < 0 || end - start !== sizeOfEntry(encoding, count)) throw misfit();
        cursor.at += record.before[0] + count * record.before[1];
        end = cursor.at + record.own[0] + count * record.own[1];
      } else if (header === "object") skipObjectHeader(cursor, end);
      else if (header === "flag" && end > start) cursor.skip(1);
      if (lists.length === 0) items.add(1);
      else readList(0);
      if (cursor.at !== end) throw misfit();
    }
  }
  return { counts: counts.map((own) => new Int32Array(own)), items: items.finish() };
}
