import { Jet } from "../../numerics/jet.js";
import { type Block, binByBin, type Curve, type Setting, type Shape, store } from "../shape.js";

function curve([centre, halfWidth]: readonly number[], { derive }: Setting): Curve {
  const size = derive ? 2 : 0;
  const [centreJet, widthJet] = [Jet.of(size, centre, 0), Jet.of(size, halfWidth, 1)];
  /** The derivatives of the arctangent at one end, without its value. */
  const angle = (x: number): Jet => {
    if (!Number.isFinite(x)) return Jet.of(size, 0);
    const z = centreJet.linear(-1, x).div(widthJet);
    const slope = 1 / (1 + z.value * z.value);
    return z.apply(0, slope, -2 * z.value * slope * slope);
  };
  return {
    density(x: Float64Array, count: number, { logScale, rows }: Block): void {
      const [value, dCentre, dWidth, dCentreCentre, dCentreWidth, dWidthWidth] = rows;
      logScale.fill(0, 0, count);
      for (let i = 0; i < count; i++) {
        const t = x[i] - centre;
        const inverse = 1 / (t * t + halfWidth * halfWidth);
        value[i] = halfWidth * inverse;
        if (!derive) continue;
        const across = halfWidth * value[i];
        dCentre[i] = 2 * t * value[i] * inverse;
        dWidth[i] = (1 - 2 * across) * inverse;
        dCentreCentre[i] = 2 * value[i] * inverse * (3 - 4 * across);
        dCentreWidth[i] = 2 * t * inverse * inverse * (1 - 4 * across);
        dWidthWidth[i] = -dCentreCentre[i];
      }
    },
    integrals: binByBin((low: number, high: number, block: Block, i: number): void => {
      const [a, b] = [low, high].map((x) => Math.min(Math.max((x - centre) / halfWidth, -1e150), 1e150));
      // One arctangent for the difference of two keeps its digits in the tails.
      store(
        angle(high)
          .add(angle(low), -1)
          .linear(1, Math.atan2(b - a, 1 + a * b)).terms,
        0,
        block,
        i,
      );
    }),
  };
}

export const CAUCHY: Shape = {
  kind: "cauchy",
  argumentNames: ["centre", "halfWidth"],
  positive: [1],
  form: "peak",
  guess: ({ quartiles: [low, median, high] }) => [median, (high - low) / 2],
  curve,
};
