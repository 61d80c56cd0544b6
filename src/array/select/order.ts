// Putting labels in order, and numbering the distinct ones.

import { checkLimit, MAX_STRINGS } from "../../base/index.js";
import { inverted, isBigInt, isMissing, upTo } from "../../buffer/index.js";
import { compareKeys, type Key, keyOf, keysOf } from "../labels.js";
import type { Variable } from "../variable.js";
import { take } from "./take.js";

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

/** The positions of the labels from the least to the largest, with missing ones last. Equal ones keep their order. */
export function sortedOrder(labels: Variable): Int32Array {
  const { size, dtype } = labels;
  // Too many labels of any dtype go on to `keysOf`, which refuses them.
  if (size >= RADIX_FROM && size <= MAX_STRINGS && dtype !== "string" && !isBigInt(dtype))
    return orderOfNumbers(labels.floats().slice());
  const keys = keysOf(labels);
  return upTo(size).sort((i, j) => compareKeys(keys[i], keys[j]) || i - j);
}

/** The positions of the labels that are not missing, from the least label to the largest. */
export function orderOfPresent(labels: Variable): Int32Array {
  return sortedOrder(labels).filter((i) => !isMissing(labels.at(i)));
}

/** Distinct labels, and the place among them of each element of a column. */
export interface Numbered {
  readonly labels: Variable;
  readonly places: Int32Array;
}

/** Numbers the distinct labels of a 1-D column in order of first appearance. More than `limit` are refused. */
export function numbered(column: Variable, limit: number, what: string, remedy: string): Numbered {
  const { values } = column;
  const seen = new Map<Key, number>();
  const firstRows: number[] = [];
  const places = new Int32Array(values.length);
  for (let row = 0; row < values.length; row++) {
    let place = row > 0 && values[row] === values[row - 1] ? places[row - 1] : seen.get(keyOf(values[row], false));
    if (place === undefined) {
      place = firstRows.push(row) - 1;
      checkLimit(firstRows.length, limit, what, remedy);
      seen.set(keyOf(values[row], false), place);
    }
    places[row] = place;
  }
  return { labels: take(column, column.dims[0], Int32Array.from(firstRows)), places };
}

/** Puts the labels in this order. The place of an element whose label it leaves out is -1. */
export function reordered({ labels, places }: Numbered, order: Int32Array): Numbered {
  const rank = inverted(order, labels.size);
  const moved = new Int32Array(places.length);
  for (let i = 0; i < places.length; i++) moved[i] = rank[places[i]];
  return { labels: take(labels, labels.dims[0], order), places: moved };
}
