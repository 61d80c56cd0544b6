import { isRecord, show } from "../../../src/base/index.js";
import { DTYPES, type DType, isBigInt, isInteger, type Storage, type Stored } from "../../../src/buffer/index.js";
import {
  dataView,
  decodeText,
  decodeTexts,
  decodeUtf8,
  type Json,
  numbersIn,
  widenFloat16,
  widthOf,
} from "../../codecs/index.js";
import { timeScale } from "../../conventions/cf/index.js";
import { corrupt } from "../../sources/index.js";

/** How the elements of a Zarr array are stored. */
export interface ElementType {
  readonly dtype: DType;
  /** Whether it is a date or a duration, which is stored as a count of some unit. */
  readonly isTime?: boolean;
  /** Those that say what the dtype cannot. */
  readonly attrs?: Json;
  /** The bytes in one; undefined for texts that each state their length. */
  readonly width: number | undefined;
  /** The bytes that turn around together in the other byte order. */
  readonly word: number;
  /** Decodes `count` elements from little-endian bytes. */
  decode(bytes: Uint8Array, count: number): Storage;
}

export const VARIABLE_TEXT: ElementType = {
  dtype: "string",
  width: undefined,
  word: 1,
  decode(bytes: Uint8Array, count: number): Storage {
    const view = dataView(bytes);
    if (bytes.length < 4 + 4 * count || view.getUint32(0, true) !== count)
      throw corrupt(`a chunk lacks its ${count} texts`);
    let at = 4;
    return Array.from({ length: count }, () => {
      const end = at + 4 <= bytes.length ? at + 4 + view.getUint32(at, true) : Infinity;
      if (end > bytes.length) throw corrupt("a chunk of texts is cut off");
      const text = decodeUtf8(bytes.subarray(at + 4, end));
      at = end;
      return text;
    });
  },
};

function utf32Text(width: number): ElementType {
  const decode = (bytes: Uint8Array, count: number): Storage => {
    const points = numbersIn(bytes, "uint32") as Uint32Array;
    return Array.from({ length: count }, (_, i) => {
      const own = points.subarray((i * width) / 4, ((i + 1) * width) / 4);
      const used = own.subarray(0, own.findLastIndex((point) => point !== 0) + 1);
      return used.reduce((text, point) => text + String.fromCodePoint(point), "");
    });
  };
  return { dtype: "string", width, word: 4, decode };
}

function byteText(width: number): ElementType {
  return { dtype: "string", width, word: 1, decode: decodeTexts };
}

/** NumPy's dates, or its durations, which become milliseconds. */
function times(unit: unknown, dates: boolean): ElementType | undefined {
  const scale = timeScale(`${unit === "m" ? "min" : unit === "W" ? "week" : unit} since 1970-01-01`);
  const kind = dates ? ({ dtype: "datetime" } as const) : ({ dtype: "float64", attrs: { units: "ms" } } as const);
  return (
    scale && { ...kind, isTime: true, width: 8, word: 8, decode: (bytes) => scale.instants(numbersIn(bytes, "int64")) }
  );
}

function numbers(name: string): ElementType | undefined {
  if (name === "float16") {
    const decode = (bytes: Uint8Array): Storage => widenFloat16(numbersIn(bytes, "uint16") as Uint16Array);
    return { dtype: "float32", width: 2, word: 2, decode };
  }
  const dtype = DTYPES.find((known) => known === name);
  if (dtype === undefined || dtype === "string" || dtype === "datetime") return undefined;
  const decode = (bytes: Uint8Array): Storage => (dtype === "bool" ? bytes.map(Math.sign) : numbersIn(bytes, dtype));
  return { dtype, width: widthOf(dtype), word: widthOf(dtype), decode };
}

/** Reads a NumPy type such as "<f4", which is how Zarr 2 names them. */
export function numpyType(name: unknown): ElementType | undefined {
  const [, kind, digits, unit] = /^[<>|=]([a-zA-Z])(\d{0,6})(?:\[(\w+)\])?$/.exec(String(name)) ?? [];
  const size = Number(digits);
  if (kind === "O") return VARIABLE_TEXT;
  if (!(size > 0)) return undefined;
  if (kind === "U") return utf32Text(4 * size);
  if (kind === "S") return byteText(size);
  if (kind === "M" || kind === "m") return size === 8 ? times(unit, kind === "M") : undefined;
  if (kind === "b") return size === 1 ? numbers("bool") : undefined;
  return numbers(`${{ i: "int", u: "uint", f: "float" }[kind]}${8 * size}`);
}

/** Reads the `data_type` of Zarr 3. */
export function namedType(type: unknown): ElementType | undefined {
  const name = isRecord(type) ? type.name : type;
  const settings = isRecord(type) && isRecord(type.configuration) ? type.configuration : {};
  const length = Number(settings.length_bytes);
  if (name === "string") return VARIABLE_TEXT;
  if (name === "fixed_length_utf32") return length > 0 && length % 4 === 0 ? utf32Text(length) : undefined;
  if (name === "null_terminated_bytes") return length > 0 && Number.isInteger(length) ? byteText(length) : undefined;
  if (name === "numpy.datetime64" || name === "numpy.timedelta64")
    return settings.scale_factor === 1 ? times(settings.unit, name === "numpy.datetime64") : undefined;
  return numbers(String(name));
}

export function fromBase64(text: string): Uint8Array {
  try {
    return Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
  } catch {
    throw corrupt(`the fill value ${show(text)} is not in base64`);
  }
}

/** The element that a `fill_value` stands for; undefined if there is none. */
export function fillElement(fill: unknown, type: ElementType): Stored | undefined {
  const { dtype, width = 0 } = type;
  if (fill === null || fill === undefined) return undefined;
  if (dtype === "string") {
    // Zarr 2's default fill is 0, whatever the type.
    if (typeof fill !== "string") return fill === 0 ? "" : null;
    return type.decode === decodeTexts ? decodeText(fromBase64(fill)) : fill;
  }
  if (typeof fill === "string" && new RegExp(`^0x[\\da-f]{${2 * width}}$`, "i").test(fill)) {
    return type.decode(
      Uint8Array.from(fill.slice(2).match(/../g) ?? [], (pair) => Number(`0x${pair}`)).reverse(),
      1,
    )[0];
  }
  if (type.isTime && fill === "NaT") return Number.NaN;
  const whole = typeof fill === "bigint" || typeof fill === "boolean" || Number.isInteger(fill);
  if (whole && type.isTime) return type.decode(new Uint8Array(BigInt64Array.of(BigInt(fill as number)).buffer), 1)[0];
  if (whole) return isBigInt(dtype) ? BigInt(fill as number) : Number(fill);
  if (!isInteger(dtype) && (typeof fill === "number" || /^(NaN|-?Infinity)$/.test(String(fill)))) return Number(fill);
  throw corrupt(`${show(fill)} is no fill value for ${dtype}`);
}
