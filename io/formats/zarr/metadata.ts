import { isRecord, show } from "../../../src/base/index.js";
import type { Stored } from "../../../src/buffer/index.js";
import { type Json, numbersIn, recordIn } from "../../codecs/index.js";
import { corrupt } from "../../sources/index.js";
import { type CodecSpec, isByteCodec } from "./codecs.js";
import { type ElementType, fillElement, fromBase64, namedType, numpyType, VARIABLE_TEXT } from "./elements.js";

/** Where xarray lists the dims of an array in Zarr 2. */
export const DIMS_ATTRIBUTE = "_ARRAY_DIMENSIONS";

/** Whether xarray or NetCDF's library keeps an attribute for itself. */
export function isInternal(attribute: string): boolean {
  return attribute === DIMS_ATTRIBUTE || /^_nc/i.test(attribute);
}

export function publicAttrs(attributes: Json): Map<string, unknown> {
  return new Map(Object.entries(attributes).filter(([name]) => !isInternal(name)));
}

/** How the elements of a chunk become bytes. */
export interface ChunkCoding {
  /** The dims from the outermost in memory to the innermost. */
  readonly order: readonly number[];
  readonly bigEndian: boolean;
  /** Whether each element is stored as its difference from the one before. */
  readonly delta: boolean;
  readonly codecs: readonly CodecSpec[];
}

/** Many chunks in one file, with an index of where each lies. */
export interface Sharding {
  readonly shape: readonly number[];
  readonly index: ChunkCoding;
  readonly indexFirst: boolean;
}

/** A Zarr array of either version. */
export interface ZarrArray {
  readonly shape: readonly number[];
  readonly chunks: readonly number[];
  readonly type: ElementType;
  readonly dims: readonly (string | undefined)[];
  readonly attrs: Map<string, unknown>;
  /** What a chunk that is not stored holds; undefined if every chunk must be there. */
  readonly fill: Stored | undefined;
  readonly coding: ChunkCoding;
  readonly sharding?: Sharding;
  /** The name of the file at these places of the grid. */
  key(places: readonly number[]): string;
}

function sizesIn(value: unknown, what: string, least: number, rank?: number): number[] {
  const isSize = (size: unknown): boolean => Number.isSafeInteger(size) && Number(size) >= least;
  if (Array.isArray(value) && value.every(isSize) && value.length === (rank ?? value.length)) return value;
  throw corrupt(`an array has the ${what} ${show(value)}`);
}

/** zarr-python has written chunks of length 0 along a dim of length 0. */
function chunksIn(value: unknown, shape: readonly number[]): number[] {
  const sizes = Array.isArray(value) ? value.map((size, d) => (size === 0 && shape[d] === 0 ? 1 : size)) : value;
  return sizesIn(sizes, "chunks", 1, shape.length);
}

function dimsIn(value: unknown, rank: number): (string | undefined)[] {
  if (value === undefined || value === null) return new Array(rank).fill(undefined);
  if (!Array.isArray(value) || value.length !== rank)
    throw corrupt(`an array of ${rank} dims names them ${show(value)}`);
  return value.map((dim) => (typeof dim === "string" ? dim : undefined));
}

function separatorIn(value: unknown): string {
  if (value === "." || value === "/") return value;
  throw corrupt(`an array parts its keys with ${show(value)}`);
}

function unknownCodec(codec: CodecSpec): string {
  return `uses the codec ${show(codec.name)}, which xhist lacks; write it with Blosc, Zstandard or gzip`;
}

/** Reads `.zarray` and `.zattrs`, or says why the array cannot be read. */
export function arrayV2(json: Json, attributes: Json): ZarrArray | string {
  const named = numpyType(json.dtype);
  if (named === undefined) return `has the type ${show(json.dtype)}, which no dtype holds`;
  const shape = sizesIn(json.shape, "shape", 0);
  const all = [json.filters ?? [], json.compressor ?? []].flat().map((codec) => recordIn(codec, "a codec"));
  const specs = all.map((settings) => ({ name: String(settings.id), settings }));
  const first = specs.at(0);
  // zarr-python 3.0 states a width for texts that it stores without one.
  const type = named.dtype === "string" && first?.name === "vlen-utf8" ? VARIABLE_TEXT : named;
  if (type.width === undefined && first?.name !== "vlen-utf8") return "holds Python objects, which no dtype holds";
  const delta =
    first?.name === "delta" &&
    [first.settings.dtype, first.settings.astype ?? json.dtype].every((own) => own === json.dtype) &&
    /[iuf][48]|[iu][12]/.test(String(json.dtype));
  const codecs = specs.slice(delta || type.width === undefined ? 1 : 0);
  const unknown = codecs.find((codec) => !isByteCodec(codec));
  if (unknown) return unknownCodec(unknown);
  if (json.order !== "C" && json.order !== "F") throw corrupt(`an array has the order ${show(json.order)}`);
  const order = shape.map((_, d) => (json.order === "C" ? d : shape.length - 1 - d));
  const separator = separatorIn(json.dimension_separator ?? ".");
  const attrs = publicAttrs(attributes);
  const stated = fillElement(json.fill_value, type);
  // xarray keeps its _FillValue here. Zarr's own default is 0, which marks nothing as missing.
  const marksMissing = stated !== undefined && (Object.hasOwn(attributes, DIMS_ATTRIBUTE) || Number(stated) !== 0);
  if (marksMissing && stated !== "" && type.dtype !== "bool" && type.dtype !== "datetime")
    attrs.set("_FillValue", stated);
  // zarr-python 3, known by the separator that it always states, leaves out chunks of zeros even without a fill value.
  const zero = type.dtype === "datetime" ? "NaT" : 0;
  const implied = json.dimension_separator === undefined ? undefined : fillElement(zero, type);
  return {
    shape,
    chunks: chunksIn(json.chunks, shape),
    type,
    dims: dimsIn(attributes[DIMS_ATTRIBUTE], shape.length),
    attrs,
    fill: stated === undefined ? implied : stated,
    coding: { order, bigEndian: String(json.dtype).startsWith(">"), delta, codecs },
    key: (places) => places.join(separator) || "0",
  };
}

