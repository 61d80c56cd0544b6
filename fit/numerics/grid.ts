/** The last position whose element is at most `value`, among rising numbers. The very last is never returned. */
export function intervalOf(rising: ArrayLike<number>, value: number): number {
  let low = 0;
  let high = rising.length - 1;
  while (high - low > 1) {
    const middle = (low + high) >>> 1;
    if (rising[middle] <= value) low = middle;
    else high = middle;
  }
  return low;
}

/** `count` evenly spaced numbers from `low` to `high`, both included. */
export function evenlySpaced(low: number, high: number, count: number): Float64Array {
  return new Float64Array(count).map((_, k) => (k === count - 1 ? high : low + ((high - low) * k) / (count - 1)));
}
