import { evenlySpaced, intervalOf } from "../../numerics/grid.js";
import { NORMAL_QUARTILES } from "../../pdfs/families/normal.js";
import type { Cells } from "../../pdfs/part.js";
import type { Range, Summary } from "../../pdfs/shape.js";

/** The resolution at which to look for a bump. */
export const SCANNED_CELLS = 96;

/** A part of the data, and its share of the whole. */
export interface Feature extends Summary {
  readonly share: number;
}

/** A normal distribution as a feature. */
export function normalFeature(mean: number, deviation: number, share: number): Feature {
  const half = (deviation * NORMAL_QUARTILES) / 2;
  return { mean, deviation, share, quartiles: [mean - half, mean, mean + half] };
}

function interpolate(from: ArrayLike<number>, to: ArrayLike<number>, value: number): number {
  const k = intervalOf(from, value);
  const share = Math.min(Math.max((value - from[k]) / (from[k + 1] - from[k]), 0), 1) || 0;
  return to[k] + share * (to[k + 1] - to[k]);
}

/** The cumulative distribution of some data, roughly: enough to estimate start values from. */
export class RoughCdf {
  readonly #x: ArrayLike<number>;
  readonly #cumulative: number[] = [0];
  #whole: Feature | undefined;

  constructor({ x, binned }: Cells, weights: Float64Array | undefined) {
    const weightAt = (i: number): number => Math.max(weights?.[i] ?? 1, 0);
    const cumulative = this.#cumulative;
    if (binned) {
      this.#x = x;
      for (let i = 1; i < x.length; i++) cumulative.push(cumulative[i - 1] + weightAt(i - 1));
      return;
    }
    if (weights === undefined) {
      this.#x = x.length === 1 ? [x[0], x[0]] : x.toSorted();
      for (let k = 1; k < this.#x.length; k++) cumulative.push(k);
      return;
    }
    const order = [...x.keys()].sort((a, b) => x[a] - x[b] || weights[a] - weights[b]);
    if (order.length === 1) order.push(order[0]);
    this.#x = order.map((i) => x[i]);
    for (let k = 1; k < order.length; k++)
      cumulative.push(cumulative[k - 1] + (weightAt(order[k - 1]) + weightAt(order[k])) / 2);
  }

  get #total(): number {
    return this.#cumulative[this.#cumulative.length - 1];
  }

  quantile(q: number): number {
    return interpolate(this.#cumulative, this.#x, Math.min(Math.max(q, 1e-9), 1 - 1e-9) * this.#total);
  }

  shareBelow(x: number): number {
    return interpolate(this.#x, this.#cumulative, x) / this.#total;
  }

  /** Rising places, closer together where there are more data. */
  marks(): number[] {
    return [...evenlySpaced(0, 1, 17)].map((q) => this.quantile(q));
  }

  /** All the data. */
  get whole(): Feature {
    this.#whole ??= this.slice([0, 1]);
    return this.#whole;
  }

  /** The data between two quantiles. */
  slice([from, to]: Range): Feature {
    const at = (share: number): number => this.quantile(from + share * (to - from));
    const points = Array.from({ length: 32 }, (_, k) => at((k + 0.5) / 32));
    const mean = points.reduce((sum, x) => sum + x, 0) / points.length;
    const variance = points.reduce((sum, x) => sum + (x - mean) ** 2, 0) / points.length;
    const deviation = Math.sqrt(variance) || at(1) - at(0);
    return { mean, deviation, share: to - from, quartiles: [at(0.25), at(0.5), at(0.75)] };
  }

  /**
   * Up to `count` separate windows that stand out most above the data on both their sides, the clearest first.
   * `widest` is the largest share of the data's span that one may take.
   */
  bumps(count: number, widest: number): Feature[] {
    const edges = evenlySpaced(this.quantile(0.001), this.quantile(0.999), SCANNED_CELLS + 1);
    const below = edges.map((x) => interpolate(this.#x, this.#cumulative, x));
    const found: { start: number; width: number; excess: number }[] = [];
    while (found.length < count) {
      let best: (typeof found)[number] | undefined;
      let clearest = 0;
      for (let width = 1; width < SCANNED_CELLS * widest; width = Math.ceil(width * 1.4)) {
        for (let start = 1, end = start + width; end < SCANNED_CELLS; start++, end++) {
          const side = Math.min(width, start, SCANNED_CELLS - end);
          const inside = below[end] - below[start];
          const left = ((below[start] - below[start - side]) * width) / side;
          const right = ((below[end + side] - below[end]) * width) / side;
          const excess = inside - (left + right) / 2;
          const clarity = excess / Math.sqrt(inside + ((left + right) * width) / (4 * side));
          if (!(clarity > clearest) || found.some((other) => start < other.start + other.width && other.start < end))
            continue;
          clearest = clarity;
          best = { start, width, excess };
        }
      }
      if (best === undefined) break;
      found.push(best);
    }
    return found.map(({ start, width, excess }) => {
      const [low, high] = [edges[start], edges[start + width]];
      return normalFeature((low + high) / 2, (high - low) / 3, Math.min((1.2 * excess) / this.#total, 0.9));
    });
  }
}
