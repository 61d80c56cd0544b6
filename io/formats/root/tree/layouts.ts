// A file describes the members of every class that it holds, in a list of TStreamerInfo.

import type { Cursor } from "../cursor.js";
import { readCollection, readPointed } from "../pointers.js";
import { type RootFile, readRecord } from "../records.js";

/** One member of a class, or one of its bases. */
export interface Member {
  readonly name: string;
  /** Its comment, which may say how a number is packed. */
  readonly title: string;
  /** ROOT's code for its type. */
  readonly type: number;
  readonly typeName: string;
  /** The sizes of a fixed array. */
  readonly shape: readonly number[];
  /** For a pointer to numbers, the member that counts them. */
  readonly countedBy?: string;
}

export interface Layout {
  readonly version: number;
  readonly checksum: number;
  readonly members: readonly Member[];
}

/** Each version of each class. */
export type Layouts = ReadonlyMap<string, readonly Layout[]>;

function readMember(cursor: Cursor, className: string): Member {
  for (let bases = className === "TStreamerSTLstring" ? 2 : 1; bases > 0; bases--) cursor.enter();
  const frame = cursor.enter();
  const [{ name, title }, type] = [cursor.named(), cursor.int()];
  cursor.skip(8);
  const rank = cursor.int();
  const sizes = Array.from(cursor.floats("int32", frame.version === 1 ? cursor.int() : 5));
  const member = { name, title, type, typeName: cursor.text(), shape: sizes.slice(0, Math.max(0, rank)) };
  cursor.leave(frame);
  if (className !== "TStreamerBasicPointer") return member;
  cursor.skip(4);
  return { ...member, countedBy: cursor.text() };
}

function readLayout(cursor: Cursor): [string, Layout] {
  cursor.enter();
  const [{ name }, checksum, version] = [cursor.named(), cursor.word(), cursor.int()];
  const member = (): Member | undefined => readPointed(cursor, (className) => readMember(cursor, className));
  const members = readPointed(cursor, () => readCollection(cursor, "TObjArray", member)) ?? [];
  return [name, { version, checksum, members }];
}

export async function readLayouts(file: RootFile): Promise<Layouts> {
  const layouts = new Map<string, Layout[]>();
  if (file.layouts.seek === 0) return layouts;
  const cursor = await readRecord(file, file.layouts);
  const next = (): [string, Layout] | undefined =>
    readPointed(cursor, (className) => (className === "TStreamerInfo" ? readLayout(cursor) : undefined));
  for (const [name, layout] of readCollection(cursor, "TList", next))
    layouts
      .set(name, layouts.get(name) ?? [])
      .get(name)
      ?.push(layout);
  return layouts;
}
