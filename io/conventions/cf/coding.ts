import { cast } from "../../../src/array/convert/index.js";
import { type Attrs, Variable } from "../../../src/array/index.js";
import {
  blockShape,
  cutBox,
  type DType,
  isInteger,
  type Region,
  type Storage,
  viewOf,
  wholeRegion,
} from "../../../src/buffer/index.js";
import { DAY, MAX_TIME } from "../../../src/time/index.js";
import { DEFAULT_FILLS, holdsValue } from "./default-fill.js";
import type { Notes } from "./notes.js";

/** The elements that a writer handles at a time. */
export const BLOCK_ELEMENTS = 2 ** 19;

/** The kinds of file that differ in how they are best written. */
export type Container = "classic" | "hdf5" | "zarr";

/** How one dtype is written: its type in the file, the attributes that say so, and the conversion. */
export interface Coding {
  readonly type: Exclude<DType, "bool" | "datetime">;
  readonly attrs?: Attrs;
  readonly notes?: Notes;
  convert(block: Variable): Storage;
}

const TIME_UNITS = [
  ["days", DAY],
  ["hours", 3_600_000],
  ["seconds", 1000],
  ["milliseconds", 1],
] as const;

/** The types that hold another's default fill as a value like any other. */
const WIDER: Readonly<Partial<Record<DType, Coding["type"]>>> = {
  int8: "int16",
  uint8: "int16",
  int16: "int32",
  uint16: "int32",
  int32: "float64",
  uint32: "float64",
};

export function boxesOf(shape: readonly number[]): Iterable<Region> {
  return cutBox(wholeRegion(shape), blockShape(shape, BLOCK_ELEMENTS));
}

export function cut(variable: Variable, box: Region): Variable {
  return new Variable(variable.dims, viewOf(variable.view, box), variable.dtype);
}

function someBlock(variables: readonly Variable[], test: (values: Storage) => boolean): boolean {
  for (const variable of variables)
    for (const box of boxesOf(variable.shape)) if (test(cut(variable, box).values)) return true;
  return false;
}

/** One coding for all of `times`, since CF has bounds count as their coordinate does. */
function timeCoding(times: readonly Variable[], container: Container): Coding {
  const some = (test: (time: number) => boolean): boolean =>
    someBlock(times, (values) => (values as Float64Array).some(test));
  // xarray refuses a whole file for one infinite time, such as the edge of a flow bin.
  if (some((time) => Math.abs(time) > MAX_TIME))
    return { type: "float64", notes: { datetime: true }, convert: (block) => block.values };
  const exact = TIME_UNITS.find(([, length]) => !some((time) => Math.abs(time % length) > 0));
  const [unit, length] = exact ?? ["milliseconds", 1];
  const attrs = { units: `${unit} since 1970-01-01`, calendar: "proleptic_gregorian" };
  const counts = (block: Variable): Float64Array => block.floats().map((time) => time / length);
  if (exact === undefined || some(Number.isNaN)) return { type: "float64", attrs, convert: counts };
  if (container !== "classic")
    return { type: "int64", attrs, convert: (block) => BigInt64Array.from(counts(block), BigInt) };
  // A type of 64-bit integers would need CDF-5, which SciPy cannot open.
  if (some((time) => Math.abs(time / length) >= 2 ** 31 - 1)) return { type: "float64", attrs, convert: counts };
  return { type: "int32", attrs, convert: (block) => Int32Array.from(counts(block)) };
}

function textCoding(variable: Variable): Coding {
  const holds = (text: string | null): boolean =>
    someBlock([variable], (values) => Array.isArray(values) && values.includes(text));
  if (!holds(null)) return { type: "string", convert: (block) => block.values };
  let missing = "NA";
  while (holds(missing)) missing += missing;
  const convert = (block: Variable): Storage => Array.from(block.values as string[], (text) => text ?? missing);
  return { type: "string", attrs: { missing_value: missing }, convert };
}

/** NetCDF's tools take an integer's default fill for missing, and xarray makes floats of one with another fill. */
function widened(variable: Variable, container: Container): Coding | undefined {
  const { dtype, attrs } = variable;
  const [type, fill] = [WIDER[dtype], DEFAULT_FILLS[dtype]];
  // Bytes have a default fill only in a file that is filled.
  if (container === "zarr" || (container === "hdf5" && type === "int16") || !type || fill === undefined)
    return undefined;
  // A scalar int32 that was never written only holds attributes.
  if ("_FillValue" in attrs || "_Unsigned" in attrs || (dtype === "int32" && variable.dims.length === 0))
    return undefined;
  if (!someBlock([variable], (values) => holdsValue(values, fill))) return undefined;
  const becomesFloat = ["missing_value", "scale_factor", "add_offset"].some((name) => name in attrs);
  return { type, notes: becomesFloat ? undefined : { dtype }, convert: (block) => cast(block, type).values };
}

/** `kin` are the times that must be counted alike with this one. */
export function codingOf(variable: Variable, kin: readonly Variable[], container: Container): Coding {
  const { dtype } = variable;
  if (dtype === "datetime") return timeCoding([variable, ...kin.filter((other) => other.dtype === dtype)], container);
  if (dtype === "string") return textCoding(variable);
  if (dtype === "bool")
    return { type: "int8", attrs: { dtype: "bool" }, convert: (block) => cast(block, "int8").values };
  return (isInteger(dtype) && widened(variable, container)) || { type: dtype, convert: (block) => block.values };
}
