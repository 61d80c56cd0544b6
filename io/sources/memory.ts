import { checkLimit } from "../../src/base/index.js";
import { type ByteSource, checkRange } from "./source.js";

export function memorySource(bytes: Uint8Array, name: string): ByteSource {
  const source: ByteSource = {
    name,
    size: bytes.length,
    async read(offset: number, length: number): Promise<Uint8Array> {
      checkRange(source, offset, length);
      // Not `subarray`: that of a Buffer is a Buffer, whose `slice` does not copy.
      return new Uint8Array(bytes.buffer, bytes.byteOffset + offset, length);
    },
    readInto(target: Uint8Array, offset: number): void {
      checkRange(source, offset, target.length);
      target.set(bytes.subarray(offset, offset + target.length));
    },
    async close(): Promise<void> {},
  };
  return source;
}

export function blobSource(blob: Blob, name: string): ByteSource {
  const source: ByteSource = {
    name,
    size: blob.size,
    async read(offset: number, length: number): Promise<Uint8Array> {
      checkRange(source, offset, length);
      return new Uint8Array(await blob.slice(offset, offset + length).arrayBuffer());
    },
    async close(): Promise<void> {},
  };
  return source;
}

/** All of a stream in one array. It is refused as soon as it passes `limit`. */
export async function collect(
  blocks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  limit: number,
  things: string,
  remedy: string,
): Promise<Uint8Array<ArrayBuffer>> {
  const parts: Uint8Array[] = [];
  let size = 0;
  for await (const block of blocks) {
    size += block.length;
    checkLimit(size, limit, things, remedy);
    parts.push(block);
  }
  const bytes = new Uint8Array(size);
  let at = 0;
  for (const part of parts) {
    bytes.set(part, at);
    at += part.length;
  }
  return bytes;
}

/** The blocks of a stream. Safari cannot iterate over one itself. */
export async function* blocksOf(stream: ReadableStream<Uint8Array>): AsyncGenerator<Uint8Array> {
  const reader = stream.getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } finally {
    // A stream that has failed rejects this with the error that is already on its way.
    await reader.cancel().catch(() => undefined);
  }
}
