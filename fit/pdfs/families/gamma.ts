import { visitNodes } from "../../numerics/quadrature.js";
import { aboveZero, type Block, binByBin, type Curve, type Setting, type Shape, store } from "../shape.js";

const terms: Float64Array = new Float64Array(6);

// The density is written relative to its value at the mean. That factor is a constant to the derivatives, and
// normalizing cancels it, so no gamma function is needed.
function curve([k, scale]: readonly number[], { derive }: Setting): Curve {
  const mean = k * scale;
  const logMean = Math.log(mean);
  /** Adds the derivatives where ln(x/mean) is `log` and x/mean − 1 is `excess`. */
  const addTerms = (log: number, excess: number, weight: number): void => {
    const byScale = (k * excess) / scale;
    terms[0] += weight;
    terms[1] += weight * log;
    terms[2] += weight * byScale;
    terms[3] += weight * log * log;
    terms[4] += weight * log * byScale;
    terms[5] += weight * byScale * (byScale - 2 / scale);
  };
  return {
    density(x: Float64Array, count: number, block: Block): void {
      for (let i = 0; i < count; i++) {
        const log = Math.log(x[i] / mean);
        const excess = x[i] / mean - 1;
        for (let row = 0; row < 6; row++) terms[row] = 0;
        addTerms(log, excess, 1);
        store(terms, (k - 1) * log - k * excess, block, i);
      }
    },
    // The incomplete gamma function has no closed derivative in its shape. In ln x the integrand is smooth throughout.
    integrals: binByBin((low: number, high: number, block: Block, i: number): void => {
      const [from, to] = [Math.log(low) - logMean, Math.log(high) - logMean];
      const top = Math.min(Math.max(0, from), to);
      const highest = k * (top - Math.expm1(top));
      const width = 1 / (k * Math.abs(Math.expm1(top)) + Math.sqrt(k));
      const integrand = (t: number): number => Math.exp(k * (t - Math.expm1(Math.min(t, 700))) - highest);
      const marks = [-128, -32, -8, -2, 2, 8, 32].map((widths) => top + widths * width);
      terms.fill(0);
      const settled = visitNodes(integrand, from, to, marks, (t, weight) => {
        const amount = weight * integrand(t);
        if (amount > 0) addTerms(t, derive ? Math.expm1(t) : 0, amount);
      });
      store(settled ? terms : terms.fill(Number.NaN), highest + logMean, block, i);
    }),
  };
}

export const GAMMA: Shape = {
  kind: "gamma",
  argumentNames: ["shape", "scale"],
  positive: [0, 1],
  form: "hump",
  support: aboveZero,
  guess: ({ mean, deviation }) => [(mean / deviation) ** 2, deviation ** 2 / mean],
  curve,
};
