import type { AnyArray, Dataset } from "../../src/array/index.js";
import { decodeUnicode } from "../codecs/index.js";
import type { FormatReader } from "../conventions/index.js";
import type { ByteSink, ByteSource, FolderSource } from "../sources/index.js";
import { isTable, isText } from "./csv/encoding.js";
import type { FormatName, FormatOptions, ReaderOptions, SaveOptions } from "./options.js";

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
  /** Whether `read` takes a gzipped file as it is, and unpacks it a part at a time. */
  readonly readsGzip?: boolean;
  /** Opens a file. The caller closes the source. */
  read(source: ByteSource, options: FormatOptions): Promise<FormatReader>;
  write?(data: AnyArray | Dataset, options: SaveOptions): Promise<Blocks>;
  /** In place of `write`, for a format that cannot be written from start to end. */
  writeInPlace?(data: AnyArray | Dataset, sink: ByteSink, options: SaveOptions): Promise<void>;
  /** For a format that is a folder of files. */
  readonly folder?: {
    /** A folder of this format has one of these files. */
    readonly markers: readonly string[];
    read(source: FolderSource, options: FormatOptions): Promise<FormatReader>;
    /** Gives each file's key and bytes. */
    write(data: AnyArray | Dataset, options: SaveOptions): Promise<AsyncIterable<[string, Uint8Array]>>;
  };
}

/** Whether the bytes at `offset` are the character codes of `magic`. */
function hasMagic(head: Uint8Array, magic: string, offset: number = 0): boolean {
  return [...magic].every((character, i) => head[offset + i] === character.charCodeAt(0));
}

/** Before Arrow 0.15, a stream had no marker: the length of its schema comes first, then the short way to that one's root. */
function isOldStream(head: Uint8Array): boolean {
  return head[0] % 8 === 4 && head[3] === 0 && [12, 16, 20].includes(head[4]) && hasMagic(head, "\0\0\0", 5);
}

/** The options of tables whose types are found from their cells, and of those whose header has to be found too. */
const CELL_OPTIONS = ["dims", "decimal", "dateOrder", "missing", "words", "types"] as const;
const ROW_OPTIONS = ["header", "firstRow", "ragged", "totals"] as const;

/** Whether a zip file starts with a part of an Office document; or a file is one of the older kind, to be refused by name. */
function isWorkbook(head: Uint8Array): boolean {
  const parts = ["[Content_Types].xml", "_rels/", "docProps/", "xl/"];
  const zipped = hasMagic(head, "PK\x03\x04") && parts.some((part) => hasMagic(head, part, 30));
  return zipped || hasMagic(head, "\xd0\xcf\x11\xe0");
}

