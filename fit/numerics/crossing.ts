const MAX_ROUNDS = 80;

/**
 * Where a function that rises from `atZero` < 0 at 0 crosses zero, to within `tolerance` of its value. The search
 * starts at `guess`, and gives `limit` if the function is still negative there. NaN counts as beyond the crossing;
 * the result is NaN if the function jumps over zero.
 */
export function findCrossing(
  rising: (distance: number) => number,
  atZero: number,
  guess: number,
  limit: number,
  tolerance: number,
): number {
  let [low, high] = [0, Infinity];
  let [last, atLast] = [0, atZero];
  let next = Math.min(guess, limit);
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const value = rising(next);
    const secant = next - (value * (next - last)) / (value - atLast);
    if (Math.abs(value) < tolerance) return next;
    if (value < 0 && next === limit) return limit;
    if (value < 0) low = next;
    else high = next;
    if (Number.isFinite(value)) [last, atLast] = [next, value];
    if (high === Infinity) next = Math.min(secant > low ? secant : Infinity, 4 * low, limit);
    else if (high - low < 1e-12 * high) return Number.NaN;
    else next = secant > low && secant < high && round % 4 !== 3 ? secant : (low + high) / 2;
  }
  return high === Infinity ? Infinity : Number.NaN;
}
