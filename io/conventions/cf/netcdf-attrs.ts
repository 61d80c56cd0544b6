import { show, XhistError } from "../../../src/base/index.js";
import type { Numbers } from "../../codecs/index.js";
import type { Encoded } from "./encode.js";

/** The attributes that HDF5 and NetCDF-4 keep for themselves. */
export const INTERNAL_ATTRS: readonly string[] = [
  "CLASS",
  "NAME",
  "DIMENSION_LIST",
  "DIMENSION_LABELS",
  "REFERENCE_LIST",
  "_Netcdf4Dimid",
  "_Netcdf4Coordinates",
  "_NCProperties",
  "_nc3_strict",
];

/** Whether NetCDF gives an attribute back as it is: it cannot tell a list of one number from that number. */
export function netcdfHolds(name: string, value: unknown): boolean {
  if (INTERNAL_ATTRS.includes(name) || !/^[\p{L}\d_][^/\p{Cc}\p{Cs}]*(?<! )$/u.test(name)) return false;
  if (new TextEncoder().encode(name).length > 255) return false;
  if (typeof value === "string") return !/[\0\p{Cs}]/u.test(value);
  if (!Array.isArray(value)) return typeof value === "number";
  return value.length > 1 && Array.from(value).every((item) => typeof item === "number");
}

/** CF has these in the type of their variable, and `cdo` ignores them otherwise. */
const OF_OWN_TYPE: readonly string[] = ["valid_range", "valid_min", "valid_max", "missing_value"];

/** A variable's attributes, with the fill that keeps a reader from taking NetCDF's default one for missing. */
export function withFill(name: string, { type, attrs, dims }: Encoded): ReadonlyMap<string, unknown> {
  if (type !== "float32" && type !== "float64") return attrs;
  const floats = (numbers: readonly number[]): Numbers =>
    (type === "float32" ? Float32Array : Float64Array).from(numbers);
  const own = new Map(attrs);
  for (const key of OF_OWN_TYPE) {
    const numbers = [attrs.get(key)].flat().filter((value) => typeof value === "number");
    if (numbers.length > 0 && String(floats(numbers)) === String(numbers)) own.set(key, floats(numbers));
  }
  // CF forbids a fill on the labels of a dim.
  return attrs.has("_FillValue") || String(dims) === name ? own : own.set("_FillValue", floats([Number.NaN]));
}

/** An attribute that NetCDF holds, in the type that it is written with. */
export function netcdfValue(value: unknown): string | Numbers {
  if (typeof value === "string" || ArrayBuffer.isView(value)) return value as string | Numbers;
  const numbers = Float64Array.from(Array.isArray(value) ? value : [value]);
  return numbers.every((number) => Object.is(number, number | 0)) ? Int32Array.from(numbers) : numbers;
}

/** The texts of a block. NetCDF would cut one off at a zero character. */
export function netcdfTexts(name: string, values: unknown): string[] {
  const texts = values as string[];
  if (!texts.some((text) => text.includes("\0"))) return texts;
  throw new XhistError(
    "UNSUPPORTED",
    `${show(name)} has a zero character, which NetCDF cannot hold; use Arrow or Zarr`,
  );
}
