// The filters of numcodecs that turn numbers into other numbers, as they state their types themselves.

import { allocate, isBigInt, isInteger, type Slots } from "../../../src/buffer/index.js";
import { bytesOf, type Json, type Numbers, swapBytes } from "../../codecs/index.js";
import { corrupt } from "../../sources/index.js";
import { type ElementType, namedType, numpyType } from "./elements.js";

type Undo = (bytes: Uint8Array) => Uint8Array;

interface NumberType {
  readonly type: ElementType;
  readonly bigEndian: boolean;
}

function numberType(name: unknown): NumberType | undefined {
  // NumPy subtracts dates as integers.
  const type = numpyType(String(name).replace(/^(.)[Mm]8.*/, "$1i8")) ?? namedType(name);
  const isNumber = type && (isInteger(type.dtype) || type.dtype.startsWith("float"));
  return isNumber ? { type, bigEndian: String(name).startsWith(">") } : undefined;
}

/** Reads the numbers as `stored`, converts each as NumPy would, and gives them as `plain`. */
function converting(
  stored: unknown,
  plain: unknown,
  each: (value: number | bigint) => number | bigint,
  after?: (values: Slots<number>) => void,
): Undo | undefined {
  const [from, to] = [numberType(stored), numberType(plain)];
  if (!from || !to || (to.type.width === 2 && to.type.dtype === "float32")) return undefined;
  const big = isBigInt(to.type.dtype);
  return (bytes) => {
    const count = bytes.length / from.type.word;
    if (!Number.isInteger(count)) throw corrupt("a filtered chunk has a broken element");
    const own = bytes.slice();
    if (from.bigEndian) swapBytes(own, from.type.word);
    const [source, target] = [from.type.decode(own, count) as Numbers, allocate(to.type.dtype, count) as Slots];
    for (let i = 0; i < count; i++) {
      const value = each(source[i]);
      target[i] = !big ? Number(value) : typeof value === "bigint" ? value : BigInt(Math.trunc(value));
    }
    after?.(target as Slots<number>);
    const result = bytesOf(target as Numbers);
    if (to.bigEndian) swapBytes(result, to.type.word);
    return result;
  };
}

function accumulate(values: Slots<number>): void {
  for (let i = 1; i < values.length; i++) values[i] += values[i - 1];
}

function unpackBits(bytes: Uint8Array): Uint8Array {
  // The first byte counts the bits that pad the last.
  const count = 8 * (bytes.length - 1) - bytes[0];
  if (!(count >= 0)) throw corrupt("a chunk of bits is cut off");
  return new Uint8Array(count).map((_, i) => (bytes[1 + (i >> 3)] >> (7 - (i & 7))) & 1);
}

/** What undoes a filter, if it is known and its types are. */
export function filterNamed(name: string, settings: Json): Undo | undefined {
  const { dtype, astype, scale, offset } = settings;
  if (name === "packbits") return unpackBits;
  if (name === "astype") return converting(settings.encode_dtype, settings.decode_dtype, (value) => value);
  if (name === "quantize") return converting(astype ?? dtype, dtype, (value) => value);
  if (name === "delta") return converting(astype ?? dtype, dtype, (value) => value, accumulate);
  if (name !== "fixedscaleoffset" || !(Number.isFinite(1 / Number(scale)) && Number.isFinite(Number(offset))))
    return undefined;
  const [divisor, shift] = [Number(scale), Number(offset)];
  return converting(astype ?? dtype, dtype, (value) => Number(value) / divisor + shift);
}
