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

/** The first place in rising `sums` that is above `target`; their number if there is none. */
export function firstAbove(sums: Float64Array, target: number): number {
  let low = 0;
  for (let span = sums.length; span > 1; span -= span >> 1)
    low += (span >> 1) & -Number(sums[low + (span >> 1) - 1] <= target);
  return low + Number(sums[low] <= target);
}
