import { Jet } from "../../numerics/jet.js";
import {
  aboveZero,
  type Block,
  binByBin,
  type Curve,
  fromLogDerivatives,
  type Setting,
  type Shape,
  store,
} from "../shape.js";

/** The density is nil long before this exponent, and its derivatives must stay finite. */
const LARGEST_EXPONENT = 150;

function curve([k, scale]: readonly number[], { derive }: Setting): Curve {
  const size = derive ? 2 : 0;
  const logOfScale = Math.log(scale);
  const logFactor = Math.log(k / scale);
  const [shapeJet, logScaleJet] = [Jet.of(size, k, 0), Jet.of(size, scale, 1).log()];
  const hazard = (x: number): Jet => {
    const exponent = shapeJet.mul(logScaleJet.linear(-1, Math.log(x)));
    return (exponent.value < LARGEST_EXPONENT ? exponent : Jet.of(size, LARGEST_EXPONENT)).exp();
  };
  return {
    density(x: Float64Array, count: number, block: Block): void {
      const [value, dK, dScale, dKK, dKScale, dScaleScale] = block.rows;
      value.fill(1, 0, count);
      for (let i = 0; i < count; i++) {
        const log = Math.log(x[i]) - logOfScale;
        const power = Math.exp(Math.min(k * log, LARGEST_EXPONENT));
        block.logScale[i] = logFactor + (k - 1) * Math.min(log, LARGEST_EXPONENT / k) - power;
        if (!derive) continue;
        dK[i] = 1 / k + log * (1 - power);
        dScale[i] = (k * (power - 1)) / scale;
        dKK[i] = -1 / (k * k) - log * log * power;
        dKScale[i] = (power - 1 + k * log * power) / scale;
        dScaleScale[i] = (k * (1 - (k + 1) * power)) / (scale * scale);
      }
      if (derive) fromLogDerivatives(block, 2, count);
    },
    integrals: binByBin((low: number, high: number, block: Block, i: number): void => {
      const before = hazard(low);
      const within = hazard(high).add(before, -1);
      const survives = Math.exp(-within.value);
      const mass = before.apply(1, -1, 1).mul(within.apply(-Math.expm1(-within.value), survives, -survives));
      store(mass.terms, -before.value, block, i);
    }),
  };
}

export const WEIBULL: Shape = {
  kind: "weibull",
  argumentNames: ["shape", "scale"],
  positive: [0, 1],
  form: "hump",
  support: aboveZero,
  guess({ quartiles: [low, median, high] }): number[] {
    const shape = Math.log(Math.log(4) / Math.log(4 / 3)) / Math.log(high / low);
    return [shape, median / Math.LN2 ** (1 / shape)];
  },
  curve,
};
