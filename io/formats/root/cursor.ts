import { dataView, decodeText, type Numbers, numbersIn, type RawType, swapBytes, widthOf } from "../../codecs/index.js";
import { corrupt } from "../../sources/index.js";

/** Set in the word that gives an object's length. */
export const COUNTED = 0x40000000;
const IS_REFERENCED = 0x10;

export type NumberType = Exclude<RawType, "string" | "char" | "datetime">;

/** The start of an object: the version of its class, and where it ends, if it says. */
export interface Frame {
  readonly version: number;
  readonly end: number | undefined;
}

/** Big-endian bytes as numbers, in place. */
export function inMachineOrder(bytes: Uint8Array, type: NumberType): Numbers {
  swapBytes(bytes, widthOf(type));
  if (type === "bool") for (let i = 0; i < bytes.length; i++) bytes[i] = Number(bytes[i] !== 0);
  return numbersIn(bytes, type);
}

/** Reads ROOT's big-endian values one after another, and never past the end. */
export class Cursor {
  readonly bytes: Uint8Array;
  /** What references add to a position: they count from the start of the record's key. */
  readonly origin: number;
  at: number = 0;
  readonly #view: DataView;

  constructor(bytes: Uint8Array, origin: number = 0) {
    this.bytes = bytes;
    this.origin = origin;
    this.#view = dataView(bytes);
  }

  /** Moves on by `size` bytes, and returns where they start. */
  skip(size: number): number {
    if (!(size >= 0 && this.at + size <= this.bytes.length)) throw corrupt("an object runs past its record");
    this.at += size;
    return this.at - size;
  }

  take(size: number): Uint8Array {
    return this.bytes.subarray(this.skip(size), this.at);
  }

  byte(): number {
    return this.bytes[this.skip(1)];
  }

  short(): number {
    return this.#view.getUint16(this.skip(2));
  }

  int(): number {
    return this.#view.getInt32(this.skip(4));
  }

  word(): number {
    return this.#view.getUint32(this.skip(4));
  }

  long(): number {
    return this.int() * 2 ** 32 + this.word();
  }

  float(): number {
    return this.#view.getFloat32(this.skip(4));
  }

  double(): number {
    return this.#view.getFloat64(this.skip(8));
  }

  /** A position in the file. */
  seek(wide: boolean): number {
    return wide ? this.long() : this.word();
  }

  text(): string {
    const length = this.byte();
    return decodeText(this.take(length === 255 ? this.word() : length));
  }

  /** Numbers of any type as float64. */
  floats(type: NumberType, count: number): Float64Array {
    const bytes = this.take(count * widthOf(type));
    const [floats, numbers] = [new Float64Array(count), inMachineOrder(bytes.slice(), type)];
    for (let i = 0; i < count; i++) floats[i] = Number(numbers[i]);
    return floats;
  }

  /** A TArray: its length, then its numbers. */
  array(type: NumberType): Float64Array {
    return this.floats(type, this.int());
  }

  /** The flags of a TObject, after which one that others refer to names its process. */
  bits(): number {
    const bits = this.word();
    if (bits & IS_REFERENCED) this.skip(2);
    return bits;
  }

  enter(): Frame {
    if (((this.bytes[this.at] << 24) & COUNTED) === 0) return { version: this.short(), end: undefined };
    const length = this.word() - COUNTED;
    const end = this.at + length;
    if (end > this.bytes.length) throw corrupt("an object runs past its record");
    return { version: this.short(), end };
  }

  /** Passes over what is left of an object. */
  leave({ end = this.at }: Pick<Frame, "end">): void {
    if (end < this.at) throw corrupt("an object is longer than it says");
    this.at = end;
  }

  /** Passes over a TObject. */
  base(): void {
    this.enter();
    this.skip(4);
    this.bits();
  }

  /** A TNamed. */
  named(): { name: string; title: string } {
    const frame = this.enter();
    this.base();
    const [name, title] = [this.text(), this.text()];
    this.leave(frame);
    return { name, title };
  }
}
