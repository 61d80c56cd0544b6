import { XhistError } from "../../../core.js";
import { show } from "../../../src/base/index.js";
import { type Block, binByBin, type Curve, type Range, type Setting, type Shape } from "../shape.js";

function curve(coefficients: readonly number[], { range: [start, stop] }: Setting): Curve {
  const degree = coefficients.length;
  const halfWidth = (stop - start) / 2;
  /** Adds `factor` times the antiderivative of each polynomial but the constant one. */
  const addAntiderivatives = (x: number, factor: number, { rows }: Block, i: number): void => {
    const t = (x - start) / halfWidth - 1;
    for (let j = 1, before = 1, current = t; j <= degree; j++) {
      const next = 2 * t * current - before;
      rows[j][i] += (factor * (next / (j + 1) - (j > 1 ? before / (j - 1) : 0))) / 2;
      before = current;
      current = next;
    }
  };
  return {
    density(x: Float64Array, count: number, { logScale, rows }: Block): void {
      logScale.fill(0, 0, count);
      for (let i = 0; i < count; i++) {
        const t = (x[i] - start) / halfWidth - 1;
        let sum = 1;
        for (let j = 1, before = 1, current = t; j <= degree; j++) {
          rows[j][i] = current;
          sum += coefficients[j - 1] * current;
          const next = 2 * t * current - before;
          before = current;
          current = next;
        }
        rows[0][i] = sum;
      }
    },
    integrals: binByBin((low: number, high: number, block: Block, i: number): void => {
      const { logScale, rows } = block;
      for (let j = 1; j <= degree; j++) rows[j][i] = 0;
      addAntiderivatives(high, halfWidth, block, i);
      addAntiderivatives(low, -halfWidth, block, i);
      let sum = high - low;
      for (let j = 1; j <= degree; j++) sum += coefficients[j - 1] * rows[j][i];
      logScale[i] = 0;
      rows[0][i] = sum;
    }),
  };
}

/** 1 + c₁T₁ + c₂T₂ + …, with the range mapped onto [−1, 1]. Degree 0 is the uniform density. */
export function chebyshevShape(degree: number): Shape {
  const kind = degree === 0 ? "uniform" : "chebyshev";
  return {
    kind,
    argumentNames: Array.from({ length: degree }, (_, j) => `c${j + 1}`),
    positive: [],
    form: "flat",
    signed: degree > 0,
    linear: true,
    support(range: Range): Range {
      if (range.every(Number.isFinite)) return range;
      throw new XhistError(
        "INVALID_ARGUMENT",
        `pdf.${kind} needs a finite range, not ${show(range)}; give range: [low, high]`,
      );
    },
    guess: () => new Array(degree).fill(0),
    curve,
  };
}
