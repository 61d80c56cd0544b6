import { show } from "../../../src/base/index.js";
import { recordIn } from "../../codecs/index.js";
import { corrupt } from "../../sources/index.js";
import { type CodecSpec, isByteCodec, isFilter } from "./codecs.js";

/** How the elements of a chunk become bytes. */
export interface ChunkCoding {
  /** The dims from the outermost in memory to the innermost. */
  readonly order: readonly number[];
  readonly bigEndian: boolean;
  readonly codecs: readonly CodecSpec[];
}

/** Many chunks in one file, with an index of where each lies. */
export interface Sharding {
  readonly shape: readonly number[];
  readonly index: ChunkCoding;
  readonly indexFirst: boolean;
  /** Those that were applied to the file as a whole. */
  readonly codecs: readonly CodecSpec[];
}

/** How an array is cut up and stored. */
export interface Layout {
  readonly chunks: readonly number[];
  readonly coding: ChunkCoding;
  readonly sharding?: Sharding;
}

const TO_BYTES: readonly string[] = ["bytes", "endian", "vlen-utf8", "sharding_indexed"];

export function sizesIn(value: unknown, what: string, least: number, rank?: number): number[] {
  const isSize = (size: unknown): boolean => Number.isSafeInteger(size) && Number(size) >= least;
  if (Array.isArray(value) && value.every(isSize) && value.length === (rank ?? value.length)) return value;
  throw corrupt(`an array has the ${what} ${show(value)}`);
}

export function unknownCodec(codec: CodecSpec): string {
  return `uses the codec ${show(codec.name)}, which xhist lacks; write it with Blosc, Zstandard or gzip`;
}

export function specOf(value: unknown): CodecSpec {
  const { name, configuration = {} } = typeof value === "string" ? { name: value } : recordIn(value, "a codec");
  const plain = String(name).replace(/^numcodecs\./, "");
  return { name: plain, settings: recordIn(configuration, "a configuration") };
}

function specsIn(value: unknown): CodecSpec[] {
  if (Array.isArray(value) && value.length > 0) return value.map(specOf);
  throw corrupt(`an array has the codecs ${show(value)}`);
}

/** A chain of Zarr 3: codecs of arrays, the one that gives bytes, and codecs of bytes. */
interface Chain {
  readonly order: readonly number[];
  readonly filters: readonly CodecSpec[];
  readonly toBytes: CodecSpec;
  readonly codecs: readonly CodecSpec[];
}

/** Reads a chain that goes on from `before`. A filter that does not state its type works on `dtype`. */
function chainIn(value: unknown, dtype: unknown, before: Pick<Chain, "order" | "filters">): Chain | string {
  const specs = specsIn(value);
  const middle = specs.findIndex(({ name }) => TO_BYTES.includes(name));
  let { order, filters } = before;
  for (const spec of specs.slice(0, middle < 0 ? specs.length : middle)) {
    const typed = { name: spec.name, settings: { dtype, decode_dtype: dtype, ...spec.settings } };
    if (spec.name === "transpose") {
      const [known, given] = [order, spec.settings.order];
      // Early writers spelt the two usual orders as Zarr 2 does.
      if (given === "F" || given === "C") order = given === "F" ? known.toReversed() : known;
      else order = sizesIn(given, "order", 0, known.length).map((d) => known[d]);
      if (new Set(order).size < known.length || order.some((d) => d === undefined))
        throw corrupt("an array's order is no permutation");
    } else if (isFilter(typed)) filters = [...filters, typed];
    else if (spec.name !== "bitround") return unknownCodec(spec);
  }
  if (middle < 0) throw corrupt("an array has no codec that gives bytes");
  const codecs = specs.slice(middle + 1);
  const unknown = codecs.find((codec) => !isByteCodec(codec));
  return unknown ? unknownCodec(unknown) : { order, filters, toBytes: specs[middle], codecs };
}

function codingOf(chain: Chain | string): ChunkCoding | string {
  if (typeof chain === "string") return chain;
  const { order, filters, toBytes, codecs } = chain;
  if (toBytes.name === "sharding_indexed") return "has shards within shards; write it with one level of them";
  const bigEndian = toBytes.settings.endian === "big";
  // A filter is undone on the bytes as they lie, which is the same only for little-endian numbers in their own order.
  const reordered = order.some((d, k) => d !== k);
  const misplaced = filters.find(({ name }) => bigEndian || (reordered && name === "delta"));
  if (misplaced) return `combines ${show(misplaced.name)} with another order of bytes or dims; write it without`;
  return { order, bigEndian, codecs: [...filters, ...codecs] };
}

/** Reads the `codecs` of Zarr 3, for files of the shape `grid`; or says why it cannot. */
export function layoutV3(codecs: unknown, dtype: unknown, grid: readonly number[]): Layout | string {
  const outer = chainIn(codecs, dtype, { order: grid.map((_, d) => d), filters: [] });
  if (typeof outer === "string" || outer.toBytes.name !== "sharding_indexed") {
    const coding = codingOf(outer);
    return typeof coding === "string" ? coding : { chunks: grid, coding };
  }
  // All that a shard says of itself is in the order of the dims that it was given.
  const { order, filters, toBytes } = outer;
  const { settings } = toBytes;
  const stated = sizesIn(settings.chunk_shape, "chunks", 1, grid.length);
  const chunks = grid.map((_, d) => stated[order.indexOf(d)]);
  if (grid.some((size, d) => size % chunks[d] !== 0)) throw corrupt("an array's chunks do not divide its shards");
  if (filters.some(({ name }) => name === "delta")) return 'applies "delta" to whole shards; apply it to their chunks';
  const coding = codingOf(chainIn(settings.codecs, dtype, outer));
  const index = codingOf(chainIn(settings.index_codecs, "uint64", { order: [...order, grid.length], filters: [] }));
  if (typeof coding === "string") return coding;
  if (typeof index === "string") return index;
  const indexFirst = settings.index_location === "start";
  return { chunks, coding, sharding: { shape: grid, index, indexFirst, codecs: outer.codecs } };
}
