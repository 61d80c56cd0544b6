import { dataView, decodeUtf8 } from "../../codecs/index.js";
import { corrupt } from "../../sources/index.js";

/** A FlatBuffers table, read by field number. Unlike generated readers, it checks every offset and length. */
export class FlatTable {
  readonly #view: DataView;
  readonly #at: number;
  /** How much more may be read. Tables may point at each other, so a small buffer could hold a vast tree. */
  readonly #budget: { left: number };

  private constructor(view: DataView, at: number, budget: { left: number }) {
    this.#view = view;
    this.#at = at;
    this.#budget = budget;
  }

  static root(bytes: Uint8Array): FlatTable {
    return new FlatTable(dataView(bytes), 0, { left: 16 * bytes.length }).#follow(0);
  }

  #check(at: number, size: number): number {
    if (at < 0 || at + size > this.#view.byteLength) throw corrupt("its metadata points outside itself");
    return at;
  }

  #spend(bytes: number): void {
    this.#budget.left -= bytes;
    if (this.#budget.left < 0) throw corrupt("its metadata repeats itself");
  }

  #target(at: number): number {
    return at + this.#view.getUint32(this.#check(at, 4), true);
  }

  #follow(at: number): FlatTable {
    this.#spend(8);
    return new FlatTable(this.#view, this.#target(at), this.#budget);
  }

  #field(index: number, size: number): number | undefined {
    const vtable = this.#check(this.#at - this.#view.getInt32(this.#check(this.#at, 4), true), 2);
    const slot = 4 + 2 * index;
    const offset =
      slot < this.#view.getUint16(vtable, true) ? this.#view.getUint16(this.#check(vtable + slot, 2), true) : 0;
    return offset === 0 ? undefined : this.#check(this.#at + offset, size);
  }

  #integer(at: number, size: number): number {
    if (size === 8) return Number(this.#view.getBigInt64(at, true));
    if (size === 4) return this.#view.getInt32(at, true);
    return size === 2 ? this.#view.getInt16(at, true) : this.#view.getUint8(at);
  }

  /** Where each item of a vector starts. */
  #items(index: number, size: number): { start: number; count: number } {
    const field = this.#field(index, 4);
    if (field === undefined) return { start: 0, count: 0 };
    const at = this.#check(this.#target(field), 4);
    const count = this.#view.getUint32(at, true);
    this.#check(at + 4, count * size);
    this.#spend(count * size);
    return { start: at + 4, count };
  }

  /** An integer, enum or boolean of `size` bytes. */
  integer(index: number, size: 1 | 2 | 4 | 8, absent: number = 0): number {
    const at = this.#field(index, size);
    return at === undefined ? absent : this.#integer(at, size);
  }

  table(index: number): FlatTable | undefined {
    const at = this.#field(index, 4);
    return at === undefined ? undefined : this.#follow(at);
  }

  tables(index: number): FlatTable[] {
    const { start, count } = this.#items(index, 4);
    return Array.from({ length: count }, (_, i) => this.#follow(start + 4 * i));
  }

  text(index: number): string {
    const { start, count } = this.#items(index, 1);
    return decodeUtf8(new Uint8Array(this.#view.buffer, this.#view.byteOffset + start, count));
  }

  /** A vector of structs whose members, each 8 bytes apart, are counts of these sizes. */
  structs(index: number, sizes: readonly (4 | 8)[]): number[][] {
    const { start, count } = this.#items(index, 8 * sizes.length);
    return Array.from({ length: count }, (_, i) =>
      sizes.map((size, k) => {
        const value = this.#integer(start + 8 * (i * sizes.length + k), size);
        if (value < 0 || !Number.isSafeInteger(value)) throw corrupt(`a length is ${value}`);
        return value;
      }),
    );
  }
}
