import { show, XhistError } from "../../../src/base/index.js";
import { CRC32, CRC32C, crc, decompressLz4Block, zstdBounds } from "../../codecs/compression/index.js";
import { dataView, inflate } from "../../codecs/index.js";
import { corrupt } from "../../sources/index.js";

/** A codec and its settings, in either version of Zarr. */
export interface CodecSpec {
  readonly name: string;
  readonly settings: Readonly<Record<string, unknown>>;
}

/** Undoes one codec. It refuses to give more than `limit` bytes, and leaves `bytes` as they are. */
type Decoder = (bytes: Uint8Array, limit: number, settings: CodecSpec["settings"]) => Promise<Uint8Array> | Uint8Array;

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

const unshuffle: Decoder = (bytes, _, { elementsize = 4 }) => {
  const width = Math.max(1, Number(elementsize));
  const [plain, count] = [new Uint8Array(bytes.length), bytes.length / width];
  if (!Number.isInteger(count)) throw corrupt("a shuffled chunk has a broken element");
  for (let k = 0; k < width && count > 0; k++)
    for (let i = 0; i < count; i++) plain[i * width + k] = bytes[k * count + i];
  return plain;
};

const DECODERS: ReadonlyMap<string, Decoder> = new Map<string, Decoder>([
  [
    "blosc",
    async (bytes, limit) => {
      // The library believes the header, and would read past the end of a chunk that is cut off.
      checkSize(uint32(bytes, 12), bytes.length);
      checkSize(uint32(bytes, 4), limit);
      return (await import("numcodecs/blosc")).default.fromConfig({ id: "blosc" }).decode(bytes);
    },
  ],
  [
    "zstd",
    async (bytes, limit) => {
      checkSize(zstdBounds(bytes)[0], limit);
      return (await import("numcodecs/zstd")).default.fromConfig({ id: "zstd" }).decode(bytes);
    },
  ],
  [
    "lz4",
    (bytes, limit) => {
      checkSize(uint32(bytes, 0), limit);
      return decompressLz4Block(bytes.subarray(4), uint32(bytes, 0));
    },
  ],
  ["gzip", (bytes, limit) => inflate(bytes, "gzip", limit)],
  ["zlib", (bytes, limit) => inflate(bytes, "deflate", limit)],
  ["shuffle", unshuffle],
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

/** Undoes codecs, which are listed in the order that they were applied in. */
export async function decodeBytes(bytes: Uint8Array, codecs: readonly CodecSpec[], limit: number): Promise<Uint8Array> {
  let done = bytes;
  for (const { name, settings } of codecs.toReversed()) {
    try {
      // An inner codec may have made its input a little larger.
      done = (await DECODERS.get(name)?.(done, limit * 1.01 + 1024, settings)) ?? done;
    } catch (error) {
      throw error instanceof XhistError ? error : corrupt(`a chunk is cut off or no valid ${show(name)} data`);
    }
  }
  return done;
}
