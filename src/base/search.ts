/** The first place among the first `count` of `rising` that is above `target`; their number if there is none. */
export function firstAbove(rising: Float64Array, target: number, count: number = rising.length): number {
  let low = 0;
  for (let span = count; span > 1; span -= span >> 1)
    low += (span >> 1) & -Number(rising[low + (span >> 1) - 1] <= target);
  return count && low + Number(rising[low] <= target);
}
