import { checkLimit, show, XhistError } from "../../../src/base/index.js";
import { allocateRaw, bytesOf, dataView, decodeText, swapBytes, widthOf } from "../../codecs/index.js";
import type { RawAttrs } from "../../conventions/cf/index.js";
import { type ByteSource, checkRange, corrupt } from "../../sources/index.js";
import { type ClassicType, padded, TAGS, TYPES } from "./types.js";

const FIRST_READ = 1 << 16;
export const MAX_HEADER = 1 << 26;
/** NetCDF's own limit on the dims of a variable. */
const MAX_DIMS = 1024;

/** A dim. The one of size 0 is the record dim. */
export interface HeaderDim {
  readonly name: string;
  readonly size: number;
}

export interface HeaderVariable {
  readonly name: string;
  readonly dims: readonly HeaderDim[];
  readonly attrs: RawAttrs;
  readonly type: ClassicType;
  /** The bytes that it, or one record of it, says it takes. */
  readonly length: number;
  readonly begin: number;
}

export interface Header {
  /** Undefined where the writer streamed the file and never came back to count. */
  readonly records: number | undefined;
  readonly attrs: RawAttrs;
  readonly variables: readonly HeaderVariable[];
  readonly length: number;
}

/** Thrown when the header goes on past the bytes read so far. */
class NeedsBytes {
  readonly end: number;

  constructor(end: number) {
    this.end = end;
  }
}

class Parser {
  readonly #bytes: Uint8Array;
  readonly #view: DataView;
  readonly #version: number;
  #at: number = 4;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
    this.#view = dataView(bytes);
    this.#version = bytes[3];
  }

  /** Steps over `length` bytes and their padding, and returns where they start. */
  #skip(length: number): number {
    const start = this.#at;
    this.#at += padded(length);
    if (this.#at > this.#bytes.length) throw new NeedsBytes(this.#at);
    return start;
  }

  #integer(wide: boolean = this.#version === 5): number {
    return wide ? Number(this.#view.getBigUint64(this.#skip(8))) : this.#view.getUint32(this.#skip(4));
  }

  #take(length: number): Uint8Array {
    return this.#bytes.subarray(this.#skip(length)).subarray(0, length);
  }

  #type(): ClassicType {
    const code = this.#integer(false);
    if (code < 1 || code > (this.#version === 5 ? TYPES.length : 6)) throw corrupt(`${code} is no NetCDF type`);
    return TYPES[code - 1];
  }

  #list<T>(kind: keyof typeof TAGS, item: (name: string) => T): Map<string, T> {
    const [tag, count] = [this.#integer(false), this.#integer()];
    if (tag !== TAGS[kind] && (tag !== 0 || count !== 0))
      throw corrupt(`its list of ${kind} is not where it should be`);
    const items = new Map<string, T>();
    for (let i = 0; i < count; i++) {
      const name = decodeText(this.#take(this.#integer()));
      if (name === "" || items.has(name))
        throw corrupt(`one of its ${kind} has the empty or repeated name ${show(name)}`);
      items.set(name, item(name));
    }
    return items;
  }

  #attrs(): RawAttrs {
    return this.#list("attributes", () => {
      const [type, count] = [this.#type(), this.#integer()];
      const bytes = this.#take(count * widthOf(type));
      if (type === "char") return decodeText(bytes);
      const values = allocateRaw(type, count);
      bytesOf(values).set(bytes);
      swapBytes(bytesOf(values), widthOf(type));
      return values;
    });
  }

  #variable(name: string, known: readonly HeaderDim[]): HeaderVariable {
    const rank = this.#integer();
    if (rank > MAX_DIMS) throw corrupt(`${show(name)} claims ${rank} dims`);
    const dims = Array.from({ length: rank }, (_, d) => {
      const dim = known[this.#integer()];
      if (dim === undefined) throw corrupt(`${show(name)} has a dim that the file lacks`);
      if (dim.size === 0 && d > 0) throw corrupt(`the record dim is not the first of ${show(name)}`);
      return dim;
    });
    const [attrs, type, length] = [this.#attrs(), this.#type(), this.#integer()];
    return { name, dims, attrs, type, length, begin: this.#integer(this.#version !== 1) };
  }

  header(): Header {
    const records = this.#integer();
    const dims = [...this.#list("dimensions", (name) => ({ name, size: this.#integer() })).values()];
    if (dims.filter(({ size }) => size === 0).length > 1) throw corrupt("it has more than one record dim");
    const attrs = this.#attrs();
    const variables = [...this.#list("variables", (name) => this.#variable(name, dims)).values()];
    const streamed = records === (this.#version === 5 ? 2 ** 64 : 2 ** 32 - 1);
    return { records: streamed ? undefined : records, attrs, variables, length: this.#at };
  }
}

export async function readHeader(source: ByteSource): Promise<Header> {
  for (let length = Math.min(source.size, FIRST_READ); ; ) {
    const bytes = await source.read(0, length);
    if (decodeText(bytes.subarray(0, 3)) !== "CDF" || ![1, 2, 5].includes(bytes[3])) {
      throw new XhistError("INVALID_FILE", "it is no classic NetCDF file of version 1, 2 or 5");
    }
    try {
      return new Parser(bytes).header();
    } catch (signal) {
      if (!(signal instanceof NeedsBytes)) throw signal;
      checkRange(source, 0, signal.end);
      checkLimit(signal.end, MAX_HEADER, "bytes of header", "the file is most likely corrupt");
      length = Math.min(source.size, MAX_HEADER, Math.max(signal.end, 4 * length));
    }
  }
}
