import type { DecodedArray, SchemaElement } from "hyparquet";
import { cast } from "../../../src/array/convert/index.js";
import { type Attrs, Variable } from "../../../src/array/index.js";
import { show, warn } from "../../../src/base/index.js";
import { DTYPES, type DType, dtypeOf, type Storage } from "../../../src/buffer/index.js";
import { DAY } from "../../../src/time/index.js";
import { dataView, decodeUtf8, fromDecimal, fromUtf8, fromWindows1252, widenFloat16 } from "../../codecs/index.js";
import { fromTimestamps } from "../../conventions/table/index.js";
import { corrupt } from "../../sources/index.js";
import type { ColumnType } from "../arrow/types.js";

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
  readonly zone?: string;
  /** Whether its dates are what a clock shows, in no zone. */
  readonly naive?: boolean;
  /** Whether it is taken for text without saying that it is. */
  readonly guessed?: boolean;
  /** The name of the part of each value that it gives. */
  readonly part?: string;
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

export function texts(convert: (bytes: Uint8Array) => string): Meaning {
  return { dtype: "string", convert: (stored) => Array.from(stored as ArrayLike<Uint8Array>, convert) };
}

/** Bytes that began as text, and may not go on so. Windows-1252 loses none of them. */
function guessedText(name: string): Meaning {
  let warned = false;
  const decode = (bytes: Uint8Array): string => {
    const text = fromUtf8(bytes);
    if (text !== undefined) return text;
    if (!warned)
      warn("ASSUMED", `${show(name)} holds bytes, of which some are not UTF-8; those are read as Windows-1252`);
    warned = true;
    return fromWindows1252(bytes);
  };
  return { ...texts(decode), guessed: true };
}

/** Three counts, of which none has a fixed ratio to another. */
const INTERVAL: readonly Meaning[] = ["months", "days", "time"].map((part, k) => ({
  part,
  dtype: "float64",
  attrs: part === "time" ? SPAN : undefined,
  convert: (stored) => each(stored, (bytes: Uint8Array) => dataView(bytes).getUint32(4 * k, true)),
}));

function times(perSecond: number, instants: boolean): Meaning["convert"] {
  return (stored) =>
    stored instanceof BigInt64Array
      ? fromTimestamps(stored, perSecond, instants)
      : each(stored, (count: number) => count / (perSecond / 1000));
}

/** Nanoseconds of the day, then the Julian day. Spark's microseconds wrap around 2^63 on the way, in its last years. */
function fromInt96(bytes: Uint8Array): number {
  const view = dataView(bytes);
  const [nanoseconds, day] = [Number(view.getBigInt64(0, true)), view.getInt32(8, true)];
  const time = (day - JULIAN_1970) * DAY + nanoseconds / 1e6;
  return time < -(2 ** 63) / 1000 ? time + 2 ** 64 / 1000 : time;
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

function ofIntegers(
  { type, converted_type: converted, logical_type: logical }: SchemaElement,
  arrow?: ColumnType,
): Meaning | undefined {
  const time = typeof arrow === "object" && arrow.kind === "time" ? arrow : undefined;
  const wide = type === "INT64";
  const [old, detail] = converted?.split("_") ?? [];
  const kind = logical?.type ?? old;
  if (kind === "DATE") {
    const infinite = (days: number): boolean => Math.abs(days) === 2 ** 31 - 1;
    return wide
      ? undefined
      : {
          dtype: "datetime",
          naive: true,
          convert: (stored) => each(stored, (days: number) => days * (infinite(days) ? Infinity : DAY)),
        };
  }
  if (kind === "TIME" || kind === "TIMESTAMP") {
    const perSecond = PER_SECOND.get(logical && "unit" in logical ? logical.unit : detail);
    if (perSecond === undefined) return undefined;
    const convert = times(perSecond, kind === "TIMESTAMP");
    if (kind === "TIME") return { dtype: "float64", attrs: SPAN, convert };
    const naive = logical?.type === "TIMESTAMP" && !logical.isAdjustedToUTC;
    return { dtype: "datetime", zone: time?.zone, naive, convert };
  }
  const plain = kind === undefined || kind === "INT" || (logical?.type === "INTEGER" && logical.isSigned);
  if (plain && wide && time && !time.instant)
    return { dtype: "float64", attrs: SPAN, convert: times(time.perSecond, false) };
  if (kind === undefined || kind === "NULL") return integers(wide ? "int64" : "int32");
  const name =
    logical?.type === "INTEGER"
      ? `${logical.isSigned ? "" : "u"}int${logical.bitWidth}`
      : `${old}${detail}`.toLowerCase();
  const dtype = DTYPES.find((known) => known === name);
  return dtype && dtype.endsWith("64") === wide ? integers(dtype) : undefined;
}

function meaningOf(element: SchemaElement, arrow?: ColumnType): Meaning | undefined {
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
      return ofIntegers(element, arrow);
    case "FLOAT":
    case "DOUBLE":
      return {
        dtype: type === "FLOAT" ? "float32" : "float64",
        verbatim: true,
        convert: (stored) => stored as Float32Array | Float64Array,
      };
    case "INT96": {
      const own = typeof arrow === "object" && arrow.kind === "time" ? arrow : undefined;
      return {
        dtype: "datetime",
        zone: own?.zone,
        naive: own && !own.zone,
        convert: (stored) => each(stored, fromInt96),
      };
    }
    case "BYTE_ARRAY":
      if (kind === undefined) return typeof arrow === "string" ? undefined : guessedText(element.name);
      return kind === "STRING" || kind === "UTF8" || kind === "ENUM" || kind === "JSON" ? texts(decodeUtf8) : undefined;
    default: {
      const bits = (bytes: Uint8Array): number => bytes[0] | (bytes[1] << 8);
      if (kind === "FLOAT16") return { dtype: "float32", convert: (stored) => widenFloat16(each(stored, bits)) };
      return kind === "UUID" ? texts(uuid) : undefined;
    }
  }
}

/** What a leaf holds: one thing, the parts of an interval, or nothing that a dtype can. `arrow` is the type that it had there. */
export function meaningsOf(element: SchemaElement, arrow: ColumnType | undefined): readonly Meaning[] {
  if (element.converted_type === "INTERVAL" && element.type_length === 12) return INTERVAL;
  const meaning = meaningOf(element, arrow);
  return meaning ? [meaning] : [];
}
