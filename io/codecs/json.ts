import { checkLimit, isRecord, printable, show } from "../../src/base/index.js";
import { corrupt } from "../sources/index.js";
import { decodeUnicode } from "./text.js";

/** Parsed, JSON takes many times its size in memory. */
export const MAX_JSON = 2 ** 28;

export type Json = Readonly<Record<string, unknown>>;

export function recordIn(value: unknown, what: string): Json {
  if (isRecord(value)) return value;
  throw corrupt(`${what} is ${show(value)}, not an object`);
}

/** Texts, so as to step over them, and what `JSON.parse` would refuse or round. */
const BEYOND_JSON = /"[^"\\]*(?:\\.[^"\\]*)*"?|NaN|-?Infinity|(?<![\d.eE+-])-?\d{16,300}(?![\d.eE])/g;

/** Parses JSON as Python writes it: with bare NaN and Infinity, and with integers that only a bigint holds. */
export function parseJson(bytes: Uint8Array, what: string): unknown {
  checkLimit(bytes.length, MAX_JSON, `bytes of JSON in ${what}`, "use a binary format, such as Arrow or NetCDF");
  return parseJsonText(decodeUnicode(bytes), what);
}

/** Integers of more than `digits` digits are rounded. The default is what 64 bits hold. */
export function parseJsonText(text: string, what: string, digits: number = 20): unknown {
  let mark: string | undefined;
  const quote = (token: string): string => {
    if (token.startsWith('"') || Number.isSafeInteger(Number(token))) return token;
    if (token.replace("-", "").length > digits) return token;
    mark ??= `~${Math.random()}~`;
    return `"${mark}${token}"`;
  };
  const marked = /NaN|Infinity|(?:^|[-:,[\s])\d{16}/.test(text) ? text.replace(BEYOND_JSON, quote) : text;
  const revive = (_: string, value: unknown): unknown => {
    if (typeof value !== "string" || mark === undefined || !value.startsWith(mark)) return value;
    const token = value.slice(mark.length);
    return /\d/.test(token) ? BigInt(token) : Number(token);
  };
  try {
    return mark === undefined ? JSON.parse(text) : JSON.parse(marked, revive);
  } catch (error) {
    throw corrupt(`${what} is no valid JSON (${printable(String(error).slice(0, 120))})`);
  }
}

/** The inverse of {@link parseJson}, in ASCII, which is all that zarr-python 2 reads. */
export function formatJson(value: unknown, indent?: number): string {
  const mark = `~${Math.random()}~`;
  const bare = (_: string, item: unknown): unknown => {
    if (typeof item === "bigint") return mark + item;
    // With an exponent, a large float does not pass for an integer.
    return typeof item === "number" && !(Math.abs(item) <= Number.MAX_SAFE_INTEGER)
      ? mark + item.toExponential()
      : item;
  };
  return JSON.stringify(value, bare, indent)
    .replace(new RegExp(`"${mark}([-+.\\w]+)"`, "g"), "$1")
    .replace(/[\x7f-\uffff]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}
