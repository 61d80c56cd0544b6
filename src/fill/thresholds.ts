import type { EdgeAxis } from "../axis/edge-axis.js";

const single = new Float32Array(1);
const singleBits = new Int32Array(single.buffer);
const double = new Float64Array(1);
const doubleBits = new BigInt64Array(double.buffer);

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

/** The least value of the data's precision that passes each edge. The number that a value passes, less one, is its bin. */
export function thresholdsOf({ edges, size, includeLast }: EdgeAxis, wide: boolean): Float64Array {
  const thresholds = edges.slice();
  if (includeLast) thresholds[size] = nextDouble(edges[size]);
  // Nothing passes a closed edge at Infinity.
  const passable = includeLast && edges[size] === Infinity ? thresholds.subarray(0, size) : thresholds;
  return wide ? passable : passable.map(ceilSingle);
}

/** The first 32 bits of a float64 or a float32, which rise with the value where that is positive. */
export function leadingBits(value: number, wide: boolean): number {
  single[0] = double[0] = value;
  return wide ? Number(doubleBits[0] >> 32n) : singleBits[0];
}
