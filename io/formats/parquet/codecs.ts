import type { CompressionCodec } from "hyparquet";
import { compressors, decompressBrotli, decompressLz4 } from "hyparquet-compressors";
import { XhistError } from "../../../src/base/index.js";
import { decodeInKernel } from "../../codecs/chunks/index.js";
import { decompressLz4Block, decompressZstd, LZ4_RATIO } from "../../codecs/compression/index.js";
import { inflate } from "../../codecs/index.js";
import { corrupt } from "../../sources/index.js";

export const CODECS: readonly CompressionCodec[] = [
  "UNCOMPRESSED",
  "SNAPPY",
  "GZIP",
  "ZSTD",
  "BROTLI",
  "LZ4",
  "LZ4_RAW",
];

/** A copy of 64 bytes takes three. */
const SNAPPY_RATIO = 22;

/** Snappy starts with its length, which the decoder trusts. */
function snappyLength(bytes: Uint8Array): number {
  const digits = bytes.subarray(0, bytes.findIndex((byte) => byte < 128) + 1);
  return digits.reduceRight((length, byte) => length * 128 + (byte & 127), 0);
}

function unpack(
  codec: CompressionCodec,
  bytes: Uint8Array,
  length: number,
  room: Uint8Array | undefined,
): Uint8Array | Promise<Uint8Array> | undefined {
  switch (codec) {
    case "UNCOMPRESSED":
      return bytes;
    case "SNAPPY":
      return length <= SNAPPY_RATIO * bytes.length && snappyLength(bytes) === length
        ? (decodeInKernel("snappy", bytes, length, room) ?? compressors.SNAPPY?.(bytes, length))
        : undefined;
    case "GZIP":
      return inflate(bytes, "gzip", length);
    case "ZSTD":
      return decodeInKernel("zstd", bytes, length, room) ?? decompressZstd(bytes, length);
    case "BROTLI":
      return decompressBrotli(bytes, length);
    case "LZ4":
      return length <= LZ4_RATIO * bytes.length ? decompressLz4(bytes, length) : undefined;
    case "LZ4_RAW":
      return decodeInKernel("lz4", bytes, length, room) ?? decompressLz4Block(bytes, length);
    default:
      throw new XhistError(
        "UNSUPPORTED",
        `it is compressed by ${codec ?? "an unknown codec"}; save it with Snappy, gzip, Brotli, LZ4 or Zstandard`,
      );
  }
}

/** A page that must hold exactly `length` bytes. They may come in `spare`, which has room for them. */
export async function decompressPage(
  codec: CompressionCodec,
  bytes: Uint8Array,
  length: number,
  spare?: Uint8Array,
): Promise<Uint8Array> {
  const page = length === 0 ? bytes.subarray(0, 0) : await unpack(codec, bytes, length, spare?.subarray(0, length));
  if (page?.length !== length) throw corrupt("a page is not as long as its header says");
  return page;
}
