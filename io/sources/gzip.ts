import { HAS_NODE, nodeModule } from "../node.js";
import { type ByteSource, MAX_BYTES } from "../source.js";
import { blocksOf, collect, memorySource } from "./memory.js";

const BLOCK = 1 << 16;
/** Deflate can expand 1,032 times; data that is large and expands this much is a bomb. */
const MAX_RATIO = 200;
const ALWAYS_ALLOWED = 2 ** 27;

export function isGzip(head: Uint8Array): boolean {
  return head[0] === 0x1f && head[1] === 0x8b && head[2] === 8;
}

/** Sends blocks through a compressor or a decompressor, no faster than its output is taken. */
export function transformed(
  blocks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  transform: CompressionStream | DecompressionStream,
): AsyncGenerator<Uint8Array> {
  const writer = transform.writable.getWriter();
  const feed = async (): Promise<void> => {
    for await (const block of blocks) {
      await writer.write(new Uint8Array(block));
    }
    await writer.close();
  };
  // Aborting hands the fault to whoever reads the output.
  feed().catch((fault) => writer.abort(fault).catch(() => undefined));
  return blocksOf(transform.readable);
}

async function* blocksIn(source: ByteSource): AsyncGenerator<Uint8Array> {
  for (let at = 0; at < source.size; at += 64 * BLOCK) {
    const bytes = await source.read(at, Math.min(64 * BLOCK, source.size - at));
    // A browser expands each block that it is given at once.
    for (let i = 0; i < bytes.length; i += BLOCK) yield bytes.subarray(i, i + BLOCK);
  }
}

/** What a gzip file holds. It has no way in but from the start, so all of it is kept in memory. */
export async function gunzip(source: ByteSource): Promise<ByteSource> {
  const limit = Math.min(MAX_BYTES, Math.max(ALWAYS_ALLOWED, MAX_RATIO * source.size));
  const blocks = transformed(blocksIn(source), new DecompressionStream("gzip"));
  const bytes = await collect(blocks, limit, `bytes unpacked from ${source.name}`, "unpack it with gunzip first");
  return memorySource(bytes, source.name);
}

/** Unpacks one block that is known to hold at most `limit` bytes. */
export async function inflate(
  bytes: Uint8Array,
  wrapper: "gzip" | "deflate" | "deflate-raw",
  limit: number,
): Promise<Uint8Array> {
  if (!HAS_NODE) {
    const blocks = transformed(blocksIn(memorySource(bytes, "a block")), new DecompressionStream(wrapper));
    return collect(blocks, limit, "bytes in one block", "the file is corrupt");
  }
  const zlib = await nodeModule("zlib");
  const unpack = { gzip: zlib.gunzip, deflate: zlib.inflate, "deflate-raw": zlib.inflateRaw }[wrapper];
  const maxOutputLength = Math.max(64, Math.min(MAX_BYTES, Math.ceil(limit)));
  const chunkSize = Math.max(64, Math.min(maxOutputLength, 16 * bytes.length));
  return new Promise((resolve, reject) => {
    unpack(bytes, { maxOutputLength, chunkSize }, (error, plain) =>
      error ? reject(error) : resolve(new Uint8Array(plain.buffer, plain.byteOffset, plain.length)),
    );
  });
}