function specOf(value: unknown): CodecSpec {
  const { name, configuration = {} } = typeof value === "string" ? { name: value } : recordIn(value, "a codec");
  return { name: String(name).replace(/^numcodecs\./, ""), settings: recordIn(configuration, "a configuration") };
}

function specsIn(value: unknown): CodecSpec[] {
  if (Array.isArray(value) && value.length > 0) return value.map(specOf);
  throw corrupt(`an array has the codecs ${show(value)}`);
}

function codingV3(specs: readonly CodecSpec[], rank: number): ChunkCoding | string {
  const middle = specs.findIndex(({ name }) => name === "bytes" || name === "vlen-utf8");
  let order = Array.from({ length: rank }, (_, d) => d);
  for (const spec of specs.slice(0, middle < 0 ? specs.length : middle)) {
    if (spec.name === "bitround") continue;
    if (spec.name !== "transpose") return unknownCodec(spec);
    order = sizesIn(spec.settings.order, "order", 0, rank).map((d) => order[d]);
    if (new Set(order).size < rank || order.some((d) => d === undefined))
      throw corrupt("an array's order is no permutation");
  }
  if (middle < 0) throw corrupt("an array has no codec that gives bytes");
  const codecs = specs.slice(middle + 1);
  const unknown = codecs.find((codec) => !isByteCodec(codec));
  return unknown
    ? unknownCodec(unknown)
    : { order, bigEndian: specs[middle].settings.endian === "big", delta: false, codecs };
}

function layoutV3(
  specs: readonly CodecSpec[],
  grid: readonly number[],
): Pick<ZarrArray, "chunks" | "coding" | "sharding"> | string {
  const [{ name, settings }] = specs;
  const sharded = name === "sharding_indexed" && specs.length === 1;
  const coding = codingV3(sharded ? specsIn(settings.codecs) : specs, grid.length);
  if (typeof coding === "string") return coding;
  if (!sharded) return { chunks: grid, coding };
  const chunks = sizesIn(settings.chunk_shape, "chunks", 1, grid.length);
  if (grid.some((size, d) => size % chunks[d] !== 0)) throw corrupt("an array's chunks do not divide its shards");
  const index = codingV3(specsIn(settings.index_codecs), grid.length + 1);
  if (typeof index === "string") return index;
  return { chunks, coding, sharding: { shape: grid, index, indexFirst: settings.index_location === "start" } };
}

/** Reads the `zarr.json` of an array, or says why it cannot be read. */
export function arrayV3(json: Json): ZarrArray | string {
  const type = namedType(json.data_type);
  const [grid, keys] = [specOf(json.chunk_grid), specOf(json.chunk_key_encoding)];
  if (type === undefined) return `has the type ${show(specOf(json.data_type).name)}, which no dtype holds`;
  if (grid.name !== "regular") return `has a ${show(grid.name)} grid of chunks, not a regular one`;
  if (keys.name !== "default" && keys.name !== "v2") return `names its chunks by the unknown rule ${show(keys.name)}`;
  if (Array.isArray(json.storage_transformers) && json.storage_transformers.length > 0)
    return "has storage transformers";
  const known = ["data_type", "chunk_grid", "chunk_key_encoding", "attributes", "fill_value"];
  const extension = Object.keys(json).find(
    (key) => !known.includes(key) && isRecord(json[key]) && json[key].must_understand !== false,
  );
  if (extension) return `needs the extension ${show(extension)}`;
  const shape = sizesIn(json.shape, "shape", 0);
  const layout = layoutV3(specsIn(json.codecs), chunksIn(grid.settings.chunk_shape, shape));
  if (typeof layout === "string") return layout;
  const separator = separatorIn(keys.settings.separator ?? (keys.name === "v2" ? "." : "/"));
  const attributes = recordIn(json.attributes ?? {}, "attributes");
  const attrs = publicAttrs(attributes);
  const missing = attrs.get("_FillValue");
  // xarray writes the _FillValue of a float as the bytes of a float64, in base64.
  if (typeof missing === "string" && type.dtype.startsWith("float") && /^[\w+/]{11}=$/.test(missing)) {
    attrs.set("_FillValue", numbersIn(fromBase64(missing), "float64"));
  }
  // That of a text is spelt as a fill value is: in base64, if the text is bytes.
  if (typeof missing === "string" && type.dtype === "string") attrs.set("_FillValue", fillElement(missing, type));
  const dims = dimsIn(json.dimension_names ?? attributes[DIMS_ATTRIBUTE], shape.length);
  const key = (places: readonly number[]): string =>
    (keys.name === "v2" ? places : ["c", ...places]).join(separator) || "0";
  return { ...layout, shape, type, dims, attrs, fill: fillElement(json.fill_value, type), key };
}
