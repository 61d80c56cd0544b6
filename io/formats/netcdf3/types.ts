import type { RawType } from "../../codecs/index.js";

export type ClassicType = Exclude<RawType, "string" | "bool" | "datetime">;

/** The types, in the order of their codes, which start at 1. Only CDF-5 has those after the sixth. */
export const TYPES: readonly ClassicType[] = [
  "int8",
  "char",
  "int16",
  "int32",
  "float32",
  "float64",
  "uint8",
  "uint16",
  "uint32",
  "int64",
  "uint64",
];

/** The tags that open the header's three kinds of list. */
export const TAGS = { dimensions: 10, variables: 11, attributes: 12 } as const;

/** Everything in the file starts on a multiple of four bytes. */
export function padded(length: number): number {
  return Math.ceil(length / 4) * 4;
}
