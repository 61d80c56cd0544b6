import { checkLimit, isDate, isRecord, mustBe, show, XhistError } from "../../base/index.js";
import { allocate, DTYPES, type DType, dtypeOf, isBigInt, type Slots, type Storage } from "../../buffer/index.js";
import { Variable } from "../variable.js";
import { cast } from "./cast.js";

const MAX_NESTING = 64;
const TAG = "$type";

function checkNesting(depth: number): void {
  checkLimit(depth, MAX_NESTING, "levels of nesting in attrs", "attrs must not contain themselves");
}

function unreadable(value: unknown, as: string): XhistError {
  return new XhistError("INVALID_FILE", `${show(value)} is not a valid ${as}`);
}

/** A number as JSON holds it: itself, or the text "NaN", "Infinity", "-Infinity" or "-0". */
function encodeNumber(value: number): number | string {
  if (Object.is(value, -0)) return "-0";
  return Number.isFinite(value) ? value : String(value);
}

function decodeNumber(value: unknown): number {
  if (typeof value === "number" || (typeof value === "string" && /^(NaN|-?Infinity|-0)$/.test(value)))
    return Number(value);
  throw unreadable(value, "number");
}

function decodeBigInt(value: unknown): bigint {
  if (typeof value === "string" && /^-?\d{1,10000}$/.test(value)) return BigInt(value);
  throw unreadable(value, "integer");
}

/** An array's elements as JSON. 64-bit integers are written as text. */
export function encodeElements(values: Slots): (number | string | null)[] {
  return Array.from(values, (value) => {
    if (typeof value === "number") return encodeNumber(value);
    return typeof value === "bigint" ? String(value) : value;
  });
}

export function decodeElements(values: unknown, dtype: DType): Storage {
  if (!Array.isArray(values)) throw unreadable(values, "list of values");
  if (dtype === "string") {
    const stray = values.find((value) => value !== null && typeof value !== "string");
    if (stray !== undefined) throw unreadable(stray, "string");
    return values;
  }
  if (!isBigInt(dtype)) return cast(Variable.along("", Float64Array.from(values, decodeNumber)), dtype).values;
  const storage = allocate(dtype, values.length);
  const slots: Slots = storage;
  for (const [i, value] of values.entries()) slots[i] = decodeBigInt(value);
  return storage;
}

/** An attr as JSON. What JSON lacks becomes `{ "$type": …, "value": … }`. */
export function encodeAttr(value: unknown, path: string, depth: number = 0): unknown {
  checkNesting(depth);
  const tagged = (type: string, content: unknown): unknown => ({ [TAG]: type, value: content });
  if (value === null || typeof value === "string" || typeof value === "boolean") return value;
  if (value === undefined) return tagged("undefined", null);
  if (typeof value === "number") return encodeNumber(value) === value ? value : tagged("number", encodeNumber(value));
  if (typeof value === "bigint") return tagged("bigint", String(value));
  if (isDate(value)) return tagged("date", encodeNumber(value.getTime()));
  if (Array.isArray(value)) return Array.from(value, (item) => encodeAttr(item, path, depth + 1));
  const dtype = dtypeOf(value);
  if (dtype !== undefined) return tagged(dtype, encodeElements(value as Storage));
  if (!isRecord(value)) throw mustBe(path, "text, a number, a boolean, a Date, or arrays and objects of them", value);
  const record = Object.fromEntries(
    Object.entries(value).map(([key, item]) => [key, encodeAttr(item, `${path}: ${show(key)}`, depth + 1)]),
  );
  return Object.hasOwn(value, TAG) ? tagged("object", record) : record;
}

export function decodeAttr(json: unknown, depth: number = 0): unknown {
  checkNesting(depth);
  const decodeRecord = (record: Record<string, unknown>): unknown =>
    Object.fromEntries(Object.entries(record).map(([key, item]) => [key, decodeAttr(item, depth + 1)]));
  if (Array.isArray(json)) return json.map((item) => decodeAttr(item, depth + 1));
  if (!isRecord(json)) return json;
  if (!Object.hasOwn(json, TAG)) return decodeRecord(json);
  const { [TAG]: type, value } = json;
  if (type === "undefined") return undefined;
  if (type === "number") return decodeNumber(value);
  if (type === "bigint") return decodeBigInt(value);
  if (type === "date") return new Date(decodeNumber(value));
  if (type === "object" && isRecord(value)) return decodeRecord(value);
  const dtype = DTYPES.find((known) => known === type);
  if (dtype === undefined) throw unreadable(type, "type of attr");
  return decodeElements(value, dtype);
}
