import { show, XhistError } from "../../../src/base/index.js";
import { decodeBlosc, decodeInKernel, unshuffle } from "../../codecs/chunks/index.js";
import { CRC32, CRC32C, crc, decompressLz4Block, zstdBounds } from "../../codecs/compression/index.js";
import { dataView, inflate } from "../../codecs/index.js";
import { corrupt } from "../../sources/index.js";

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

function checksummed(polynomial: number, usualPlace: string): Decoder {
  return (bytes, _, { location = usualPlace }) => {
    const [body, at] = location === "start" ? [bytes.subarray(4), 0] : [bytes.subarray(0, -4), bytes.length - 4];
    if (crc(body, polynomial) !== uint32(bytes, at)) throw corrupt("a chunk does not match its checksum");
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
      return decoded ?? (await import("numcodecs/blosc")).default.fromConfig({ id: "blosc" }).decode(bytes);
    },
  ],
  [
    "zstd",
    async (bytes, limit, _, room) => {
      const [least, most] = zstdBounds(bytes);
      checkSize(least, limit);
      const decoded = least === most ? decodeInKernel("zstd", bytes, least, fitting(room, least)) : undefined;
      return decoded ?? (await import("numcodecs/zstd")).default.fromConfig({ id: "zstd" }).decode(bytes);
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
  ["crc32c", checksummed(CRC32C, "end")],
  ["crc32", checksummed(CRC32, "start")],
  // These two round values as they are written, and leave nothing to undo.
  ["bitround", (bytes) => bytes],
  ["quantize", (bytes) => bytes],
]);

/** Whether a codec turns bytes into bytes in a way that is known here. */
export function isByteCodec({ name, settings }: CodecSpec): boolean {
  return DECODERS.has(name) && (name !== "quantize" || (settings.astype ?? settings.dtype) === settings.dtype);
}

/** Undoes codecs, which are listed in the order that they were applied in. The last to be undone may answer in `room`. */
export async function decodeBytes(
  bytes: Uint8Array,
  codecs: readonly CodecSpec[],
  limit: number,
  room?: Uint8Array,
): Promise<Uint8Array> {
  let done = bytes;
  for (const [k, { name, settings }] of [...codecs.entries()].reverse()) {
    try {
      // An inner codec may have made its input a little larger.
      done = (await DECODERS.get(name)?.(done, limit * 1.01 + 1024, settings, k === 0 ? room : undefined)) ?? done;
    } catch (error) {
      throw error instanceof XhistError ? error : corrupt(`a chunk is cut off or no valid ${show(name)} data`);
    }
  }
  return done;
}
