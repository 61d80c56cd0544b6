import { XhistError } from "./error.js";

/** `ndarray` keeps offsets in 32 bits. */
export const MAX_ELEMENTS = 2 ** 31 - 1;
export const MAX_RANK = 32;
/** Strings live in a JavaScript array, and engines abort rather than throw when one grows much larger. */
export const MAX_STRINGS = 100_000_000;
/** V8 makes a longer `new Array(size)` a slow and vast hash table, so the rest is appended. */
export const MAX_PRESIZED = 2 ** 25;
/** Labels are told apart in a Map, and V8's holds at most 2^24. */
export const MAX_LABELS = 10_000_000;

/** The number of elements in an array of this shape. */
export function sizeOf(shape: readonly number[]): number {
  let size = 1;
  for (let i = 0; i < shape.length; i++) size *= shape[i];
  return size;
}

/** Refuses `count` things when at most `limit` are allowed. */
export function checkLimit(count: number, limit: number, things: string, remedy: string): void {
  if (count <= limit) return;
  const [asked, allowed] = [count, limit].map((n) => n.toLocaleString("en-US"));
  throw new XhistError("LIMIT", `${asked} ${things} are more than the limit of ${allowed}; ${remedy}`);
}
