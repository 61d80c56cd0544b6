import { checkLimit, show, XhistError } from "../../../src/base/index.js";
import { type ByteSource, corrupt, type FolderSource, memorySource } from "../../sources/index.js";
import { checkExpansion, type UnpackOptions } from "../expansion.js";
import { inflate } from "../gzip.js";
import { dataView } from "../raw-numbers.js";
import { decodeText } from "../text.js";
import { CRC32, crc } from "./crc.js";

const END = 0x06054b50;
const END_64 = 0x07064b50;
const FILE = 0x04034b50;
const ENTRY = 0x02014b50;
/** A field with this value has its real one in the ZIP64 extension. */
const SEE_64 = 0xffffffff;
const [STORED, DEFLATED] = [0, 8];

interface Entry {
  readonly method: number;
  readonly size: number;
  readonly packed: number;
  readonly header: number;
  readonly checksum: number;
}

/** What a kind of zip file asks of its reading. */
export interface ZipRules extends UnpackOptions {
  /** The message for one that has no marker. */
  readonly foreign?: string;
  /** The most bytes in one file, and whether its checksum is checked. */
  readonly most?: number;
  readonly verify?: boolean;
}

async function viewAt(source: ByteSource, offset: number, length: number): Promise<DataView> {
  return dataView(await source.read(offset, length));
}

/** The directory at the end of the file, which a comment of up to 64 KiB may follow. */
async function readDirectory(source: ByteSource): Promise<DataView> {
  const length = Math.min(source.size, 0xffff + 42);
  const tail = await viewAt(source, source.size - length, length);
  let at = length - 22;
  while (at >= 0 && tail.getUint32(at, true) !== END) at--;
  if (at < 0) throw corrupt("the zip file is cut off");
  if (at < 20 || tail.getUint32(at - 20, true) !== END_64) {
    return viewAt(source, tail.getUint32(at + 16, true), tail.getUint32(at + 12, true));
  }
  const end = await viewAt(source, Number(tail.getBigUint64(at - 12, true)), 56);
  return viewAt(source, Number(end.getBigUint64(48, true)), Number(end.getBigUint64(40, true)));
}

function readEntries(view: DataView): Map<string, Entry> {
  const entries = new Map<string, Entry>();
  for (let at = 0; at < view.byteLength; ) {
    if (at + 46 > view.byteLength || view.getUint32(at, true) !== ENTRY) throw corrupt("the zip directory is damaged");
    const [nameLength, extraLength, commentLength] = [28, 30, 32].map((field) => view.getUint16(at + field, true));
    let extra = at + 46 + nameLength;
    const end = extra + extraLength;
    while (extra + 4 <= end && view.getUint16(extra, true) !== 1) extra += 4 + view.getUint16(extra + 2, true);
    let wide = 0;
    const [size, packed, header] = [24, 20, 42].map((field) => {
      const value = view.getUint32(at + field, true);
      return value === SEE_64 ? Number(view.getBigUint64(extra + 4 + 8 * wide++, true)) : value;
    });
    const name = decodeText(new Uint8Array(view.buffer, view.byteOffset + at + 46, nameLength));
    const encrypted = (view.getUint16(at + 8, true) & 1) === 1;
    entries.set(name, {
      method: encrypted ? -1 : view.getUint16(at + 10, true),
      size,
      packed,
      header,
      checksum: view.getUint32(at + 16, true),
    });
    at = end + commentLength;
  }
  return entries;
}

