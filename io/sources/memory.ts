import { checkLimit } from "../../src/base/index.js";
import { type ByteSink, type ByteSource, checkRange, MAX_BYTES } from "./source.js";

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

/** A file that is written into memory. */
export class MemorySink implements ByteSink {
  #buffer: Uint8Array<ArrayBuffer> = new Uint8Array(0);
  #size: number = 0;

  readInto(target: Uint8Array, offset: number): void {
    target.fill(0).set(this.#buffer.subarray(offset, offset + target.length));
  }

  write(bytes: Uint8Array, offset: number): void {
    if (offset + bytes.length > this.#size) this.resize(offset + bytes.length);
    this.#buffer.set(bytes, offset);
  }

  resize(size: number): void {
    checkLimit(size, MAX_BYTES, "bytes in memory", "use save, or a part at a time");
    if (size > this.#buffer.length) {
      const larger = new Uint8Array(Math.min(MAX_BYTES, Math.max(size, 2 * this.#buffer.length)));
      larger.set(this.#buffer.subarray(0, this.#size));
      this.#buffer = larger;
    }
    this.#buffer.fill(0, size, this.#size);
    this.#size = size;
  }

  /** All that has been written, in a buffer of just that size. */
  bytes(): Uint8Array<ArrayBuffer> {
    return this.#buffer.slice(0, this.#size);
  }
}
