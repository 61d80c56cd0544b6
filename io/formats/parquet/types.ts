import type { DecodedArray, SchemaElement } from "hyparquet";
import { cast } from "../../../src/array/convert/index.js";
import { type Attrs, Variable } from "../../../src/array/index.js";
import { DTYPES, type DType, dtypeOf, type Storage } from "../../../src/buffer/index.js";
import { DAY } from "../../../src/time/index.js";
import { decodeUtf8, fromDecimal, widenFloat16 } from "../../codecs/index.js";
import { fromTimestamps } from "../../conventions/table/index.js";
import { corrupt } from "../../sources/index.js";

/** INT96 counts Julian days. */
const JULIAN_1970 = 2_440_588;
const PER_SECOND: ReadonlyMap<string | undefined, number> = new Map([
  ["MILLIS", 1e3],
  ["MICROS", 1e6],
  ["NANOS", 1e9],
]);
const SPAN: Attrs = { units: "ms" };

/** What a column's stored values mean. */
export interface Meaning {
  readonly dtype: DType;
  readonly attrs?: Attrs;
  /** Whether the bytes of plain values are those of its dtype. */
  readonly verbatim?: boolean;
  convert(stored: DecodedArray): Storage;
}

function bigEndian(bytes: Uint8Array): bigint {
  if (bytes.length > 64) throw corrupt("a decimal has too many digits");
  return BigInt.asIntN(
    8 * bytes.length,
    bytes.reduce((value, byte) => (value << 8n) | BigInt(byte), 0n),
  );
}

function each<T>(stored: DecodedArray, convert: (value: T) => number): Float64Array {
  const values = stored as ArrayLike<T>;
  const converted = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) converted[i] = convert(values[i]);
  return converted;
}

function texts(convert: (bytes: Uint8Array) => string): Meaning {
  return { dtype: "string", convert: (stored) => Array.from(stored as ArrayLike<Uint8Array>, convert) };
}

function uuid(bytes: Uint8Array): string {
  const hex = Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
  return hex.replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

/** Unsigned integers are stored in the bits of signed ones, and narrow ones in 32 bits. */
function integers(dtype: DType): Meaning {
  return {
    dtype,
    verbatim: /^u?int(32|64)$/.test(dtype),
    convert(stored: DecodedArray): Storage {
      const signed = stored as Int32Array | BigInt64Array;
      if (dtype === "uint32") return new Uint32Array(signed.buffer, signed.byteOffset, signed.length);
      if (dtype === "uint64") return new BigUint64Array(signed.buffer, signed.byteOffset, signed.length);
      return cast(Variable.along("", signed, dtypeOf(signed)), dtype).values;
    },
  };
}

function ofIntegers({ type, converted_type: converted, logical_type: logical }: SchemaElement): Meaning | undefined {
  const wide = type === "INT64";
  const [old, detail] = converted?.split("_") ?? [];
  const kind = logical?.type ?? old;
  if (kind === "DATE") {
    const infinite = (days: number): boolean => Math.abs(days) === 2 ** 31 - 1;
    return wide
      ? undefined
      : {
          dtype: "datetime",
          convert: (stored) => each(stored, (days: number) => days * (infinite(days) ? Infinity : DAY)),
        };
  }
  if (kind === "TIME" || kind === "TIMESTAMP") {
    const perSecond = PER_SECOND.get(logical && "unit" in logical ? logical.unit : detail);
    if (perSecond === undefined) return undefined;
    const convert = (stored: DecodedArray): Storage =>
      stored instanceof BigInt64Array
        ? fromTimestamps(stored, perSecond)
        : each(stored, (count: number) => count / (perSecond / 1000));
    return kind === "TIME" ? { dtype: "float64", attrs: SPAN, convert } : { dtype: "datetime", convert };
  }
  if (kind === undefined || kind === "NULL") return integers(wide ? "int64" : "int32");
  const name =
    logical?.type === "INTEGER"
      ? `${logical.isSigned ? "" : "u"}int${logical.bitWidth}`
      : `${old}${detail}`.toLowerCase();
  const dtype = DTYPES.find((known) => known === name);
  return dtype && dtype.endsWith("64") === wide ? integers(dtype) : undefined;
}

/** The meaning of a flat column; undefined if no dtype can hold it. */
export function meaningOf(element: SchemaElement): Meaning | undefined {
  const { type, logical_type: logical } = element;
  const kind = logical?.type ?? element.converted_type;
  if (kind === "DECIMAL") {
    const scale = (logical?.type === "DECIMAL" ? logical.scale : element.scale) ?? 0;
    const digits = (value: number | bigint | Uint8Array): number | bigint =>
      value instanceof Uint8Array ? bigEndian(value) : value;
    return {
      dtype: "float64",
      convert: (stored) => each(stored, (value: number | bigint | Uint8Array) => fromDecimal(digits(value), scale)),
    };
  }
  switch (type) {
    case "BOOLEAN":
      return { dtype: "bool", convert: (stored) => Uint8Array.from(stored as ArrayLike<boolean>, Number) };
    case "INT32":
    case "INT64":
      return ofIntegers(element);
    case "FLOAT":
    case "DOUBLE":
      return {
        dtype: type === "FLOAT" ? "float32" : "float64",
        verbatim: true,
        convert: (stored) => stored as Float32Array | Float64Array,
      };
    case "INT96": {
      const time = (value: bigint): number =>
        (Number(value >> 64n) - JULIAN_1970) * DAY + Number(BigInt.asIntN(64, value)) / 1e6;
      return { dtype: "datetime", convert: (stored) => each(stored, time) };
    }
    case "BYTE_ARRAY":
      return kind === "STRING" || kind === "UTF8" || kind === "ENUM" || kind === "JSON" ? texts(decodeUtf8) : undefined;
    default: {
      const bits = (bytes: Uint8Array): number => bytes[0] | (bytes[1] << 8);
      if (kind === "FLOAT16") return { dtype: "float32", convert: (stored) => widenFloat16(each(stored, bits)) };
      return kind === "UUID" ? texts(uuid) : undefined;
    }
  }
}
