import { checkLimit, XhistError } from "../../src/base/index.js";

/** The most bytes in one read, and in a file that has to be held in memory whole. */
export const MAX_BYTES = 2 ** 31 - 1;

/** Bytes that can be read at any place: a file, a URL, a Blob or memory. */
export interface ByteSource {
  /** How a message names it. */
  readonly name: string;
  readonly size: number;
  /** Its path, if it is a local file. */
  readonly path?: string;
  /**
   * Exactly these bytes, which must not be written to. A range past the end throws, before anything is allocated, an
   * XhistError that says the file is cut off.
   */
  read(offset: number, length: number): Promise<Uint8Array>;
  /** Fills `target` at once, where no waiting is needed: in a local file and in memory. */
  readInto?(target: Uint8Array, offset: number): void;
  close(): Promise<void>;
}

/** Files under one folder or URL, by keys such as `u/0.0`. */
export interface FolderSource {
  /** How a message names it. */
  readonly name: string;
  /** The bytes of a file, or undefined if there is none. */
  get(key: string): Promise<Uint8Array | undefined>;
  /** A file to read parts of, or undefined if there is none. */
  open(key: string): Promise<ByteSource | undefined>;
  /** The folders in a folder ("" is the top). A web server has no way to tell. */
  folders?(key: string): Promise<string[]>;
  /**
   * Refuses what has been read if the folder has been moved, replaced or locked since it was opened. A file that is
   * not there would otherwise pass for one that was never written.
   */
  confirm?(): Promise<void>;
}

/** A file that is being written out of order. */
export interface ByteSink {
  readInto(target: Uint8Array, offset: number): void;
  write(bytes: Uint8Array, offset: number): void;
  resize(size: number): void;
}

/** Refuses a range that is not all in the source. */
export function checkRange({ name, size }: Pick<ByteSource, "name" | "size">, offset: number, length: number): void {
  if (Number.isInteger(offset) && Number.isInteger(length) && offset >= 0 && length >= 0 && offset + length <= size) {
    checkLimit(length, MAX_BYTES, `bytes in one block of ${name}`, "write the file in smaller blocks");
    return;
  }
  throw new XhistError(
    "INVALID_FILE",
    `${name} is cut off or corrupt: it has ${size} bytes, but should have ${length} from byte ${offset} on`,
  );
}
