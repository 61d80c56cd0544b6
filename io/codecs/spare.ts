import { type ByteSource, checkRange } from "../sources/index.js";

/** Those that are not in use go with the next collection. */
const idle: WeakRef<ArrayBuffer>[] = [];

/**
 * Lends bytes, of any content, to work that may wait. The engine answers every 32 MB or so of fresh buffers with a full
 * collection, which costs more than reading them from a file.
 */
export async function withSpareBytes<T>(length: number, work: (bytes: Uint8Array) => Promise<T>): Promise<T> {
  const held = idle.pop()?.deref();
  const buffer = held && held.byteLength >= length ? held : new ArrayBuffer(Math.ceil(1.1 * length));
  try {
    return await work(new Uint8Array(buffer, 0, length));
  } finally {
    idle.push(new WeakRef(buffer));
  }
}

/** Lends a range of a source. That of a local file is read into spare bytes. */
export function withBytesOf<T>(
  source: ByteSource,
  offset: number,
  length: number,
  work: (bytes: Uint8Array) => Promise<T>,
): Promise<T> {
  checkRange(source, offset, length);
  if (source.path === undefined || source.readInto === undefined) return source.read(offset, length).then(work);
  return withSpareBytes(length, (bytes) => {
    source.readInto?.(bytes, offset);
    return work(bytes);
  });
}
