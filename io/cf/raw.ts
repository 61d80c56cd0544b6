import { allocate, type DType, type Storage } from "../../src/array/dtype.js";
import { XhistError } from "../../src/array/error.js";
import { checkLimit } from "../../src/array/limits.js";
import { mustBe } from "../../src/array/messages.js";

/** A type as a file stores it. The last dim of a `char` variable runs along each text. */
export type RawType = DType | "char";

/** Attributes as a file stores them. NetCDF's numbers come in typed arrays, since their type has a meaning. */
export type RawAttrs = ReadonlyMap<string, unknown>;

/** A variable of a NetCDF, HDF5 or Zarr file, before the CF conventions are applied. */
export interface RawVariable {
  readonly dims: readonly string[];
  readonly shape: readonly number[];
  readonly type: RawType;
  readonly attrs: RawAttrs;
  /** The shape of the blocks that can only be read whole. */
  readonly chunks?: readonly number[];
  /** The elements of a box, in C order, in storage that the caller may overwrite. */
  read(start: readonly number[], count: readonly number[]): Promise<Storage>;
}

/** A group of such variables. */
export interface RawFile {
  readonly attrs: RawAttrs;
  /** In place of a variable that cannot be read stands the reason, as the rest of a sentence that starts with its name. */
  readonly variables: ReadonlyMap<string, RawVariable | string>;
  readonly groups?: readonly string[];
  /** Whether floats that were never written hold NetCDF's default fill. */
  readonly defaultFill: boolean;
  close?(): Promise<void>;
}

/** What can hold the elements of a type that is not `string`. */
export type Numbers = Exclude<Storage, (string | null)[]>;

export function allocateRaw(type: Exclude<RawType, "string">, size: number): Numbers {
  return allocate(type === "char" ? "uint8" : type, size) as Numbers;
}

/** The bytes in an element; for a string, about what it takes in memory. */
export function widthOf(type: RawType): number {
  if (type === "string") return 32;
  if (type === "char" || type === "bool") return 1;
  return type === "datetime" ? 8 : Number(type.replace(/\D/g, "")) / 8;
}

export function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

/** Little-endian bytes as elements, without a copy where they are aligned. */
export function numbersIn(bytes: Uint8Array, type: Exclude<RawType, "string">): Numbers {
  const width = widthOf(type);
  const { buffer, byteOffset } = bytes.byteOffset % width === 0 ? bytes : bytes.slice();
  const Elements = allocateRaw(type, 0).constructor as new (of: ArrayBufferLike, at: number, count: number) => Numbers;
  return new Elements(buffer, byteOffset, bytes.length / width);
}

/** Turns elements of `width` bytes from one byte order to the other, in place. */
export function swapBytes(bytes: Uint8Array, width: number): void {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const end = bytes.length;
  if (width === 2) for (let at = 0; at < end; at += 2) view.setInt16(at, view.getInt16(at), true);
  else if (width === 4) for (let at = 0; at < end; at += 4) view.setInt32(at, view.getInt32(at), true);
  else if (width === 8) {
    for (let at = 0; at < end; at += 8) {
      const high = view.getInt32(at);
      view.setInt32(at, view.getInt32(at + 4), true);
      view.setInt32(at + 4, high, true);
    }
  }
}

const UTF8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
const LATIN1 = new TextDecoder("latin1");

/** Text up to its first zero byte. Older files write a degree sign in Latin-1, which is not valid UTF-8. */
export function decodeText(bytes: Uint8Array): string {
  const end = bytes.indexOf(0);
  const text = end < 0 ? bytes : bytes.subarray(0, end);
  try {
    return UTF8.decode(text);
  } catch {
    return LATIN1.decode(text);
  }
}

/** `count` texts that take the same number of bytes each. */
export function decodeTexts(bytes: Uint8Array, count: number): string[] {
  const width = bytes.length / count;
  return Array.from({ length: count }, (_, i) => decodeText(bytes.subarray(i * width, (i + 1) * width)));
}

/** The error for a file that breaks its format's rules. Whoever reports it adds the file's name. */
export function corrupt(reason: string): XhistError {
  return new XhistError("INVALID_FILE", `it is corrupt: ${reason}`);
}

/** The names along the path of a group. */
export function groupParts(group: string = ""): string[] {
  const parts = group.split("/").filter((part) => part !== "");
  if (parts.some((part) => part === "." || part === ".." || part.includes("\\"))) {
    throw mustBe("group", 'a path down from the root, such as "forecast/surface"', group);
  }
  return parts;
}

/** HDF5 and Zarr can claim any shape while they store nothing, so a read may give only so much more than is stored. */
export function mostFrom(stored: number): number {
  return Math.max(2 ** 28, 2000 * stored);
}

export function checkExpansion(bytes: number, stored: number): void {
  const remedy = `only ${stored} bytes are stored for them, so the file may be corrupt; select a smaller part`;
  checkLimit(bytes, mostFrom(stored), "bytes of values", remedy);
}
