import { show, XhistError } from "../../../src/base/index.js";
import { decodeBlosc, decodeInKernel, unshuffle } from "../../codecs/chunks/index.js";
import { CRC32, CRC32C, crc, decompressLz4Block, zstdBounds } from "../../codecs/compression/index.js";
import { dataView, inflate } from "../../codecs/index.js";
import { corrupt, loading } from "../../sources/index.js";
import { filterNamed } from "./filters.js";

/** A codec and its settings, in either version of Zarr. */
export interface CodecSpec {
  readonly name: string;
  readonly settings: Readonly<Record<string, unknown>>;
}

/** Undoes one codec. It refuses to give more than `limit` bytes, leaves `bytes` as they are, and may answer in `room`. */
type Decoder = (
  bytes: Uint8Array,
  limit: number,
  settings: CodecSpec["settings"],
  room: Uint8Array | undefined,
) => Promise<Uint8Array> | Uint8Array;

function uint32(bytes: Uint8Array, at: number): number {
  return at >= 0 && at + 4 <= bytes.length ? dataView(bytes).getUint32(at, true) : Number.NaN;
}

function checkSize(stated: number, limit: number): void {
  if (!(stated <= limit)) throw corrupt("a chunk is cut off, or claims more bytes than its shape holds");
}

/** Two running sums, of the bytes for Adler and of their big-endian pairs for HDF5's Fletcher. */
function runningSums(bytes: Uint8Array, step: 1 | 2): number {
  const modulus = step === 1 ? 65_521 : 65_535;
  let [low, high] = [step === 1 ? 1 : 0, 0];
  for (let i = 0; i < bytes.length; i += step) {
    low += step === 1 ? bytes[i] : 256 * bytes[i] + (bytes[i + 1] ?? 0);
    // Fletcher's sums carry around, and so are never 0 again.
    if (low >= modulus + step - 1) low -= modulus;
    high += low;
    if (high >= modulus + step - 1) high -= modulus;
  }
  return 65_536 * high + low;
}

function checksummed(sum: (body: Uint8Array) => number, usualPlace: string): Decoder {
  return (bytes, _, { location = usualPlace }) => {
    const [body, at] = location === "start" ? [bytes.subarray(4), 0] : [bytes.subarray(0, -4), bytes.length - 4];
    if (sum(body) !== uint32(bytes, at)) throw corrupt("a chunk does not match its checksum");
    return body;
  };
}

function fitting(room: Uint8Array | undefined, length: number): Uint8Array | undefined {
  return room?.length === length ? room : undefined;
}

const DECODERS: ReadonlyMap<string, Decoder> = new Map<string, Decoder>([
  [
    "blosc",
    async (bytes, limit, _, room) => {
      // The library believes the header, and would read past the end of a chunk that is cut off.
      checkSize(uint32(bytes, 12), bytes.length);
      checkSize(uint32(bytes, 4), limit);
      const decoded = decodeBlosc(bytes, fitting(room, uint32(bytes, 4)));
      return (
        decoded ??
        (await loading("blosc", () => import("numcodecs/blosc"))).default.fromConfig({ id: "blosc" }).decode(bytes)
      );
    },
  ],
  [
    "zstd",
    async (bytes, limit, _, room) => {
      const [least, most] = zstdBounds(bytes);
      checkSize(least, limit);
      const decoded = least === most ? decodeInKernel("zstd", bytes, least, fitting(room, least)) : undefined;
      return (
        decoded ??
        (await loading("zstd", () => import("numcodecs/zstd"))).default.fromConfig({ id: "zstd" }).decode(bytes)
      );
    },
  ],
  [
    "lz4",
    (bytes, limit, _, room) => {
      const [length, block] = [uint32(bytes, 0), bytes.subarray(4)];
      checkSize(length, limit);
      return decodeInKernel("lz4", block, length, fitting(room, length)) ?? decompressLz4Block(block, length);
    },
  ],
  ["gzip", (bytes, limit) => inflate(bytes, "gzip", limit)],
  ["zlib", (bytes, limit) => inflate(bytes, "deflate", limit)],
  [
    "shuffle",
    (bytes, _, { elementsize = 4 }, room) => {
      const width = Math.max(1, Number(elementsize));
      if (!Number.isInteger(width) || bytes.length % width !== 0)
        throw corrupt("a shuffled chunk has a broken element");
      return unshuffle(bytes, width, fitting(room, bytes.length) ?? new Uint8Array(bytes.length));
    },
  ],
  ["crc32c", checksummed((body) => crc(body, CRC32C), "end")],
  ["crc32", checksummed((body) => crc(body, CRC32), "start")],
  ["adler32", checksummed((body) => runningSums(body, 1), "start")],
  ["fletcher32", checksummed((body) => runningSums(body, 2), "end")],
  // It rounds values as they are written, and leaves nothing to undo.
  ["bitround", (bytes) => bytes],
]);

/** Whether a codec turns bytes into bytes in a way that is known here. */
export function isByteCodec({ name }: CodecSpec): boolean {
  return DECODERS.has(name);
}

/** The same for one that turns numbers into numbers. */
export function isFilter({ name, settings }: CodecSpec): boolean {
  return filterNamed(name, settings) !== undefined;
}

/** Undoes codecs, which are listed in the order that they were applied in. The last to be undone may answer in `room`. */
export async function decodeBytes(
  bytes: Uint8Array,
  codecs: readonly CodecSpec[],
  limit: number,
  room?: Uint8Array,
): Promise<Uint8Array> {
  // An inner codec may have made its input a little larger, and a filter may have widened its numbers.
  const most = limit * (codecs.every(isByteCodec) ? 1.01 : 8.1) + 1024;
  let done = bytes;
  for (const [k, { name, settings }] of [...codecs.entries()].reverse()) {
    try {
      const decode: Decoder | undefined = DECODERS.get(name) ?? filterNamed(name, settings);
      done = (await decode?.(done, most, settings, k === 0 ? room : undefined)) ?? done;
    } catch (error) {
      throw error instanceof XhistError ? error : corrupt(`a chunk is cut off or no valid ${show(name)} data`);
    }
  }
  return done;
}
