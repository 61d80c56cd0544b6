import { checkLimit, MAX_ELEMENTS, MAX_PRESIZED, MAX_STRINGS } from "../base/index.js";

const CONSTRUCTORS = {
  float64: Float64Array,
  float32: Float32Array,
  int8: Int8Array,
  int16: Int16Array,
  int32: Int32Array,
  int64: BigInt64Array,
  uint8: Uint8Array,
  uint16: Uint16Array,
  uint32: Uint32Array,
  uint64: BigUint64Array,
  bool: Uint8Array,
  datetime: Float64Array,
} as const;

/** The type of an array's elements. `datetime` is float64 milliseconds since 1970, UTC. */
export type DType = keyof typeof CONSTRUCTORS | "string";

export const DTYPES: readonly DType[] = [...(Object.keys(CONSTRUCTORS) as DType[]), "string"];

/** A typed array of numbers. */
export type NumberArray =
  Float64Array | Float32Array | Int8Array | Int16Array | Int32Array | Uint8Array | Uint16Array | Uint32Array;

/** What holds an array's elements: a typed array, or strings with `null` for a missing one. */
export type Storage = NumberArray | BigInt64Array | BigUint64Array | (string | null)[];

/** One element as it is stored. */
export type Stored = number | bigint | string | null;

/** One element as users give and get it. */
export type Scalar = number | bigint | string | boolean | Date;

/** Storage as a loop sees it when it only moves or compares elements. */
export type Slots<T = Stored> = { [index: number]: T; readonly length: number };

export function allocate(dtype: DType, size: number): Storage {
  const limit = dtype === "string" ? MAX_STRINGS : MAX_ELEMENTS;
  checkLimit(size, limit, "elements in one array", "select a part, or use histogramFiles from xhist/engine");
  if (dtype !== "string") return new CONSTRUCTORS[dtype](size);
  const texts = new Array<string | null>(Math.min(size, MAX_PRESIZED)).fill(null);
  while (texts.length < size) texts.push(null);
  return texts;
}

/** A zeroed float64 result, refused if it is past the limit. */
export function allocateFloats(size: number): Float64Array {
  return allocate("float64", size) as Float64Array;
}

const BY_TAG: ReadonlyMap<string, DType> = new Map(
  Object.entries(CONSTRUCTORS)
    .reverse()
    .map(([dtype, { name }]): [string, DType] => [name, dtype as DType])
    .concat([["Uint8ClampedArray", "uint8"]]),
);

/** The dtype that a typed array has by itself; undefined for anything else. */
export function dtypeOf(data: unknown): DType | undefined {
  return ArrayBuffer.isView(data) ? BY_TAG.get((data as NumberArray)[Symbol.toStringTag]) : undefined;
}

/** The same memory as a typed array of this realm, which loops and `instanceof` can rely on. */
export function ownStorage(data: NumberArray, dtype: DType): Storage {
  if (dtype === "string" || data instanceof CONSTRUCTORS[dtype]) return data;
  const { buffer, byteOffset, length }: NumberArray = data;
  return Reflect.construct(CONSTRUCTORS[dtype], [buffer, byteOffset, length]);
}

/** The numeric dtype whose typed array holds `dtype`. */
export function storageType(dtype: DType): DType {
  if (dtype === "bool") return "uint8";
  return dtype === "datetime" ? "float64" : dtype;
}

export function isBigInt(dtype: DType): boolean {
  return dtype === "int64" || dtype === "uint64";
}

export function isInteger(dtype: DType): boolean {
  return dtype.includes("int");
}

/** Whether the dtype can hold a missing value. */
export function isNullable(dtype: DType): boolean {
  return dtype === "float64" || dtype === "float32" || dtype === "datetime" || dtype === "string";
}

export function isMissing(value: unknown): boolean {
  return value === null || value === undefined || Number.isNaN(value);
}

/** The least value of an integer dtype, and the least above its range. Both are exact as float64. */
export function integerRange(dtype: DType): [number, number] {
  const bits = Number(dtype.slice(dtype.indexOf("t") + 1));
  return dtype.startsWith("u") ? [0, 2 ** bits] : [-(2 ** (bits - 1)), 2 ** (bits - 1)];
}

/** Whether float32 holds every value of the dtype exactly. */
export function fitsFloat32(dtype: DType): boolean {
  return dtype === "float32" || dtype === "bool" || dtype.endsWith("8") || dtype.endsWith("16");
}

/** A stored element as users see it. An infinite time, which no Date can hold, stays a number. */
export function present(value: Stored, dtype: DType): Scalar | null {
  if (dtype === "bool") return value !== 0;
  return dtype === "datetime" && value !== Infinity && value !== -Infinity ? new Date(Number(value)) : value;
}
