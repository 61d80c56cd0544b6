// The container: a header, then records that each start with a key. A directory is a list of keys.

import { XhistError } from "../../../src/base/index.js";
import type { UnpackOptions } from "../../codecs/index.js";
import { type ByteSource, corrupt } from "../../sources/index.js";
import { unpack } from "./compression.js";
import { Cursor } from "./cursor.js";

/** From these versions on, a file's header, and a key or a directory, hold positions of 64 bits. */
const [WIDE_FILE, WIDE_RECORD] = [1_000_000, 1000];
const [FILE_HEADER, DIRECTORY_HEADER] = [64, 42];

/** The header of a record. */
export interface Key {
  readonly name: string;
  readonly className: string;
  readonly cycle: number;
  readonly seek: number;
  /** The bytes of the whole record, of its key, and of its object once that is unpacked. */
  readonly size: number;
  readonly keySize: number;
  readonly objectSize: number;
}

/** The highest cycle of each name in a directory, and every cycle as `name;2`. */
export interface Directory {
  readonly latest: ReadonlyMap<string, Key>;
  readonly cycles: ReadonlyMap<string, Key>;
}

/** An open ROOT file. */
export interface RootFile {
  readonly source: ByteSource;
  readonly limits: UnpackOptions;
  readonly top: Directory;
  /** Where the record lies that describes the file's classes. */
  readonly layouts: Pick<Key, "seek" | "size">;
}

export function readKey(cursor: Cursor): Key {
  const [size, wide, objectSize] = [cursor.int(), cursor.short() > WIDE_RECORD, cursor.int()];
  cursor.skip(4);
  const [keySize, cycle, seek] = [cursor.short(), cursor.short(), cursor.seek(wide)];
  cursor.seek(wide);
  const [className, name] = [cursor.text(), cursor.text()];
  cursor.text();
  if (objectSize < 0) throw corrupt("a record has an impossible length");
  return { name, className, cycle, seek, size, keySize, objectSize };
}

/** The object of a record, unpacked. */
export async function readRecord(
  { source, limits }: RootFile,
  { seek, size }: Pick<Key, "seek" | "size">,
): Promise<Cursor> {
  const bytes = await source.read(seek, size);
  const { keySize, objectSize, size: own } = readKey(new Cursor(bytes));
  if (own !== size || keySize > size) throw corrupt("a record is not the one that its directory lists");
  return new Cursor(await unpack(bytes.subarray(keySize), objectSize, limits), keySize);
}

async function directoryAt(source: ByteSource, at: number): Promise<Directory | undefined> {
  const header = new Cursor(await source.read(at, Math.max(0, Math.min(DIRECTORY_HEADER, source.size - at))));
  const wide = header.short() > WIDE_RECORD;
  header.skip(8);
  const size = header.int();
  header.skip(wide ? 20 : 12);
  const seek = header.seek(wide);
  if (seek === 0) return undefined;
  const cursor = new Cursor(await source.read(seek, size));
  readKey(cursor);
  const [latest, cycles] = [new Map<string, Key>(), new Map<string, Key>()];
  for (let left = cursor.int(); left > 0; left--) {
    const key = readKey(cursor);
    cycles.set(`${key.name};${key.cycle}`, key);
    if (key.cycle > (latest.get(key.name)?.cycle ?? -1)) latest.set(key.name, key);
  }
  return { latest, cycles };
}

export async function readDirectory(source: ByteSource, { seek, keySize }: Key): Promise<Directory> {
  return (await directoryAt(source, seek + keySize)) ?? { latest: new Map(), cycles: new Map() };
}

export async function openRootFile(source: ByteSource, limits: UnpackOptions): Promise<RootFile> {
  const header = new Cursor(await source.read(0, FILE_HEADER));
  if (String.fromCharCode(...header.take(4)) !== "root")
    throw new XhistError("INVALID_FILE", `${source.name} is no ROOT file: it does not start with "root"`);
  const wide = header.int() >= WIDE_FILE;
  const [begin, end] = [header.int(), header.seek(wide)];
  if (end > source.size) throw corrupt(`it has ${source.size} of the ${end} bytes that were written`);
  header.skip(wide ? 16 : 12);
  const nameSize = header.int();
  header.skip(5);
  const layouts = { seek: header.seek(wide), size: header.int() };
  const top = await directoryAt(source, begin + nameSize);
  if (top === undefined)
    throw corrupt("it has no list of its objects, so its writer never closed it; ROOT may be able to recover it");
  return { source, limits, top, layouts };
}
