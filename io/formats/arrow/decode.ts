import { cast } from "../../../src/array/convert/index.js";
import { Variable } from "../../../src/array/index.js";
import { allocate, type DType, type NumberArray, type Slots, type Storage } from "../../../src/buffer/index.js";
import { dataView, decodeUtf8, fromDecimals, widenFloat16 } from "../../codecs/index.js";
import { fromTimestamps, type Reading, unknownKey } from "../../conventions/table/index.js";
import { corrupt } from "../../sources/index.js";
import type { FlatType, IntegerType, Part } from "./types.js";

/** One column of one record batch, in a file or in an `apache-arrow` Table. */
export interface Chunk {
  readonly length: number;
  readonly nullCount: number;
  /** The bit at which its bitmaps start. */
  readonly bitOffset: number;
  /** The items of a list, the fields of a struct, or the ends and the values of runs. */
  readonly children: readonly Chunk[];
  /** The values that its keys stand for. */
  readonly dictionary?: readonly Chunk[];
  /** Exactly these bytes of a buffer. The buffers are in the order of Arrow's format, validity first. */
  bytes(buffer: number, from: number, to: number): Reading<Uint8Array>;
}

const VIEW_BYTES = 16;
const INLINE_BYTES = 12;
const WHOLE: Part = { index: 0, count: 1 };

/** The bytes as elements, with a copy only if they are not aligned. */
function elements(bytes: Uint8Array, dtype: DType, size: number): Storage {
  const { buffer, byteOffset, length } = bytes.byteOffset % size === 0 ? bytes : new Uint8Array(bytes);
  const Typed = allocate(dtype, 0).constructor as new (
    buffer: ArrayBufferLike,
    offset: number,
    length: number,
  ) => Storage;
  return new Typed(buffer, byteOffset, length / size);
}

/** The rows of a buffer of numbers that take `size` bytes each. */
function* readFixed(
  chunk: Chunk,
  dtype: DType,
  { bytes: size, part = WHOLE, buffer = 1 }: { bytes: number; part?: Part; buffer?: number },
  start: number,
  stop: number,
): Reading<Variable> {
  const all = elements(yield* chunk.bytes(buffer, start * size * part.count, stop * size * part.count), dtype, size);
  if (part.count === 1) return Variable.along("", all, dtype);
  return Variable.packed(["", "part"], [stop - start, part.count], all, dtype).pick("part", part.index);
}

/** Offsets, lengths or the ends of runs. */
export function* readIntegers(
  chunk: Chunk,
  buffer: number,
  bytes: number,
  start: number,
  stop: number,
): Reading<Float64Array> {
  const dtype = bytes === 8 ? "int64" : bytes === 4 ? "int32" : "int16";
  return (yield* readFixed(chunk, dtype, { bytes, buffer }, start, stop)).floats();
}

function* readBits(chunk: Chunk, buffer: number, start: number, stop: number): Reading<Uint8Array> {
  const first = chunk.bitOffset + start;
  const bytes = yield* chunk.bytes(buffer, Math.floor(first / 8), Math.ceil((chunk.bitOffset + stop) / 8));
  const bits = new Uint8Array(stop - start);
  for (let i = 0, at = first % 8; i < bits.length; i++, at++) bits[i] = (bytes[at >>> 3] >> (at & 7)) & 1;
  return bits;
}

function* readText(chunk: Chunk, size: 4 | 8, start: number, stop: number, valid?: Uint8Array): Reading<Storage> {
  if (start === stop) return [];
  const offsets = yield* readIntegers(chunk, 1, size, start, stop + 1);
  const [base] = offsets;
  const bytes = yield* chunk.bytes(2, base, offsets[stop - start]);
  const ascii = bytes.length < 2 ** 28 && isAscii(bytes) ? decodeUtf8(bytes) : undefined;
  const texts = new Array<string | null>(stop - start);
  for (let i = 0; i < texts.length; i++) {
    const [from, to] = [offsets[i] - base, offsets[i + 1] - base];
    if (to < from || to > bytes.length) throw corrupt("the offsets of a text column are out of order");
    texts[i] = valid?.[i] === 0 ? null : (ascii?.slice(from, to) ?? decodeUtf8(bytes.subarray(from, to)));
  }
  return texts;
}

function isAscii(bytes: Uint8Array): boolean {
  let all = 0;
  for (let i = 0; i < bytes.length; i++) all |= bytes[i];
  return all < 0x80;
}

