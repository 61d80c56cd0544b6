/** The first place in `rising` that is above `target`; their number if there is none. */
export function firstAbove(rising: Float64Array, target: number): number {
  let low = 0;
  for (let span = rising.length; span > 1; span -= span >> 1)
    low += (span >> 1) & -Number(rising[low + (span >> 1) - 1] <= target);
  return low + Number(rising[low] <= target);
}
