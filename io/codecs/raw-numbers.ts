import { allocate, type DType, type Storage } from "../../src/buffer/index.js";
import { HAS_NODE } from "../sources/index.js";

/** A type as a file stores it. The last dim of a `char` variable runs along each text. */
export type RawType = DType | "char";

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

export function dataView(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** What Node's Buffer does many times faster than a typed array. */
interface NodeBuffer extends Record<"swap16" | "swap32" | "swap64", () => unknown> {
  indexOf(byte: number): number;
  toString(encoding: "latin1"): string;
}

/** A view of the same bytes, where there is Node. */
export function nodeBuffer({ buffer, byteOffset, length }: Uint8Array): NodeBuffer | undefined {
  return HAS_NODE ? globalThis.Buffer.from(buffer, byteOffset, length) : undefined;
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
  const view = dataView(bytes);
  const end = bytes.length;
  const native = width > 1 ? nodeBuffer(bytes) : undefined;
  if (native) native[width === 2 ? "swap16" : width === 4 ? "swap32" : "swap64"]();
  else if (width === 2) for (let at = 0; at < end; at += 2) view.setInt16(at, view.getInt16(at), true);
  else if (width === 4) for (let at = 0; at < end; at += 4) view.setInt32(at, view.getInt32(at), true);
  else if (width === 8) {
    for (let at = 0; at < end; at += 8) {
      const high = view.getInt32(at);
      view.setInt32(at, view.getInt32(at + 4), true);
      view.setInt32(at + 4, high, true);
    }
  }
}
