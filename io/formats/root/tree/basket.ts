// A basket holds some entries of one branch, one after another.

import { dataView, withBytesOf } from "../../../codecs/index.js";
import { corrupt } from "../../../sources/index.js";
import { unpack } from "../compression.js";
import { Cursor } from "../cursor.js";
import { type RootFile, readKey } from "../records.js";

/** The feature of a basket that stores the sizes of its entries in place of their starts, or neither. */
const NO_OFFSETS = 1;
/** What the flag of such a basket is raised by. */
const GENERATED = 80;

export interface Basket {
  readonly entries: number;
  readonly bytes: Uint8Array;
  /** Where each entry starts, and where the last ends; undefined if the basket does not say. */
  readonly offsets: Float64Array | undefined;
}

interface Header {
  readonly size: number;
  readonly keySize: number;
  readonly objectSize: number;
  readonly entries: number;
  /** The bytes of its entries. */
  readonly length: number;
  readonly features: number;
  readonly flag: number;
}

function readHeader(cursor: Cursor): Header {
  const { size, keySize, objectSize } = readKey(cursor);
  cursor.skip(6);
  const features = cursor.int() < 0 ? cursor.byte() : 0;
  const [entries, last, flag] = [cursor.int(), cursor.int(), cursor.byte()];
  if (entries < 0 || (entries > 0 && last < keySize)) throw corrupt("a basket has an impossible length");
  return { size, keySize, objectSize, entries, length: Math.max(0, last - keySize), features, flag };
}

/** The stored starts count from that of the key. */
function readOffsets(cursor: Cursor, { entries, keySize, length }: Header, asSizes: boolean): Float64Array {
  const count = cursor.int();
  if (count < entries) throw corrupt("a basket lacks the starts of its entries");
  const stored = dataView(cursor.take(4 * count));
  const offsets = new Float64Array(entries + 1);
  for (let i = 1; i < entries; i++) offsets[i] = stored.getInt32(4 * i) + (asSizes ? offsets[i - 1] : -keySize);
  offsets[entries] = length;
  return offsets;
}

/** A basket that is a record of its own. */
export async function readBasket({ source, limits }: RootFile, seek: number, size: number): Promise<Basket> {
  const [header, cursor] = await withBytesOf(source, seek, size, async (record) => {
    const own = readHeader(new Cursor(record));
    if (own.size !== size) throw corrupt("a basket is not the one that its branch lists");
    return [own, new Cursor(await unpack(record.subarray(own.keySize), own.objectSize, limits))] as const;
  });
  const bytes = cursor.take(header.length);
  const more = cursor.at < cursor.bytes.length;
  const offsets = more ? readOffsets(cursor, header, (header.features & NO_OFFSETS) !== 0) : undefined;
  return { entries: header.entries, bytes, offsets };
}

/** A basket that was still being filled when its tree was saved, and lies inside that. Its flag says what it has. */
export function readHeldBasket(cursor: Cursor): Basket {
  const header = readHeader(cursor);
  const { entries, keySize, length } = header;
  const flag = header.flag % GENERATED;
  const listed = header.flag < GENERATED && flag !== 0 && flag % 10 !== 2;
  const offsets = listed && entries > 0 ? readOffsets(cursor, header, false) : undefined;
  if (listed && flag > 40) cursor.array("int32");
  if (entries === 0 || !(flag === 1 || flag > 10)) return { entries: 0, bytes: new Uint8Array(0), offsets };
  cursor.skip(keySize);
  return { entries, bytes: cursor.take(length), offsets };
}
