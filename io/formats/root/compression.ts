import type { XXHashAPI } from "xxhash-wasm";
import { show, XhistError } from "../../../src/base/index.js";
import { decodeInKernel } from "../../codecs/chunks/index.js";
import { decompressLz4Block, decompressZstd } from "../../codecs/compression/index.js";
import { checkExpansion, dataView, inflate, type UnpackOptions } from "../../codecs/index.js";
import { blocksOf, collect, corrupt } from "../../sources/index.js";

/** Two letters for the codec, a byte for its version, and three each for the packed and the plain length. */
const HEADER = 9;

let hasher: XXHashAPI | undefined;

async function fromLz4(bytes: Uint8Array, length: number): Promise<Uint8Array> {
  hasher ??= await (await import("xxhash-wasm")).default();
  const block = bytes.subarray(8);
  if (bytes.length < 8 || hasher.h64Raw(block) !== dataView(bytes).getBigUint64(0))
    throw corrupt("the checksum of an LZ4 block is wrong");
  return decodeInKernel("lz4", block, length) ?? decompressLz4Block(block, length);
}

async function fromXz(bytes: Uint8Array, length: number): Promise<Uint8Array> {
  const { XzReadableStream } = (await import("xz-decompress")).default;
  const packed = new ReadableStream<Uint8Array>({
    start(controller: ReadableStreamDefaultController<Uint8Array>): void {
      controller.enqueue(bytes);
      controller.close();
    },
  });
  return collect(blocksOf(new XzReadableStream(packed)), length, "bytes in one block", "the file is corrupt");
}

function unpackBlock(codec: string, bytes: Uint8Array, length: number): Uint8Array | Promise<Uint8Array> {
  switch (codec) {
    case "ZL":
      return inflate(bytes, "deflate", length, true);
    case "CS":
      return inflate(bytes, "deflate-raw", length, true);
    case "L4":
      return fromLz4(bytes, length);
    case "XZ":
      return fromXz(bytes, length);
    case "ZS":
      return decodeInKernel("zstd", bytes, length) ?? decompressZstd(bytes, length);
    default:
      throw new XhistError(
        "INVALID_FILE",
        `it is corrupt, or compressed by the unknown codec ${show(codec)}; xhist reads zlib, LZ4, LZMA and Zstandard`,
      );
  }
}

/** The `length` bytes of a record. They are stored in blocks of up to 16 MiB, or as they are if that is no longer. */
export async function unpack(stored: Uint8Array, length: number, limits: UnpackOptions): Promise<Uint8Array> {
  if (stored.length >= length) return stored.slice(0, length);
  checkExpansion(length, stored.length, limits);
  const size = (at: number): number => stored[at] | (stored[at + 1] << 8) | (stored[at + 2] << 16);
  const blocks: Uint8Array[] = [];
  for (let at = 0, left = length; left > 0; ) {
    const [end, plain] = [at + HEADER + size(at + 3), size(at + 6)];
    if (end > stored.length || plain === 0 || plain > left)
      throw corrupt("a compressed block has an impossible length");
    const codec = String.fromCharCode(stored[at], stored[at + 1]);
    const block = await unpackBlock(codec, stored.subarray(at + HEADER, end), plain);
    if (block.length !== plain) throw corrupt("a compressed block is not as long as it says");
    blocks.push(block);
    [at, left] = [end, left - plain];
  }
  return blocks.length === 1 ? blocks[0] : collect(blocks, length, "bytes", "");
}
