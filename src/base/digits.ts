// The one rule for a printed number: it reaches the second digit of its error or, without one, of the gap to its nearest
// neighbour. It keeps its whole part, and at least the digits that are usual where it is shown.

import { firstAbove } from "./search.js";

/** Numbers that differ by less than this share differ only by the rounding of the arithmetic that made them. */
const NOISE = 2 ** -46;

function powerOf(value: number): number {
  return Math.floor(Math.log10(Math.abs(value)));
}

/** A number rounded to so many significant digits, or more if its error or its gap, the `margin`, is small. */
export function rounded(value: number, digits: number, margin: number = 0): number {
  const power = powerOf(value);
  const needed = margin > Math.abs(value) * NOISE ? power - powerOf(margin) + 2 : 0;
  return Number.isFinite(power)
    ? Number(value.toPrecision(Math.min(Math.max(digits, needed, power < 16 ? power + 1 : 0), 17)))
    : value;
}

/**
 * Gives, for any of these numbers, the gap to its nearest neighbour among them. One that is narrow by chance counts as
 * up to five times as wide, so that two close numbers get only the digit that tells them apart.
 */
export function gapsAmong(values: ArrayLike<number>): (value: number) => number {
  const sorted = Float64Array.from(values).filter(Number.isFinite).sort();
  const gapOf = (value: number): number => {
    const noise = Math.abs(value) * NOISE + Number.MIN_VALUE;
    const [below, above] = [sorted[firstAbove(sorted, value - noise) - 1], sorted[firstAbove(sorted, value + noise)]];
    return Math.min(value - below || Infinity, above - value || Infinity);
  };
  const usual = sorted.map(gapOf).sort()[sorted.length >> 1];
  return (value) => Math.min(Math.max(gapOf(value), usual), 5 * gapOf(value));
}

/** A value and what is said of its uncertainty, such as an error or the ends of an interval, all to the same place. */
export function measurement(value: number, error: number, others: readonly number[], digits: number = 0): string[] {
  const place = Math.min(
    powerOf(Number(error.toPrecision(2))) - 1,
    digits > 0 && value !== 0 ? powerOf(value) - digits + 1 : Infinity,
  );
  return [value, ...others].map((number) => {
    if (Math.abs(place) < 9 && Math.abs(number) < 1e21)
      return number.toFixed(Math.max(-place, 0)).replace(/^-(?=[0.]*$)/, "");
    return number === 0 ? "0" : number.toExponential(Math.min(Math.max(powerOf(number) - place, 0), 16));
  });
}