/** The paths of the files in a zip file, and their bytes. */
export async function zipArchive(
  source: ByteSource,
  { most = Infinity, verify, maxUnpacked }: ZipRules,
): Promise<{ readonly names: readonly string[]; get(path: string): Promise<Uint8Array | undefined> }> {
  const entries = readEntries(await readDirectory(source));
  const unpack = async (key: string, entry: Entry): Promise<Uint8Array> => {
    const header = await viewAt(source, entry.header, 30);
    const bytes = await source.read(
      entry.header + 30 + header.getUint16(26, true) + header.getUint16(28, true),
      entry.packed,
    );
    if (entry.method === STORED) return bytes;
    if (entry.method !== DEFLATED)
      throw new XhistError("UNSUPPORTED", `${show(key)} is encrypted or not deflated; unpack the zip file`);
    checkExpansion(entry.size, entry.packed, { maxUnpacked });
    return inflate(bytes, "deflate-raw", entry.size);
  };
  const get = async (key: string): Promise<Uint8Array | undefined> => {
    const entry = entries.get(key);
    if (entry === undefined) return undefined;
    checkLimit(Math.max(entry.size, entry.packed), most, `bytes in ${show(key)}`, "use another format");
    const bytes = await unpack(key, entry);
    if (verify && crc(bytes, CRC32) >>> 0 !== entry.checksum) throw corrupt(`${show(key)} fails its checksum`);
    return bytes;
  };
  return { names: [...entries.keys()], get };
}

/** The files in a zip file, from the topmost folder that has one of `markers`. */
export async function zipFolder(
  source: ByteSource,
  markers: readonly string[],
  rules: ZipRules = {},
): Promise<FolderSource> {
  const { foreign = "it is a zip file that holds no Zarr store and no .xlsx workbook; unpack it" } = rules;
  const { names, get: bytesAt } = await zipArchive(source, rules);
  const [top] = names
    .filter((name) => markers.includes(name.slice(name.lastIndexOf("/") + 1)))
    .map((name) => name.slice(0, name.lastIndexOf("/") + 1))
    .sort((a, b) => a.length - b.length);
  if (top === undefined) throw new XhistError("UNSUPPORTED", foreign);
  const get = (key: string): Promise<Uint8Array | undefined> => bytesAt(top + key);
  return {
    name: source.name,
    get,
    open: (key) => get(key).then((bytes) => bytes && memorySource(bytes, source.name)),
    async folders(key: string): Promise<string[]> {
      const prefix = key === "" ? top : `${top}${key}/`;
      const inside = names
        .filter((name) => name.startsWith(prefix))
        .map((name) => name.slice(prefix.length).split("/"));
      return [...new Set(inside.filter((parts) => parts.length > 1).map(([folder]) => folder))];
    },
  };
}

/** Little-endian fields, each as its width in bytes and its value. */
function fields(...given: (readonly [2 | 4, number])[]): number[] {
  return given.flatMap(([width, value]) => Array.from({ length: width }, (_, k) => (value >>> (8 * k)) & 255));
}

/** A zip file of files that are stored as they are. */
export async function* zipFiles(files: AsyncIterable<[string, Uint8Array]>): AsyncGenerator<Uint8Array> {
  const directory: Uint8Array[] = [];
  let offset = 0;
  for await (const [key, bytes] of files) {
    checkLimit(directory.length + 1, 0xfffe, "files in one zip file", "use save, or another format");
    const name = new TextEncoder().encode(key);
    const [version, utf8Names, firstDayOf1980] = [20, 1 << 11, 0x21];
    const shared = [
      ...fields([2, version], [2, utf8Names], [2, STORED], [2, 0], [2, firstDayOf1980], [4, crc(bytes, CRC32)]),
      ...fields([4, bytes.length], [4, bytes.length], [2, name.length], [2, 0]),
    ];
    const header = Uint8Array.from([...fields([4, FILE]), ...shared, ...name]);
    const place = fields([2, 0], [2, 0], [2, 0], [4, 0], [4, offset]);
    directory.push(Uint8Array.from([...fields([4, ENTRY], [2, version]), ...shared, ...place, ...name]));
    offset += header.length + bytes.length;
    yield* [header, bytes];
  }
  yield* directory;
  const [count, size] = [directory.length, directory.reduce((sum, { length }) => sum + length, 0)];
  yield Uint8Array.from(fields([4, END], [2, 0], [2, 0], [2, count], [2, count], [4, size], [4, offset], [2, 0]));
}
