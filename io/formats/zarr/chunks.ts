import { checkLimit, show, sizeOf, XhistError } from "../../../src/base/index.js";
import {
  allocate,
  copyInto,
  cutBox,
  isPacked,
  packedStrides,
  packedView,
  type Region,
  type Slots,
  type Storage,
  stridedView,
  type View,
  viewOf,
} from "../../../src/buffer/index.js";
import {
  allocateUnset,
  bytesOf,
  checkExpansion,
  mostFrom,
  numbersIn,
  swapBytes,
  widthOf,
  withBytesOf,
} from "../../codecs/index.js";
import { type ByteSource, corrupt, type FolderSource, MAX_BYTES, memorySource, pause } from "../../sources/index.js";
import type { ReaderOptions } from "../options.js";
import { decodeBytes } from "./codecs.js";
import type { ElementType } from "./elements.js";
import type { ChunkCoding, Sharding } from "./layout.js";
import type { ZarrArray } from "./metadata.js";

/** Chunks on their way at once, as long as they are no more than so many bytes together. */
const AT_ONCE = 8;
const BYTES_AT_ONCE = 1 << 26;
/** Each takes time to look for, however little is stored. */
const MAX_ABSENT = 500_000;
/** The chunks that may go by while nothing bears out the size of the result. */
const MOST_WAITING = 50_000;
const MAX_TEXT_CHUNK = 1 << 28;
const NOT_IN_SHARD = 2n ** 64n - 1n;

const OFFSETS: ElementType = { dtype: "uint64", width: 8, word: 8, decode: (bytes) => numbersIn(bytes, "uint64") };

/** Is given the part of a chunk that is wanted, and its stored bytes if it has any. They are only lent. */
type Visit = (part: Region, bytes: Uint8Array | undefined, key: string) => Promise<void>;

async function decodeChunk(
  stored: Uint8Array,
  shape: readonly number[],
  type: ElementType,
  coding: ChunkCoding,
  options: ReaderOptions,
  room?: Uint8Array,
): Promise<View> {
  const count = sizeOf(shape);
  const length = type.width === undefined ? undefined : count * type.width;
  checkLimit(length ?? count, MAX_BYTES, "bytes in one chunk", "write the store with smaller chunks");
  checkExpansion(length ?? count, stored.length, options);
  const plain = await decodeBytes(stored, coding.codecs, length ?? MAX_TEXT_CHUNK, room);
  if (plain.length !== (length ?? plain.length)) throw corrupt(`it has ${plain.length} bytes instead of ${length}`);
  const bytes = coding.bigEndian ? plain.slice() : plain;
  if (coding.bigEndian) swapBytes(bytes, type.word);
  const values = type.decode(bytes, count);
  const steps = packedStrides(coding.order.map((d) => shape[d]));
  const stride = shape.map((_, d) => steps[coding.order.indexOf(d)]);
  return stridedView(values, shape, stride, 0);
}

/** The bytes of a part of the result, if a whole chunk lies there just as it is stored. */
function roomIn(place: View, { chunks, type, coding }: ZarrArray): Uint8Array | undefined {
  const { data, offset, shape } = place;
  const alike = type.width === widthOf(type.dtype) && coding.order.every((d, k) => d === k);
  if (Array.isArray(data) || !alike || !isPacked(place) || sizeOf(shape) < sizeOf(chunks)) return undefined;
  return bytesOf(data.subarray(offset, offset + sizeOf(shape)));
}

/** Runs `work` on every item, a few at a time, and stops at the first failure. */
async function eachOf<T>(items: Iterator<T>, atOnce: number, work: (item: T) => Promise<void>): Promise<void> {
  let failure: { readonly error: unknown } | undefined;
  const run = async (): Promise<void> => {
    try {
      for (let next = items.next(); !next.done && !failure; next = items.next()) await work(next.value);
    } catch (error) {
      failure ??= { error };
    }
  };
  await Promise.all(Array.from({ length: atOnce }, run));
  if (failure) throw failure.error;
}

function placesOf({ start }: Region, block: readonly number[]): number[] {
  return start.map((at, d) => Math.floor(at / block[d]));
}

async function visitFile(folder: FolderSource, key: string, part: Region, visit: Visit): Promise<void> {
  // On a web server, which cannot list its folders, to open a file would take a request of its own.
  if (folder.folders === undefined) return visit(part, await folder.get(key), key);
  const file = await folder.open(key);
  if (file === undefined) return visit(part, undefined, key);
  try {
    await withBytesOf(file, 0, file.size, (bytes) => visit(part, bytes, key));
  } finally {
    await file.close();
  }
}

/** A shard that was compressed as a whole has no way in but from the start. */
async function openShard(
  folder: FolderSource,
  key: string,
  { codecs }: Sharding,
  options: ReaderOptions,
): Promise<ByteSource | undefined> {
  if (codecs.length === 0) return folder.open(key);
  const stored = await folder.get(key);
  const most = Math.min(MAX_BYTES, mostFrom(stored?.length ?? 0, options));
  return stored && memorySource(await decodeBytes(stored, codecs, most), folder.name);
}

