import { decayMoments } from "../../numerics/decay.js";
import type { Block, Curve, Range, Setting, Shape, Summary } from "../shape.js";

const moments: Float64Array = new Float64Array(3);

function guess({ mean }: Summary, [low, high]: Range): number[] {
  if (high === Infinity) return [-1 / Math.abs(mean - low)];
  if (low === -Infinity) return [1 / Math.abs(high - mean)];
  // The mean of a truncated exponential is a Langevin function of the slope; this is close to its inverse.
  const halfWidth = (high - low) / 2;
  const offset = Math.min(Math.max((mean - low) / halfWidth - 1, -0.999999), 0.999999);
  return [(offset * (3 - offset * offset)) / (1 - offset * offset) / halfWidth];
}

function curve([slope]: readonly number[], { range }: Setting): Curve {
  // Measuring from the end where the density is highest keeps the digits of a range far from zero.
  const origin = (slope > 0 ? range : range.toReversed()).findLast(Number.isFinite) ?? 0;
  const rate = Math.abs(slope);
  return {
    density(x: Float64Array, count: number, { logScale, rows: [value, first, second] }: Block): void {
      value.fill(1, 0, count);
      for (let i = 0; i < count; i++) {
        const t = x[i] - origin;
        logScale[i] = slope * t;
        first[i] = t;
        second[i] = t * t;
      }
    },
    integrals(edges: Float64Array, count: number, { logScale, rows: [value, first, second] }: Block): void {
      let known = Number.NaN;
      for (let i = 0; i < count; i++) {
        const top = edges[slope > 0 ? i + 1 : i] - origin;
        // After 80 e-foldings nothing is left, so an infinite interval needs no case of its own.
        const width = Number.isFinite(top) ? Math.min(edges[i + 1] - edges[i], 80 / rate) : Number.NaN;
        if (!(Math.abs(width - known) < 1e-13 * width)) {
          known = width;
          decayMoments(rate * width, moments);
        }
        const inwards = slope > 0 ? -width : width;
        logScale[i] = slope * top;
        value[i] = width * moments[0];
        first[i] = width * (top * moments[0] + inwards * moments[1]);
        second[i] = width * (top * top * moments[0] + 2 * top * inwards * moments[1] + width * width * moments[2]);
      }
    },
  };
}

export const EXPONENTIAL: Shape = {
  kind: "exponential",
  argumentNames: ["slope"],
  positive: [],
  form: "flat",
  support: (range) => (range.some(Number.isFinite) ? range : [0, Infinity]),
  guess,
  curve,
};
