import type { Response } from "../inputs/effects.js";

/** θ·S(θ) with its first two derivatives, where S is the smooth step from −1 to 1 between ±`width`. */
export function asymmetry(theta: number, width: number): [number, number, number] {
  const t = theta / width;
  const s = t * t;
  if (!(s < 1)) return [Math.abs(theta), Math.sign(theta), 0];
  return [
    (width * s * (15 - s * (10 - 3 * s))) / 8,
    (t * (15 - s * (20 - 9 * s))) / 4,
    (15 - s * (60 - 45 * s)) / (4 * width),
  ];
}

/**
 * max(`value`, 0) with its first two derivatives. The corner is rounded between −`rounding` and 0, so that every
 * value above it stays exact.
 */
export function clip(value: number, rounding: number): [number, number, number] {
  if (value >= 0) return [value, 1, 0];
  if (value <= -rounding) return [-rounding / 2, 0, 0];
  return [value + value ** 2 / (2 * rounding), 1 + value / rounding, 1 / rounding];
}

/** The parameter itself, times `scale`. */
export function proportional(scale: number = 1): Response {
  return (theta) => [scale * theta, scale, 0];
}

/** `up`^θ above zero and `down`^−θ below, with the exponents blended between ±`width`. */
export function exponential(up: number, down: number, width: number): Response {
  const [mean, half] = [Math.log(up / down) / 2, Math.log(up * down) / 2];
  return (theta, rounding) => {
    const [bent, slope, curvature] = asymmetry(theta, Math.max(width, rounding));
    const value = Math.exp(mean * theta + half * bent);
    const growth = mean + half * slope;
    return [value, value * growth, value * (growth * growth + half * curvature)];
  };
}

/** The same beyond ±1, and between those the polynomial that is 1 at zero and joins with two derivatives. */
export function polynomial(up: number, down: number): Response {
  const outside = exponential(up, down, 0);
  const [high, low] = [outside(1, 0), outside(-1, 0)];
  const [even, odd] = [1, -1].map((sign) => high.map((value, n) => (value + sign * (-1) ** n * low[n]) / 2));
  const coefficients = [
    (8 * (even[0] - 1) - 5 * even[1] + even[2]) / 8,
    (3 * odd[0] - 3 * odd[1] + odd[2]) / 8,
    (-12 * (even[0] - 1) + 7 * even[1] - even[2]) / 4,
    (-5 * odd[0] + 5 * odd[1] - odd[2]) / 4,
    (24 * (even[0] - 1) - 9 * even[1] + even[2]) / 8,
    (15 * odd[0] - 7 * odd[1] + odd[2]) / 8,
    1,
  ];
  return (theta) => {
    if (Math.abs(theta) >= 1) return outside(theta, 0);
    let [value, slope, curvature] = [0, 0, 0];
    for (const coefficient of coefficients) {
      curvature = curvature * theta + 2 * slope;
      slope = slope * theta + value;
      value = value * theta + coefficient;
    }
    return [value, slope, curvature];
  };
}

/** {@link asymmetry} of every parameter, for the templates that blend their sides over the same widths. */
export class Asymmetries {
  readonly value: Float64Array;
  readonly slope: Float64Array;
  readonly curvature: Float64Array;
  readonly #widths: Float64Array;

  constructor(widths: Float64Array) {
    this.#widths = widths;
    [this.value, this.slope, this.curvature] = [0, 0, 0].map(() => new Float64Array(widths.length));
  }

  update(x: Float64Array, rounding: number): void {
    for (let j = 0; j < x.length; j++)
      [this.value[j], this.slope[j], this.curvature[j]] = asymmetry(x[j], Math.max(this.#widths[j], rounding));
  }
}
