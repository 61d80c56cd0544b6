import { FRACTION_BITS } from "./addresses.js";
import type { Thresholds } from "./thresholds.js";

/** The most bins whose places fit in a float32's mantissa beside the fraction. */
export const MAX_NARROW_BINS = 2 ** (23 - FRACTION_BITS) - 3;

/**
 * Takes a value to a fixed-point number, `x * scale + offset`, whose whole part is its place.
 *
 * The map rises, however it rounds, and every threshold has been seen to land just above its whole number, where the
 * fraction has no bit of `clear` set. So a value with such a bit lies strictly between two thresholds, and its bin is
 * certain. One without is in that bin or the one below, and one comparison with the threshold tells which.
 */
export interface EvenMap {
  readonly scale: number;
  readonly offset: number;
  readonly clear: number;
}

/** The map for thresholds that are evenly spaced, in the kernel's own arithmetic; undefined for any others. */
export function evenMap(thresholds: Thresholds, wide: boolean): EvenMap | undefined {
  const size = thresholds.length - 1;
  const unit = 2 ** FRACTION_BITS;
  const round = (value: number): number => (wide ? value : Math.fround(value));
  // Adding this rounds to a whole number, which is then the float's low bits.
  const zero = wide ? 2 ** 52 : 2 ** 23;
  const scale = round((size * unit) / (thresholds[size] - thresholds[0]));
  if ((size + 3) * unit > 2 ** 32 || !(scale > 0)) return undefined;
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
  return { scale, offset, clear: unit - 2 ** Math.ceil(Math.log2(most + 1)) };
}
