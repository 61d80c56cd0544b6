/** Quantile `q` of the first `count` of `sorted`, interpolated linearly as in NumPy. */
export function sortedQuantile(sorted: Float64Array, count: number, q: number): number {
  if (count === 0) return Number.NaN;
  const place = q * (count - 1);
  const [below, above] = [sorted[Math.floor(place)], sorted[Math.ceil(place)]];
  if (below === above) return below;
  return Number.isFinite(above - below)
    ? below + (above - below) * (place % 1)
    : below * (1 - (place % 1)) + above * (place % 1);
}

/** Moves the values below `pivot` to the front, without a branch on any of them. */
function partition(values: Float64Array, low: number, high: number, pivot: number): number {
  let front = low | 0;
  for (let i = front; i < high; i = (i + 1) | 0) {
    const value = values[i];
    values[i] = values[front];
    values[front] = value;
    front = (front + +(value < pivot)) | 0;
  }
  return front;
}

/**
 * Puts the values of some ranks, which lie in [low, high), where sorting that part would. No value may be NaN.
 * Each pivot is the median of three; after too many poor ones it sorts.
 */
export function selectRanks(
  values: Float64Array,
  low: number,
  high: number,
  ranks: readonly number[],
  tries: number = 40,
): void {
  if (ranks.length === 0) return;
  const size = high - low;
  if (size < 48 || tries === 0) {
    values.subarray(low, high).sort();
    return;
  }
  const [a, b, c] = [values[low + (size >> 2)], values[low + (size >> 1)], values[high - (size >> 2)]];
  const pivot = Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));
  const below = partition(values, low, high, pivot);
  // With few below it, many may equal the pivot, and those are then in their places.
  let above = below;
  for (let i = below; i < high && 8 * (below - low) < size; i++) {
    if (values[i] !== pivot) continue;
    values[i] = values[above];
    values[above++] = pivot;
  }
  selectRanks(
    values,
    low,
    below,
    ranks.filter((rank) => rank < below),
    tries - 1,
  );
  selectRanks(
    values,
    above,
    high,
    ranks.filter((rank) => rank >= above),
    tries - 1,
  );
}
