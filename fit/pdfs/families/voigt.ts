import { faddeeva } from "../../numerics/faddeeva.js";
import { visitNodes } from "../../numerics/quadrature.js";
import { type Block, binByBin, type Curve, type Setting, type Shape, store } from "../shape.js";

const [re, im]: Float64Array[] = [new Float64Array(5), new Float64Array(5)];
const terms: Float64Array = new Float64Array(10);
/** Where the profile bends, in widths from its centre. */
const MARKS: readonly number[] = [-4096, -512, -64, -16, -4, -1, 1, 4, 16, 64, 512, 4096];

// The profile is the real part of F(x − mu + i·halfWidth), and obeys the heat equation in sigma. So each derivative by
// an argument is one by x, and those of an integral need only its ends.
function curve([mu, sigma, halfWidth]: readonly number[], { derive }: Setting): Curve {
  const inverse = halfWidth >= 0 ? 1 / (sigma * Math.SQRT2) : Number.NaN;
  const marks = MARKS.map((widths) => mu + widths * (sigma + halfWidth));
  /** Writes F and its derivatives by x, and returns the density. */
  const evaluate = (x: number, order: number): number => {
    faddeeva((x - mu) * inverse, halfWidth * inverse, order, re, im);
    for (let n = 0, scale = inverse / Math.sqrt(Math.PI); n <= order; n++, scale *= inverse) {
      re[n] *= scale;
      im[n] *= scale;
    }
    return Math.max(re[0], 0);
  };
  /** Adds the derivatives by the arguments, with the first by x at position `first`: 1 at a point, 0 at an end. */
  const addDerivatives = (first: number, sign: number): void => {
    terms[1] -= sign * re[first];
    terms[2] += sign * sigma * re[first + 1];
    terms[3] -= sign * im[first];
    terms[4] += sign * re[first + 1];
    terms[5] -= sign * sigma * re[first + 2];
    terms[6] += sign * (re[first + 1] + sigma * sigma * re[first + 3]);
    terms[7] += sign * im[first + 1];
    terms[8] -= sign * sigma * im[first + 2];
    terms[9] -= sign * re[first + 1];
  };
  const density = (x: number): number => evaluate(x, 0);
  return {
    density(x: Float64Array, count: number, block: Block): void {
      for (let i = 0; i < count; i++) {
        terms.fill(0)[0] = evaluate(x[i], derive ? 4 : 0);
        if (derive) addDerivatives(1, 1);
        store(terms, 0, block, i);
      }
    },
    integrals: binByBin((low: number, high: number, block: Block, i: number): void => {
      terms.fill(0);
      const settled = visitNodes(density, low, high, marks, (x, weight) => {
        terms[0] += weight * density(x);
      });
      for (const end of derive ? [low, high].filter(Number.isFinite) : []) {
        evaluate(end, 3);
        addDerivatives(0, end === high ? 1 : -1);
      }
      store(settled ? terms : terms.fill(Number.NaN), 0, block, i);
    }),
  };
}

export const VOIGT: Shape = {
  kind: "voigt",
  argumentNames: ["mu", "sigma", "halfWidth"],
  positive: [1],
  nonNegative: [2],
  form: "peak",
  guess: ({ quartiles: [low, median, high] }) => [median, 0.45 * (high - low), 0.25 * (high - low)],
  curve,
};
