// Memory that is used again. The engine answers every 32 MB or so of fresh buffers with a full collection, which costs
// more than reading them from a file.

import { allocate, dictionaryBehind, handedOut, type Storage } from "../../src/buffer/index.js";
import { type ByteSource, checkRange, HAS_NODE } from "../sources/index.js";
import { allocateRaw, type Numbers, numbersIn, type RawType, widthOf } from "./raw-numbers.js";

/** The bytes of buffers that are worth keeping. The system zeroes larger ones anyway. */
const [FEWEST, MOST] = [2 ** 12, 2 ** 25];
const MOST_IDLE = 32;

type Texts = (string | null)[];
type Memory = ArrayBufferLike | Texts;

/** What is not in use, the latest last. It goes with the next collection. */
const idle: WeakRef<Memory>[] = [];
/** What {@link allocateUnset} has given out. */
const given: WeakSet<Memory> = new WeakSet();

function takeIdle<Own extends Memory>(fits: (memory: Memory | undefined) => memory is Own): Own | undefined {
  const k = idle.findLastIndex((held) => fits(held.deref()));
  return k < 0 ? undefined : (idle.splice(k, 1)[0].deref() as Own);
}

function takeBytes(least: number, most: number): ArrayBuffer | undefined {
  return takeIdle(
    (memory): memory is ArrayBuffer =>
      memory instanceof ArrayBuffer && memory.byteLength >= least && memory.byteLength <= most,
  );
}

function putIdle(memory: Memory): void {
  if (idle.push(new WeakRef(memory)) > MOST_IDLE) idle.shift();
}

/**
 * Storage of which the caller sets every element; Node can save the pass that zeroes it. A reader that answers with it
 * for a data variable must not keep it, since the engine gives it back.
 */
export function allocateUnset(type: "string", size: number): Texts;
export function allocateUnset(type: Exclude<RawType, "string">, size: number): Numbers;
export function allocateUnset(type: RawType, size: number): Storage;
export function allocateUnset(type: RawType, size: number): Storage {
  const bytes = size * widthOf(type);
  if (!(bytes >= FEWEST && bytes <= MOST)) return type === "string" ? allocate(type, size) : allocateRaw(type, size);
  if (type === "string") {
    const texts = takeIdle((own): own is Texts => Array.isArray(own) && own.length === size) ?? new Array(size);
    given.add(texts);
    return texts;
  }
  const buffer =
    takeBytes(bytes, bytes) ?? (HAS_NODE ? globalThis.Buffer.allocUnsafeSlow(bytes).buffer : new ArrayBuffer(bytes));
  given.add(buffer);
  return numbersIn(new Uint8Array(buffer), type);
}

/** Says that nothing will read this storage again. If all of it came from {@link allocateUnset}, that uses it anew. */
export function giveBack(storage: Storage): void {
  if (!Array.isArray(storage) && storage.byteLength < storage.buffer.byteLength) return;
  const codes = dictionaryBehind(storage)?.codes;
  if (codes) giveBack(codes);
  const memory = Array.isArray(storage) ? handedOut(storage) : storage.buffer;
  if (given.delete(memory)) putIdle(memory);
}

/** Lends bytes, of any content, to work that may wait. */
export async function withSpareBytes<T>(length: number, work: (bytes: Uint8Array) => Promise<T>): Promise<T> {
  const buffer = takeBytes(length, 2 * length + FEWEST) ?? new ArrayBuffer(Math.ceil(1.1 * length));
  try {
    return await work(new Uint8Array(buffer, 0, length));
  } finally {
    putIdle(buffer);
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
