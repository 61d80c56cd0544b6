import { millsRatio, NORMAL_PEAK } from "../../../src/base/index.js";
import { exponentiate } from "../../numerics/rows.js";
import { aboveZero, BLOCK, type Block, type Curve, type Shape } from "../shape.js";

/** The distance between the quartiles of a standard normal distribution. */
export const NORMAL_QUARTILES = 1.349;

/** Beyond this many sigmas, a bin gets a scale of its own. */
const FAR = 25;

/** Standard normal probabilities between edges. Neighbouring bins share the work at their common edge. */
export class NormalBins {
  /** The edges in sigmas, to be written before `measure`. That sets an infinite one to 0. */
  readonly z: Float64Array = new Float64Array(BLOCK + 1);
  /** Each bin's probability and the density at its ends, all over exp(`logScale`). */
  readonly mass: Float64Array = new Float64Array(BLOCK);
  readonly atLow: Float64Array = new Float64Array(BLOCK);
  readonly atHigh: Float64Array = new Float64Array(BLOCK);
  readonly logScale: Float64Array = new Float64Array(BLOCK);
  readonly #heights: Float64Array = new Float64Array(BLOCK + 1);
  readonly #ratios: Float64Array = new Float64Array(BLOCK + 1);

  measure(count: number): this {
    const { z, mass, atLow, atHigh, logScale } = this;
    const heights = this.#heights;
    const ratios = this.#ratios;
    for (let i = 0; i <= count; i++) {
      heights[i] = (-z[i] * z[i]) / 2;
      ratios[i] = millsRatio(Math.abs(z[i]));
    }
    exponentiate(heights, count + 1);
    for (let i = 0; i < count; i++) {
      const low = z[i];
      const high = z[i + 1];
      const far = low > FAR || high < -FAR;
      const nearest = low > 0 ? low : high;
      logScale[i] = far ? (-nearest * nearest) / 2 : 0;
      atLow[i] = NORMAL_PEAK * (far ? Math.exp(((nearest - low) * (nearest + low)) / 2) : heights[i]);
      atHigh[i] = NORMAL_PEAK * (far ? Math.exp(((nearest - high) * (nearest + high)) / 2) : heights[i + 1]);
      const beyondLow = atLow[i] * ratios[i];
      const beyondHigh = atHigh[i] * ratios[i + 1];
      mass[i] = low < 0 && high > 0 ? 1 - beyondLow - beyondHigh : Math.abs(beyondLow - beyondHigh);
    }
    for (let i = 0; i <= count; i++) if (Math.abs(z[i]) === Infinity) z[i] = 0;
    return this;
  }
}

const bins: NormalBins = new NormalBins();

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
    integrals(edges: Float64Array, count: number, { logScale, rows }: Block): void {
      const [value, dMu, dSigma, dMuMu, dMuSigma, dSigmaSigma] = rows;
      const { z, mass, atLow, atHigh } = bins;
      for (let i = 0; i <= count; i++) z[i] = ((logarithmic ? Math.log(edges[i]) : edges[i]) - mu) * inverse;
      bins.measure(count);
      for (let i = 0; i < count; i++) {
        logScale[i] = bins.logScale[i];
        value[i] = mass[i];
        if (!derive) continue;
        const a = z[i];
        const b = z[i + 1];
        const low = atLow[i];
        const high = atHigh[i];
        dMu[i] = (low - high) * inverse;
        dSigma[i] = (a * low - b * high) * inverse;
        dMuMu[i] = (a * low - b * high) * inverse2;
        dMuSigma[i] = ((a * a - 1) * low - (b * b - 1) * high) * inverse2;
        dSigmaSigma[i] = (a * (a * a - 2) * low - b * (b * b - 2) * high) * inverse2;
      }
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
