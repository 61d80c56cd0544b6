import { checkLimit, XhistError } from "../../../src/base/index.js";
import { decompressLz4, decompressZstd, LZ4_RATIO, ZSTD_RATIO } from "../../codecs/compression/index.js";
import { dataView } from "../../codecs/index.js";
import { corrupt, MAX_BYTES } from "../../sources/index.js";

const [LZ4, ZSTD] = [0, 1];
const NOT_COMPRESSED = -1;

/** The most that a codec can make of so many bytes. */
export function mostDecompressed(codec: number, bytes: number): number {
  if (codec === LZ4 || codec === ZSTD) return bytes * (codec === LZ4 ? LZ4_RATIO : ZSTD_RATIO);
  throw new XhistError("UNSUPPORTED", `the Arrow data is compressed by codec ${codec}; xhist reads LZ4 and Zstandard`);
}

/** A buffer of a compressed batch: its length as int64, then its frames. */
export function decompress(codec: number, bytes: Uint8Array): Uint8Array {
  if (bytes.length === 0) return bytes;
  const length = bytes.length < 8 ? Number.NaN : Number(dataView(bytes).getBigInt64(0, true));
  const frames = bytes.subarray(8);
  if (length === NOT_COMPRESSED) return frames;
  if (!(length >= 0 && length <= mostDecompressed(codec, frames.length)))
    throw corrupt("a compressed buffer has an impossible length");
  checkLimit(length, MAX_BYTES, "bytes in one compressed buffer", "write the file in smaller record batches");
  return codec === LZ4 ? decompressLz4(frames, length) : decompressZstd(frames, length);
}
