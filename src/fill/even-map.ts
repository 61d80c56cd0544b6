/**
 * Takes a value to a fixed-point number, `x * scale + offset`, whose whole part is its bin plus 1.
 *
 * The map rises, however it rounds, and every threshold has been seen to land just above its whole number, where the
 * fraction has no bit of `clear` set. So a value with such a bit lies strictly between two thresholds, and its bin is
 * certain. One without is in that bin or the one below, and one comparison with the threshold tells which.
 */
export interface EvenMap {
  readonly scale: number;
  readonly offset: number;
  /** The number of bits in the fraction. */
  readonly shift: number;
  readonly clear: number;
}

/** The map for thresholds that are evenly spaced, in the kernel's own arithmetic; undefined for any others. */
export function evenMap(thresholds: Float64Array, wide: boolean): EvenMap | undefined {
  const size = thresholds.length - 1;
  const shift = (wide ? 30 : 23) - Math.ceil(Math.log2(size + 3));
  const unit = 2 ** shift;
  const round = wide ? (value: number): number => value : Math.fround;
  // Adding this rounds to a whole number, which is then the float's low bits.
  const zero = wide ? 2 ** 52 : 2 ** 23;
  const scale = round((size * unit) / (thresholds[size] - thresholds[0]));
  if (shift < 4 || !(scale > 0)) return undefined;
  const strays = (offset: number): [number, number] => {
    let [least, most] = [Infinity, -Infinity];
    for (let k = 0; k <= size; k++) {
      const stray = round(round(thresholds[k] * scale) + offset) - zero - (k + 1) * unit;
      least = Math.min(least, stray);
      most = Math.max(most, stray);
    }
    return [least, most];
  };
  const guess = round(zero + unit - thresholds[0] * scale);
  const offset = round(guess - strays(guess)[0] + Math.max(1, Math.abs(guess) / zero));
  const [least, most] = strays(offset);
  // Values outside land on half a unit, which has to stay clear.
  if (!(least >= 0 && most < unit / 2)) return undefined;
  return { scale, offset, shift, clear: unit - 2 ** Math.ceil(Math.log2(most + 1)) };
}
