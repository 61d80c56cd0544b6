import type { Dataset } from "../src/array/dataset.js";
import type { AnyArray } from "../src/array/types.js";
import type { FormatName, ReaderOptions, SaveOptions } from "./options.js";
import type { FormatReader } from "./reader.js";
import type { ByteSource, FolderSource } from "./source.js";

/** The bytes of a file, in blocks of a bounded size. Each is written before the next is asked for. */
export type Blocks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** All that xhist knows of a format. Its code is loaded on first use. */
export interface Format {
  readonly name: FormatName;
  /** In lower case, with the dot. They choose the format to write; the first is the usual one. */
  readonly extensions: readonly string[];
  /** The options that only this format has, for reading and for saving. */
  readonly readOptions?: readonly (keyof ReaderOptions)[];
  readonly saveOptions?: readonly (keyof SaveOptions)[];
  /** Whether a file that starts with these bytes (8 KiB, or all it has) is of this format. */
  detect(head: Uint8Array): boolean;
  /** Opens a file. The caller closes the source. */
  read(source: ByteSource, options: ReaderOptions): Promise<FormatReader>;
  write?(data: AnyArray | Dataset, options: SaveOptions): Promise<Blocks>;
  /** For a format that is a folder of files. */
  readonly folder?: {
    /** A folder of this format has one of these files. */
    readonly markers: readonly string[];
    read(source: FolderSource, options: ReaderOptions): Promise<FormatReader>;
    /** Gives each file's key and bytes. */
    write(data: AnyArray | Dataset, options: SaveOptions): Promise<AsyncIterable<[string, Uint8Array]>>;
  };
}

/** Whether the bytes at `offset` are the character codes of `magic`. */
function hasMagic(head: Uint8Array, magic: string, offset: number = 0): boolean {
  return [...magic].every((character, i) => head[offset + i] === character.charCodeAt(0));
}

/** The first row that detects a file reads it, so formats without magic bytes come last. */
export const FORMATS: readonly Format[] = [
  {
    name: "netcdf3",
    extensions: [],
    detect: (head) => hasMagic(head, "CDF") && head[3] < 9,
    read: async (source, options) => (await import("./netcdf3/read.js")).openNetcdf3(source, options),
  },
];