function* readViews(chunk: Chunk, start: number, stop: number, valid?: Uint8Array): Reading<Storage> {
  const bytes = yield* chunk.bytes(1, start * VIEW_BYTES, stop * VIEW_BYTES);
  const views = dataView(bytes);
  const word = (i: number, k: number): number => views.getUint32(i * VIEW_BYTES + 4 * k, true);
  const spans = new Map<number, [number, number]>();
  for (let i = 0; i < stop - start; i++) {
    if (valid?.[i] === 0 || word(i, 0) <= INLINE_BYTES) continue;
    const [from, to] = spans.get(word(i, 2)) ?? [Infinity, 0];
    spans.set(word(i, 2), [Math.min(from, word(i, 3)), Math.max(to, word(i, 3) + word(i, 0))]);
  }
  const buffers = new Map<number, { from: number; held: Uint8Array }>();
  for (const [buffer, [from, to]] of spans)
    buffers.set(buffer, { from, held: yield* chunk.bytes(2 + buffer, from, to) });
  // Many views may point at one long text.
  const seen = new Map<string, string>();
  return Array.from({ length: stop - start }, (_, i) => {
    if (valid?.[i] === 0) return null;
    const [length, place] = [word(i, 0), buffers.get(word(i, 2))];
    if (length <= INLINE_BYTES || !place)
      return decodeUtf8(bytes.subarray(i * VIEW_BYTES + 4, i * VIEW_BYTES + 4 + length));
    const [from, key] = [word(i, 3) - place.from, length > 256 ? `${word(i, 2)} ${word(i, 3)} ${length}` : undefined];
    const text = (key && seen.get(key)) ?? decodeUtf8(place.held.subarray(from, from + length));
    if (key) seen.set(key, text);
    return text;
  });
}

/** 0 for each null among the rows; undefined for a chunk without any. */
export function* validityOf(chunk: Chunk, start: number, stop: number): Reading<Uint8Array | undefined> {
  return chunk.nullCount > 0 ? yield* readBits(chunk, 0, start, stop) : undefined;
}

/** The keys of a dictionary with so many entries; -1 for a null. */
export function* readKeys(
  type: IntegerType,
  chunk: Chunk,
  entries: number,
  start: number,
  stop: number,
): Reading<Int32Array> {
  const [stored, valid] = [
    yield* readFixed(chunk, type.dtype, type, start, stop),
    yield* validityOf(chunk, start, stop),
  ];
  const keys = type.bytes === 8 ? stored.floats() : (stored.values as NumberArray);
  const codes = new Int32Array(keys);
  for (let i = 0; i < codes.length; i++) {
    if (valid?.[i] === 0) codes[i] = -1;
    else if (!(keys[i] >= 0 && keys[i] < entries)) throw unknownKey();
  }
  return codes;
}

function* readValues(
  type: FlatType,
  chunk: Chunk,
  dtype: DType,
  start: number,
  stop: number,
  valid?: Uint8Array,
): Reading<Storage> {
  switch (type.kind) {
    case "number":
      return cast(yield* readFixed(chunk, type.dtype, type, start, stop), dtype).values;
    case "bool":
      return cast(Variable.along("", yield* readBits(chunk, 1, start, stop), "bool"), dtype).values;
    case "half":
      return widenFloat16((yield* readFixed(chunk, "uint16", { bytes: 2 }, start, stop)).floats());
    case "decimal":
      return fromDecimals(yield* chunk.bytes(1, type.bytes * start, type.bytes * stop), type.bytes, type.scale);
    case "time": {
      const counts = yield* readFixed(chunk, type.bytes === 4 ? "int32" : "int64", type, start, stop);
      const { values } = counts;
      const milliseconds = Math.round(1000 / type.perSecond);
      return values instanceof BigInt64Array
        ? fromTimestamps(values, type.perSecond, type.instant)
        : counts.floats().map((count) => count * milliseconds);
    }
    case "text":
      return yield* readText(chunk, type.bytes, start, stop, valid);
    case "view":
      return yield* readViews(chunk, start, stop, valid);
    default:
      return new Float64Array(stop - start).fill(Number.NaN);
  }
}

/** Rows `start` to `stop` of a chunk of a flat type, in `dtype`, with missing values for its nulls. */
export function* decodeChunk(
  type: FlatType,
  chunk: Chunk,
  dtype: DType,
  start: number,
  stop: number,
): Reading<Storage> {
  const valid = type.kind === "null" ? undefined : yield* validityOf(chunk, start, stop);
  const values = yield* readValues(type, chunk, dtype, start, stop, valid);
  if (valid === undefined || Array.isArray(values)) return values;
  const borrowed = type.kind === "number" && type.dtype === dtype;
  const own: Slots & Storage = borrowed ? values.slice() : values;
  for (let i = 0; i < valid.length; i++) if (valid[i] === 0) own[i] = Number.NaN;
  return own;
}