/** An array of objects; or an object that holds one, and is no histogram. */
function isRecords(text: string): boolean {
  const wrapped = /^\s*\{\s*"/.test(text) && /"\s*:\s*\[\s*\{/.test(text);
  return /^\s*\[\s*[{\]]/.test(text) || (wrapped && !/"(uhi_schema|writer_info|axes|storage)"\s*:/.test(text));
}

/** UHI's zip form starts with an array of its first histogram, or with the JSON of one that has none. */
function isUhiZip(head: Uint8Array): boolean {
  if (!hasMagic(head, "PK\x03\x04")) return false;
  const name = String.fromCharCode(...head.subarray(30, 30 + head[26] + 256 * head[27]));
  return /_(storage|axis(_\d+)?)_[a-z_]+\.npy$|(?<!(^|\/)zarr)\.json$/.test(name);
}

/** CSV and TSV differ only in what they write: reading finds the delimiter from the content. */
function delimited(
  name: FormatName,
  extensions: readonly string[],
  delimiter: string,
  detect: Format["detect"],
): Format {
  return {
    name,
    extensions,
    readOptions: [...CELL_OPTIONS, ...ROW_OPTIONS, "delimiter", "encoding"],
    saveOptions: ["positions"],
    readsGzip: true,
    detect,
    read: async (source, options) => (await import("./csv/read.js")).openCsv(source, options),
    write: async (data, { positions }) =>
      (await import("./csv/write/write.js")).writeCsv(data, { delimiter, positions }),
  };
}

/** The first row that detects a file reads it, so formats without magic bytes come last. */
export const FORMATS: readonly Format[] = [
  {
    name: "arrow",
    extensions: [".arrow", ".feather", ".ipc", ".arrows"],
    readOptions: ["dims"],
    saveOptions: ["layout"],
    // A stream starts with the marker of its first message.
    detect: (head) =>
      ["ARROW1", "FEA1", "\xff\xff\xff\xff"].some((magic) => hasMagic(head, magic)) || isOldStream(head),
    read: async (source, options) => (await import("./arrow/read.js")).openArrow(source, options),
    write: async (data, options) => (await import("./arrow/write.js")).writeArrow(data, options),
  },
  {
    name: "parquet",
    extensions: [".parquet", ".pq", ".parq"],
    readOptions: ["dims"],
    // A CSV may start with the column PARENT, and a Parquet file with a long text after its first page's header.
    detect: (head) =>
      hasMagic(head, "PAR1\x15") || (["PAR1", "PARE"].some((magic) => hasMagic(head, magic)) && !isText(head)),
    read: async (source, options) => (await import("./parquet/read.js")).openParquet(source, options),
    write: async (data) => (await import("./parquet/write.js")).writeParquet(data),
  },
  {
    name: "netcdf3",
    extensions: [],
    saveOptions: ["unlimited"],
    detect: (head) => hasMagic(head, "CDF") && head[3] < 9,
    read: async (source, options) => (await import("./netcdf3/read.js")).openNetcdf3(source, options),
    write: async (data, options) => (await import("./netcdf3/write.js")).writeNetcdf3(data, options),
  },
  {
    name: "netcdf",
    extensions: [".nc", ".nc4", ".netcdf", ".cdf", ".h5", ".hdf5", ".he5"],
    readOptions: ["group"],
    saveOptions: ["unlimited"],
    // HDF5 lets a file start with a block of the user's own.
    detect: (head) => [0, 512, 1024, 2048, 4096].some((offset) => hasMagic(head, "\x89HDF\r\n\x1a\n", offset)),
    read: async (source, options) => (await import("./netcdf4/read.js")).openNetcdf4(source, options),
    writeInPlace: async (data, sink, options) => (await import("./netcdf4/write.js")).writeNetcdf4(data, sink, options),
  },
  {
    name: "xlsx",
    extensions: [".xlsx", ".xlsm"],
    readOptions: [...CELL_OPTIONS, ...ROW_OPTIONS, "group"],
    detect: isWorkbook,
    read: async (source, options) => (await import("./xlsx/read.js")).openWorkbook(source, options),
  },
  {
    name: "zarr",
    extensions: [".zarr"],
    readOptions: ["group"],
    detect: (head) => hasMagic(head, "PK\x03\x04") && !isUhiZip(head),
    read: async (source, options) => (await import("./zarr/read.js")).openZippedZarr(source, options),
    folder: {
      markers: [".zgroup", "zarr.json", ".zmetadata", ".zarray"],
      read: async (source, options) => (await import("./zarr/read.js")).openZarr(source, options),
      write: async (data) => (await import("./zarr/write.js")).writeZarr(data),
    },
  },
  {
    name: "root",
    extensions: [".root"],
    readOptions: ["group", "dims"],
    // A CSV may start with the column root; here the version follows, in four bytes.
    detect: (head) => hasMagic(head, "root\0"),
    read: async (source, options) => (await import("./root/read.js")).openRoot(source, options),
  },
  {
    name: "jsonl",
    extensions: [".jsonl", ".ndjson"],
    readOptions: [...CELL_OPTIONS, "encoding"],
    readsGzip: true,
    detect: (head) => /^\s*\{[^\r\n]*\}[ \t]*[\r\n]\s*\{/.test(decodeUnicode(head)),
    read: async (source, options) => (await import("./json/lines.js")).openJsonLines(source, options),
  },
  {
    // The extension .json is that of histograms, which are what is saved under it.
    name: "json",
    extensions: [],
    readOptions: [...CELL_OPTIONS, "encoding", "group"],
    detect: (head) => isRecords(decodeUnicode(head)),
    read: async (source, options) => (await import("./json/records.js")).openRecords(source, options),
  },
  {
    name: "uhi",
    extensions: [".json"],
    readOptions: ["group"],
    detect: (head) => /^\s*\{\s*["}]/.test(decodeUnicode(head)) || isUhiZip(head),
    read: async (source, options) => (await import("./uhi/file.js")).openUhi(source, options),
    write: async (data) => (await import("./uhi/file.js")).writeUhi(data),
  },
  delimited("tsv", [".tsv", ".tab"], "\t", (head) => isTable(head) && head.includes(9)),
  delimited("csv", [".csv"], ",", isTable),
];
