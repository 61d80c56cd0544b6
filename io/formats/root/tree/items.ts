// The single values that a branch can hold.

import type { DType } from "../../../../src/buffer/index.js";
import { decodeText, widthOf } from "../../../codecs/index.js";
import type { Cursor, NumberType } from "../cursor.js";

/** Numbers whose big-endian bytes are those of their dtype; or values that are read one by one, in `width` bytes if that is fixed. */
export type Item =
  | { readonly dtype: NumberType; readonly width: number; readonly read?: undefined }
  | { readonly dtype: DType; readonly width: number | undefined; read(cursor: Cursor): number | string };

const [CHARACTERS, DOUBLE32, BITS, FLOAT16] = [7, 9, 15, 19];
/** What ROOT adds to the code of a type for a fixed array of it, and for a counted one. */
export const [FIXED_ARRAY, COUNTED_ARRAY] = [20, 40];

/** ROOT's codes for types of numbers, and the names that they have in C++ and in ROOT. */
const NUMBERS: readonly (readonly [code: number, type: NumberType | undefined, ...names: string[]])[] = [
  [1, "int8", "char", "signed char", "Char_t", "int8_t"],
  [2, "int16", "short", "Short_t", "int16_t"],
  [3, "int32", "int", "Int_t", "int32_t"],
  [4, "int64", "long", "Long_t", "int64_t"],
  [5, "float32", "float", "Float_t"],
  [6, "int32"],
  [8, "float64", "double", "Double_t"],
  [DOUBLE32, undefined, "Double32_t"],
  [11, "uint8", "unsigned char", "UChar_t", "uint8_t"],
  [12, "uint16", "unsigned short", "UShort_t", "uint16_t"],
  [13, "uint32", "unsigned int", "unsigned", "UInt_t", "uint32_t"],
  [14, "uint64", "unsigned long", "ULong_t", "uint64_t", "size_t"],
  [16, "int64", "long long", "Long64_t"],
  [17, "uint64", "unsigned long long", "ULong64_t"],
  [18, "bool", "bool", "Bool_t"],
  [FLOAT16, undefined, "Float16_t"],
];

/** The codes of the leaves' types. */
const LEAVES: ReadonlyMap<string, readonly [signed: number, unsigned: number]> = new Map([
  ["TLeafO", [18, 18]],
  ["TLeafB", [1, 11]],
  ["TLeafS", [2, 12]],
  ["TLeafI", [3, 13]],
  ["TLeafG", [4, 14]],
  ["TLeafL", [16, 17]],
  ["TLeafF", [5, 5]],
  ["TLeafD", [8, 8]],
  ["TLeafF16", [FLOAT16, FLOAT16]],
  ["TLeafD32", [DOUBLE32, DOUBLE32]],
]);

export const TEXT: Item = { dtype: "string", width: undefined, read: (cursor) => cursor.text() };

export function numberType(code: number): NumberType | undefined {
  return NUMBERS.find(([own]) => own === code)?.[1];
}

/** An end of a range, which may be one of a few multiples of pi. */
function boundIn(text: string): number {
  const plain = text.toLowerCase().replaceAll(" ", "");
  if (!plain.includes("pi")) return Number.parseFloat(plain) || 0;
  const factor = /2\*?pi|twopi/.test(plain) ? 2 : plain.includes("pi/2") ? 0.5 : plain.includes("pi/4") ? 0.25 : 1;
  return (plain.includes("-") ? -factor : factor) * Math.PI;
}

/** A title's `[min, max, bits]` packs a number as a step within that range, or without a range as a shorter float. */
function packed(code: number, title: string): Item {
  const [, from = "0", to = "0", digits] = /\[([^[\],]*),([^[\],]*)(?:,([^[\],]*))?\]/.exec(title) ?? [];
  const [min, max, asked] = [boundIn(from), boundIn(to), Number.parseInt(digits, 10)];
  const [bits, dtype] = [asked >= 2 && asked <= 32 ? asked : 32, code === FLOAT16 ? "float32" : "float64"] as const;
  const factor = Math.min(2 ** bits, 2 ** 32 - 1) / (max - min);
  if (min < max) return { dtype, width: 4, read: (cursor) => cursor.word() / factor + min };
  if (bits >= 15 && code === DOUBLE32) return { dtype, width: 4, read: (cursor) => cursor.float() };
  const kept = bits < 15 ? bits : 12;
  const read = (cursor: Cursor): number => {
    const [exponent, mantissa] = [cursor.byte(), cursor.short()];
    const fraction = (mantissa & (2 ** kept - 1)) / 2 ** kept;
    const size = exponent === 0 ? fraction * 2 ** -126 : (1 + fraction) * 2 ** (exponent - 127);
    return (exponent === 255 && fraction > 0 ? Number.NaN : size) * (mantissa & (2 << kept) ? -1 : 1);
  };
  return { dtype, width: 3, read };
}

/** The values of a basic type; undefined for any other code. */
export function itemOfCode(code: number, title: string): Item | undefined {
  if (code === DOUBLE32 || code === FLOAT16) return packed(code, title);
  if (code === CHARACTERS) return { ...TEXT, read: (cursor: Cursor) => decodeText(cursor.take(cursor.int())) };
  if (code === BITS) return { dtype: "uint32", width: undefined, read: (cursor) => cursor.bits() };
  const dtype = numberType(code);
  return dtype && { dtype, width: widthOf(dtype) };
}

export function itemOfName(name: string): Item | undefined {
  return name === "string" || name === "TString"
    ? TEXT
    : itemOfCode(NUMBERS.find((row) => row.includes(name, 2))?.[0] ?? 0, "");
}

export function itemOfLeaf(className: string, unsigned: boolean, title: string): Item | undefined {
  return className === "TLeafC" ? TEXT : itemOfCode(LEAVES.get(className)?.[Number(unsigned)] ?? 0, title);
}
