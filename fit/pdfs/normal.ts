import { millsRatio, NORMAL_PEAK } from "../numerics/special.js";
import { aboveZero, type Block, type Curve, type Shape } from "./shape.js";

/** The distance between the quartiles of a standard normal distribution. */
export const NORMAL_QUARTILES = 1.349;

/** The standard normal probability of an interval and the density at its ends, all over exp(`logScale`). */
export class NormalInterval {
  logScale: number = Number.NaN;
  mass: number = Number.NaN;
  atLow: number = Number.NaN;
  atHigh: number = Number.NaN;

  measure(low: number, high: number): this {
    const nearest = Math.min(Math.max(low, 0), high);
    this.logScale = (-nearest * nearest) / 2;
    this.atLow = low > 0 ? NORMAL_PEAK : NORMAL_PEAK * Math.exp(((nearest - low) * (nearest + low)) / 2);
    this.atHigh = high < 0 ? NORMAL_PEAK : NORMAL_PEAK * Math.exp(((nearest - high) * (nearest + high)) / 2);
    const beyondLow = this.atLow * millsRatio(Math.abs(low));
    const beyondHigh = this.atHigh * millsRatio(Math.abs(high));
    this.mass = nearest === 0 ? 1 - beyondLow - beyondHigh : Math.abs(beyondLow - beyondHigh);
    return this;
  }
}

const interval: NormalInterval = new NormalInterval();

function normalCurve(mu: number, sigma: number, derive: boolean, logarithmic: boolean): Curve {
  const inverse = 1 / sigma;
  const inverse2 = inverse * inverse;
  const logPeak = Math.log(NORMAL_PEAK * inverse);
  return {
    density(x: Float64Array, count: number, { logScale, rows }: Block): void {
      const [value, dMu, dSigma, dMuMu, dMuSigma, dSigmaSigma] = rows;
      value.fill(1, 0, count);
      for (let i = 0; i < count; i++) {
        const t = logarithmic ? Math.log(x[i]) : x[i];
        const z = (t - mu) * inverse;
        const z2 = z * z;
        logScale[i] = logPeak - z2 / 2 - (logarithmic ? t : 0);
        if (!derive) continue;
        dMu[i] = z * inverse;
        dSigma[i] = (z2 - 1) * inverse;
        dMuMu[i] = (z2 - 1) * inverse2;
        dMuSigma[i] = z * (z2 - 3) * inverse2;
        dSigmaSigma[i] = (z2 * (z2 - 5) + 2) * inverse2;
      }
    },
    integral(low: number, high: number, { logScale, rows }: Block, i: number): void {
      const from = ((logarithmic ? Math.log(low) : low) - mu) * inverse;
      const to = ((logarithmic ? Math.log(high) : high) - mu) * inverse;
      const { atLow, atHigh } = interval.measure(from, to);
      logScale[i] = interval.logScale;
      rows[0][i] = interval.mass;
      if (!derive) return;
      const a = atLow === 0 ? 0 : from;
      const b = atHigh === 0 ? 0 : to;
      const first = a * atLow - b * atHigh;
      rows[1][i] = (atLow - atHigh) * inverse;
      rows[2][i] = first * inverse;
      rows[3][i] = first * inverse2;
      rows[4][i] = ((a * a - 1) * atLow - (b * b - 1) * atHigh) * inverse2;
      rows[5][i] = (a * (a * a - 2) * atLow - b * (b * b - 2) * atHigh) * inverse2;
    },
  };
}

export const GAUSS: Shape = {
  kind: "gauss",
  argumentNames: ["mu", "sigma"],
  positive: [1],
  form: "peak",
  guess: ({ mean, deviation }) => [mean, deviation],
  curve: ([mu, sigma], { derive }) => normalCurve(mu, sigma, derive, false),
};

export const LOGNORMAL: Shape = {
  kind: "lognormal",
  argumentNames: ["mu", "sigma"],
  positive: [1],
  form: "hump",
  support: aboveZero,
  guess: ({ quartiles: [low, median, high] }) => [Math.log(median), Math.log(high / low) / NORMAL_QUARTILES],
  curve: ([mu, sigma], { derive }) => normalCurve(mu, sigma, derive, true),
};
