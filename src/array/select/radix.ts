import { MAX_STRINGS } from "../../base/index.js";
import { isBigInt, upTo } from "../../buffer/index.js";
import type { Variable } from "../variable.js";

/** Fewer numbers are sorted sooner by comparison than a table of every 16-bit digit is made. */
const RADIX_FROM = 2000;

/** A radix sort by the bits of the numbers, which it overwrites. */
function orderOfNumbers(numbers: Float64Array): Int32Array {
  const words = new Int32Array(numbers.buffer);
  const digits = new Uint16Array(numbers.buffer);
  for (let i = 0; i < numbers.length; i++) {
    // As unsigned integers the bits then rise with the number, -0 is 0, and every NaN is last.
    const missing = Number.isNaN(numbers[i]) ? -1 : 0;
    const negative = numbers[i] < 0 ? -1 : 0;
    words[2 * i] = (words[2 * i] ^ negative) | missing;
    words[2 * i + 1] = ((words[2 * i + 1] | (1 << 31)) ^ negative) | missing;
  }
  let order = upTo(numbers.length);
  for (let d = 0; d < 4; d++) {
    const starts = new Int32Array(2 ** 16 + 1);
    const next = new Int32Array(order.length);
    for (let i = 0; i < order.length; i++) starts[digits[4 * i + d] + 1]++;
    for (let digit = 1; digit < starts.length; digit++) starts[digit] += starts[digit - 1];
    for (let i = 0; i < order.length; i++) next[starts[digits[4 * order[i] + d]]++] = order[i];
    order = next;
  }
  return order;
}

/** The order of many numbers. Too many labels of any dtype are left to the sort by comparison, which refuses them. */
export function orderByRadix(labels: Variable): Int32Array | undefined {
  const { size, dtype } = labels;
  const suited = size >= RADIX_FROM && size <= MAX_STRINGS && dtype !== "string" && !isBigInt(dtype);
  return suited ? orderOfNumbers(labels.floats().slice()) : undefined;
}
