import { checkLimit } from "../../../src/base/index.js";
import { dataView, decodeText } from "../../codecs/index.js";
import { type ByteSource, corrupt, MAX_BYTES } from "../../sources/index.js";
import { type Hdf5, mountForReading } from "./library.js";

const PAGE = 1 << 16;
const MOST_AHEAD = 1 << 23;
const KEPT_PAGES = 1024;

/** An HDF5 file that is open for reading. */
export interface Hdf5File {
  readonly size: number;
  /** Calls the library. `work` may run more than once, and must leave nothing behind when it throws. */
  use<T>(work: (library: Hdf5, id: bigint) => T): Promise<T>;
  close(): void;
}

/** Thrown through the library, which cannot wait, when it wants bytes that are yet to be fetched. */
class Absent {
  readonly offset: number;
  readonly end: number;

  constructor(offset: number, end: number) {
    this.offset = offset;
    this.end = end;
  }
}

/** The pages of a URL or a Blob that have been fetched. */
class Pages {
  readonly #source: ByteSource;
  readonly #pages: Map<number, Uint8Array> = new Map();
  #ahead: number = PAGE;
  #lastEnd: number = 0;

  constructor(source: ByteSource) {
    this.#source = source;
  }

  readInto(target: Uint8Array, offset: number): void {
    for (let at = offset, end = offset + target.length; at < end; ) {
      const page = this.#pages.get(Math.floor(at / PAGE));
      if (page === undefined) throw new Absent(at, end);
      const part = page.subarray(at % PAGE, (at % PAGE) + end - at);
      target.set(part, at - offset);
      at += part.length;
    }
  }

  /** It reads further ahead for as long as the library goes through the file in order. */
  async fetch({ offset, end }: Absent): Promise<void> {
    const start = offset - (offset % PAGE);
    this.#ahead = start === this.#lastEnd ? Math.min(MOST_AHEAD, 2 * this.#ahead) : PAGE;
    this.#lastEnd = Math.min(this.#source.size, Math.ceil(Math.max(end, start + this.#ahead) / PAGE) * PAGE);
    checkLimit(this.#pages.size * PAGE, MAX_BYTES, "bytes fetched for one block", "download the file first");
    const bytes = await this.#source.read(start, this.#lastEnd - start);
    for (let at = 0; at < bytes.length; at += PAGE) this.#pages.set((start + at) / PAGE, bytes.subarray(at, at + PAGE));
  }

  forgetOldest(): void {
    for (const page of this.#pages.keys()) if (this.#pages.size > KEPT_PAGES) this.#pages.delete(page);
  }
}

/** A heap of strings and references has no checksum, and the library loops for ever on an object of no length. */
function checkHeap(start: Uint8Array, offset: number, size: number, reader: Pick<Pages, "readInto">): void {
  if (start.length < 16 || start[0] !== 71 || decodeText(start.subarray(0, 8)) !== "GCOL\x01") return;
  const length = Number(dataView(start).getBigUint64(8, true));
  // Values that merely look like a heap, and heaps that the library refuses by itself.
  if (length < 4096 || offset + length > size || length > MAX_BYTES) return;
  const heap = new Uint8Array(length);
  reader.readInto(heap, offset);
  const view = new DataView(heap.buffer);
  for (let at = 16; at + 16 <= length; ) {
    const own = Number(view.getBigUint64(at + 8, true));
    const step = view.getUint16(at, true) === 0 ? own : 16 + Math.ceil(own / 8) * 8;
    if (step < 16 || at + step > length) throw corrupt(`the heap at byte ${offset} is damaged`);
    at += step;
  }
}

export async function openHdf5(source: ByteSource): Promise<Hdf5File> {
  const pages = new Pages(source);
  const reader = source.readInto ? { readInto: source.readInto } : pages;
  const file = await mountForReading(source.size, {
    readInto(target: Uint8Array, offset: number): void {
      reader.readInto(target, offset);
      checkHeap(target, offset, source.size, reader);
    },
  });
  const call = async <T>(work: (library: Hdf5) => T): Promise<T> => {
    pages.forgetOldest();
    for (;;) {
      try {
        return file.call(work);
      } catch (signal) {
        if (!(signal instanceof Absent)) throw signal;
        await pages.fetch(signal);
      }
    }
  };
  try {
    const id = await call((library) => library.open(file.path, library.H5F_ACC_RDONLY, false, -1, -1));
    return {
      size: source.size,
      use: (work) => call((library) => work(library, id)),
      close(): void {
        try {
          file.call((library) => library.close_file(id));
        } finally {
          file.remove();
        }
      },
    };
  } catch (error) {
    file.remove();
    throw error;
  }
}
