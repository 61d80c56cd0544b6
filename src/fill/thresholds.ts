import type { EdgeAxis } from "../axis/index.js";

const single = new Float32Array(1);
const singleBits = new Int32Array(single.buffer);
const double = new Float64Array(1);
const doubleBits = new BigInt64Array(double.buffer);
const doubleWords = new Int32Array(double.buffer);

export type Thresholds = Float32Array | Float64Array;

function nextDouble(value: number): number {
  double[0] = value + 0;
  doubleBits[0] += value < 0 ? -1n : 1n;
  return double[0];
}

/** The least float32 that is at least `value`: a float32 passes one exactly when it passes the other. */
function ceilSingle(value: number): number {
  single[0] = value + 0;
  if (single[0] < value) singleBits[0] += single[0] < 0 ? -1 : 1;
  return single[0];
}

/**
 * Writes the least value of the table's precision that passes each edge, and returns those that any value can pass.
 * The number that a value passes is its place: its bin plus 1.
 */
export function writeThresholds({ edges, size, includeLast }: EdgeAxis, table: Thresholds): Thresholds {
  const wide = table instanceof Float64Array;
  if (wide) table.set(edges);
  else for (let k = 0; k <= size; k++) table[k] = ceilSingle(edges[k]);
  // The float after Infinity is NaN, which nothing passes.
  if (includeLast) table[size] = wide ? nextDouble(edges[size]) : ceilSingle(nextDouble(edges[size]));
  return table.subarray(0, Number.isNaN(table[size]) ? size : size + 1);
}

/** The first 32 bits of a float64 or a float32, which rise with the value where that is positive. */
export function leadingBits(value: number, wide: boolean): number {
  single[0] = double[0] = value;
  return wide ? doubleWords[1] : singleBits[0];
}
