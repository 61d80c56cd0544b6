import { isRecord, show } from "../../../src/base/index.js";
import type { Stored } from "../../../src/buffer/index.js";
import { type Json, numbersIn, recordIn } from "../../codecs/index.js";
import { lastName } from "../../conventions/cf/index.js";
import { corrupt } from "../../sources/index.js";
import { isByteCodec, isFilter } from "./codecs.js";
import { type ElementType, fillElement, fromBase64, namedType, numpyType, VARIABLE_TEXT } from "./elements.js";
import { type Layout, layoutV3, sizesIn, specOf, unknownCodec } from "./layout.js";

/** Where xarray lists the dims of an array in Zarr 2. */
export const DIMS_ATTRIBUTE = "_ARRAY_DIMENSIONS";

/** Whether xarray or NetCDF's library keeps an attribute for itself. */
export function isInternal(attribute: string): boolean {
  return attribute === DIMS_ATTRIBUTE || /^_nc/i.test(attribute);
}

export function publicAttrs(attributes: Json): Map<string, unknown> {
  return new Map(Object.entries(attributes).filter(([name]) => !isInternal(name)));
}

/** A Zarr array of either version. */
export interface ZarrArray extends Layout {
  readonly shape: readonly number[];
  readonly type: ElementType;
  readonly dims: readonly (string | undefined)[];
  readonly attrs: Map<string, unknown>;
  /** What a chunk that is not stored holds; undefined if every chunk must be there. */
  readonly fill: Stored | undefined;
  /** Whether its bytes are the characters of texts, as in NetCDF. */
  readonly isChar?: boolean;
  /** Whether it is of Zarr 2 and follows no convention, so that its fill value marks nothing as missing. */
  readonly bare?: boolean;
  /** The name of the file at these places of the grid. */
  key(places: readonly number[]): string;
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

/** The dims as NetCDF's library states them, in `.zarray` or among the attributes. Its scalars have the shape [1]. */
function netcdfDims(json: Json, attributes: Json): unknown[] | undefined {
  const own = [json, attributes].flatMap((holder) => holder._nczarr_array ?? holder._NCZARR_ARRAY ?? []).find(isRecord);
  if (own?.storage === "scalar" || own?.scalar) return [];
  const paths = own?.dimension_references ?? own?.dimrefs;
  return Array.isArray(paths) ? paths.map((path) => lastName(String(path))) : undefined;
}

/** Reads `.zarray` and `.zattrs`, or says why the array cannot be read. */
export function arrayV2(json: Json, attributes: Json): ZarrArray | string {
  const netcdf = netcdfDims(json, attributes);
  // NetCDF's library has had two spellings for a character, which is always one byte.
  const isChar = netcdf !== undefined && (json.dtype === "<U1" || json.dtype === ">S1");
  const named = numpyType(isChar ? "|u1" : json.dtype);
  if (named === undefined) return `has the type ${show(json.dtype)}, which no dtype holds`;
  const names = netcdf ?? attributes[DIMS_ATTRIBUTE];
  const isScalar = Array.isArray(names) && names.length === 0 && String(json.shape) === "1";
  const shape = isScalar ? [] : sizesIn(json.shape, "shape", 0);
  const all = [json.filters ?? [], json.compressor ?? []].flat().map((codec) => recordIn(codec, "a codec"));
  const specs = all.map((settings) => ({ name: String(settings.id), settings }));
  const first = specs.at(0);
  // zarr-python 3.0 states a width for texts that it stores without one.
  const type = named.dtype === "string" && first?.name === "vlen-utf8" ? VARIABLE_TEXT : named;
  if (type.width === undefined && first?.name !== "vlen-utf8") return "holds Python objects, which no dtype holds";
  const codecs = specs.slice(type.width === undefined ? 1 : 0);
  const unknown = codecs.find((codec) => !isByteCodec(codec) && !isFilter(codec));
  if (unknown) return unknownCodec(unknown);
  if (json.order !== "C" && json.order !== "F") throw corrupt(`an array has the order ${show(json.order)}`);
  const order = shape.map((_, d) => (json.order === "C" ? d : shape.length - 1 - d));
  const separator = separatorIn(json.dimension_separator ?? ".");
  const attrs = publicAttrs({ ...attributes, ...type.attrs });
  const stated = fillElement(isChar ? 0 : json.fill_value, type);
  // xarray and NetCDF keep their _FillValue here. To Zarr itself it is only what an unwritten chunk holds.
  if (names !== undefined && stated !== undefined && stated !== "" && type.dtype !== "bool" && !type.isTime)
    attrs.set("_FillValue", stated);
  // zarr-python 3, known by the separator that it always states, leaves out chunks of zeros even without a fill value.
  const zero = type.isTime ? "NaT" : 0;
  const implied = json.dimension_separator === undefined ? undefined : fillElement(zero, type);
  return {
    shape,
    chunks: isScalar ? [] : chunksIn(json.chunks, shape),
    type,
    dims: dimsIn(names, shape.length),
    attrs,
    isChar,
    bare: names === undefined && !attrs.has("_FillValue") && !attrs.has("missing_value"),
    fill: stated === undefined ? implied : stated,
    coding: { order, bigEndian: String(json.dtype).startsWith(">"), codecs },
    key: (places) => places.join(separator) || "0",
  };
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
  const layout = layoutV3(json.codecs, json.data_type, chunksIn(grid.settings.chunk_shape, shape));
  if (typeof layout === "string") return layout;
  const separator = separatorIn(keys.settings.separator ?? (keys.name === "v2" ? "." : "/"));
  const attributes = recordIn(json.attributes ?? {}, "attributes");
  const attrs = publicAttrs({ ...attributes, ...type.attrs });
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
