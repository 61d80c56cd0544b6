// Objects that are stored through a pointer: each starts with its class, or refers to one that came earlier.

import { decodeText } from "../../codecs/index.js";
import { corrupt } from "../../sources/index.js";
import { COUNTED, type Cursor, type Frame } from "./cursor.js";

const NEW_CLASS = 0xffffffff;
const KNOWN_CLASS = 0x80000000;
/** What ROOT adds to a position, so that no reference is 0 or 1. */
const MAP_OFFSET = 2;
const LONGEST_CLASS = 2 ** 12;

/** A pointer. `tag` is what later ones to the same object hold; without a class, this is such a one, or 0 for null. */
export interface Pointer extends Pick<Frame, "end"> {
  readonly tag: number;
  readonly className?: string;
}

function classAt({ bytes }: Cursor, at: number): Uint8Array {
  const length = at < 0 ? -1 : bytes.subarray(at, at + LONGEST_CLASS).indexOf(0);
  if (length < 0) throw corrupt("an object has no class");
  return bytes.subarray(at, at + length);
}

/** Reads up to the start of the object. A class is looked up where it was named, so objects can be passed over. */
export function readPointer(cursor: Cursor): Pointer {
  const tag = cursor.at + cursor.origin + MAP_OFFSET;
  const first = cursor.word();
  const counted = first !== NEW_CLASS && (first & COUNTED) !== 0;
  const end = counted ? cursor.at + first - COUNTED : undefined;
  if (end !== undefined && end > cursor.bytes.length) throw corrupt("an object runs past its record");
  const kind = counted ? cursor.word() : first;
  if (kind < KNOWN_CLASS) return { tag: kind, end };
  const name = classAt(cursor, kind === NEW_CLASS ? cursor.at : kind - KNOWN_CLASS - MAP_OFFSET - cursor.origin + 4);
  if (kind === NEW_CLASS) cursor.skip(name.length + 1);
  return { tag, end, className: decodeText(name) };
}

/** The items of a TObjArray, or of a TList, where each is followed by its option. `item` reads one pointer. */
export function readCollection<T>(cursor: Cursor, kind: "TObjArray" | "TList", item: () => T | undefined): T[] {
  const frame = cursor.enter();
  cursor.base();
  cursor.text();
  const count = cursor.int();
  if (kind === "TObjArray") cursor.skip(4);
  const items: T[] = [];
  for (let k = 0; k < count; k++) {
    const read = item();
    if (read !== undefined) items.push(read);
    if (kind === "TList") cursor.text();
  }
  cursor.leave(frame);
  return items;
}

/** What `read` makes of the object behind a pointer; undefined where there is none. */
export function readPointed<T>(cursor: Cursor, read: (className: string) => T | undefined): T | undefined {
  const pointer = readPointer(cursor);
  const object = pointer.className === undefined ? undefined : read(pointer.className);
  cursor.leave(pointer);
  return object;
}