async function visitShard(
  folder: FolderSource,
  key: string,
  box: Region,
  chunks: readonly number[],
  sharding: Sharding,
  atOnce: number,
  options: ReaderOptions,
  visit: Visit,
): Promise<void> {
  const shard = await openShard(folder, key, sharding, options);
  if (shard === undefined) return visit(box, undefined, key);
  try {
    const grid = [...sharding.shape.map((size, d) => size / chunks[d]), 2];
    const length =
      8 * sizeOf(grid) + 4 * sharding.index.codecs.filter(({ name }) => /^(crc|adler|fletcher)32/.test(name)).length;
    const stored = await shard.read(sharding.indexFirst ? 0 : shard.size - length, length);
    const { data, stride } = await decodeChunk(stored, grid, OFFSETS, sharding.index, options);
    const entries = Array.from(cutBox(box, chunks), (part) => {
      const at = placesOf(part, chunks).reduce((sum, place, d) => sum + (place % grid[d]) * stride[d], 0);
      return { part, offset: data[at], size: data[at + stride[chunks.length]] };
    });
    // In the order of the file, in which a server's ranges merge.
    entries.sort((a, b) => Number(a.offset) - Number(b.offset));
    await eachOf(entries.values(), atOnce, async ({ part, offset, size }) => {
      if (offset === NOT_IN_SHARD) await visit(part, undefined, key);
      else await withBytesOf(shard, Number(offset), Number(size), (bytes) => visit(part, bytes, key));
    });
  } finally {
    await shard.close();
  }
}

/** Reads a box of the array whose files start with `prefix`. */
export async function readBox(
  folder: FolderSource,
  prefix: string,
  array: ZarrArray,
  box: Region,
  options: ReaderOptions,
): Promise<Storage> {
  const { chunks, type, coding, sharding, fill } = array;
  const width = widthOf(type.dtype);
  const atOnce = Math.max(1, Math.min(AT_ONCE, Math.floor(BYTES_AT_ONCE / (sizeOf(chunks) * width))));
  const filler = allocate(type.dtype, 1);
  if (fill !== undefined) (filler as Slots)[0] = fill;
  const repeating = chunks.map(() => 0);
  const total = sizeOf(box.shape) * width;
  const waiting: [Region, View][] = [];
  let [storedBytes, decodedBytes, absent] = [0, 0, 0];
  let target: View | undefined;
  const placeWaiting = (): View => {
    const size = sizeOf(box.shape);
    target ??= packedView(allocateUnset(type.dtype, size), box.shape);
    for (const [part, values] of waiting.splice(0)) copyInto(viewOf(target, part, box.start), values);
    return target;
  };
  const visit: Visit = async (part, bytes, key) => {
    await pause(options.signal);
    if (bytes === undefined) {
      if (fill === undefined) throw corrupt(`the chunk ${show(key)} is missing, and its array has no fill value`);
      if (++absent > MAX_ABSENT && options.maxUnpacked === undefined)
        checkLimit(absent, MAX_ABSENT, "chunks that are not stored", "select a smaller part, or set maxUnpacked");
      waiting.push([part, stridedView(filler, part.shape, repeating, 0)]);
      if (total <= mostFrom(storedBytes, options)) placeWaiting();
      else if (waiting.length > MOST_WAITING) checkExpansion(total, storedBytes, options);
      return;
    }
    storedBytes += bytes.length;
    decodedBytes += sizeOf(part.shape) * width;
    checkExpansion(decodedBytes, storedBytes, options);
    // The result is allocated only once enough chunks have turned up to bear out its size.
    const place = total <= mostFrom(storedBytes, options) ? viewOf(placeWaiting(), part, box.start) : undefined;
    const room = place && roomIn(place, array);
    const chunk = await decodeChunk(place ? bytes : bytes.slice(), chunks, type, coding, options, room).catch(
      (cause: unknown) => {
        throw cause instanceof XhistError ? new XhistError(cause.code, `${cause.message} (in ${show(key)})`) : cause;
      },
    );
    const origin = placesOf(part, chunks).map((place, d) => place * chunks[d]);
    if (room && !Array.isArray(chunk.data) && chunk.data.buffer === room.buffer) return;
    waiting.push([part, viewOf(chunk, part, origin)]);
    if (place) placeWaiting();
  };
  const files = sharding?.shape ?? chunks;
  await eachOf(cutBox(box, files), sharding ? 1 : atOnce, async (part) => {
    const key = prefix + array.key(placesOf(part, files));
    await (sharding
      ? visitShard(folder, key, part, chunks, sharding, atOnce, options, visit)
      : visitFile(folder, key, part, visit));
  });
  checkExpansion(total, storedBytes, options);
  return placeWaiting().data;
}
