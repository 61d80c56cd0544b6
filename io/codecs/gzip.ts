import { type ByteSource, blocksOf, collect, HAS_NODE, MAX_BYTES, memorySource, nodeModule } from "../sources/index.js";
import { ALWAYS_UNPACKED, type UnpackOptions } from "./expansion.js";
import { bytesOf } from "./raw-numbers.js";

const BLOCK = 1 << 16;
/** Deflate can expand 1,032 times; data that is large and expands this much is a bomb. */
const MAX_RATIO = 200;
/** Text takes several times its size once it is parsed. */
const ALWAYS_PARSED = 2 ** 27;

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

export async function* blocksIn(source: ByteSource): AsyncGenerator<Uint8Array> {
  for (let at = 0; at < source.size; at += 64 * BLOCK) {
    const bytes = await source.read(at, Math.min(64 * BLOCK, source.size - at));
    // A browser expands each block that it is given at once.
    for (let i = 0; i < bytes.length; i += BLOCK) yield bytes.subarray(i, i + BLOCK);
  }
}

/** What a gzip file holds, unpacked no faster than it is taken. */
export async function* gunzipBlocks(source: ByteSource): AsyncGenerator<Uint8Array> {
  if (!HAS_NODE) return yield* transformed(blocksIn(source), new DecompressionStream("gzip"));
  // Node's DecompressionStream runs hundreds of megabytes ahead of its reader.
  const [{ createGunzip }, { pipeline }] = await Promise.all([nodeModule("zlib"), nodeModule("stream")]);
  const stream = createGunzip({ chunkSize: 4 * BLOCK });
  // A fault destroys the stream, and so reaches the loop.
  pipeline(blocksIn(source), stream, () => undefined);
  for await (const block of stream) yield new Uint8Array(block.buffer, block.byteOffset, block.length);
}

/** The first `length` bytes that a gzip file holds, or all if there are fewer. */
export async function gunzipHead(source: ByteSource, length: number): Promise<ByteSource> {
  const blocks: Uint8Array[] = [];
  let size = 0;
  for await (const block of gunzipBlocks(source)) {
    blocks.push(block);
    size += block.length;
    if (size >= length) break;
  }
  return memorySource((await collect(blocks, size, "bytes", "")).subarray(0, length), source.name);
}

/** The most that may be unpacked from a file and held at once. */
export function mostUnpacked(source: ByteSource, options: UnpackOptions = {}, least: number = ALWAYS_PARSED): number {
  return options.maxUnpacked ?? Math.max(least, MAX_RATIO * source.size);
}

/** What a gzip file holds. It has no way in but from the start, so all of it is kept in memory. */
export async function gunzip(source: ByteSource, options: UnpackOptions): Promise<ByteSource> {
  const limit = Math.min(MAX_BYTES, mostUnpacked(source, options, ALWAYS_UNPACKED));
  const blocks = gunzipBlocks(source);
  const remedy = `${limit < MAX_BYTES ? "raise maxUnpacked, or " : ""}unpack it with gunzip first`;
  const bytes = await collect(blocks, limit, `bytes unpacked from ${source.name}`, remedy);
  return memorySource(bytes, source.name);
}

let zlib: typeof import("node:zlib") | undefined;

/** Unpacks one block that is known to hold at most `limit` bytes; `here`, on this thread, which costs less than another. */
export async function inflate(
  bytes: Uint8Array,
  wrapper: "gzip" | "deflate" | "deflate-raw",
  limit: number,
  here: boolean = false,
): Promise<Uint8Array> {
  if (!HAS_NODE) {
    const blocks = transformed(blocksIn(memorySource(bytes, "a block")), new DecompressionStream(wrapper));
    return collect(blocks, limit, "bytes in one block", "the file is corrupt");
  }
  zlib ??= await nodeModule("zlib");
  const method = ({ gzip: "gunzip", deflate: "inflate", "deflate-raw": "inflateRaw" } as const)[wrapper];
  const maxOutputLength = Math.max(64, Math.min(MAX_BYTES, Math.ceil(limit)));
  // With a byte to spare, zlib sees the end without taking a second buffer.
  const chunkSize = Math.max(64, Math.min(maxOutputLength + 1, 16 * bytes.length));
  if (here) return bytesOf(zlib[`${method}Sync`](bytes, { maxOutputLength, chunkSize }));
  const unpack = zlib[method];
  return new Promise((resolve, reject) => {
    unpack(bytes, { maxOutputLength, chunkSize }, (error, plain) => (error ? reject(error) : resolve(bytesOf(plain))));
  });
}
