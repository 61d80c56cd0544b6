/**
 * Writes the shares of some masses, and returns their total. That is NaN unless they are a distribution: none is negative
 * or missing, and the total is above 0 and finite.
 */
export function writeShares(masses: Float64Array, start: number, shares: Float64Array): number {
  let total = 0;
  for (let i = 0; i < shares.length; i++) total += masses[start + i] < 0 ? Number.NaN : masses[start + i];
  for (let i = 0; i < shares.length; i++) shares[i] = masses[start + i] / total;
  return total > 0 && total < Infinity ? total : Number.NaN;
}
