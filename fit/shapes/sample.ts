import type { Cells } from "../pdfs/mixture.js";
import type { Range } from "../pdfs/shape.js";
import { RoughCdf } from "./rough-cdf.js";

function sumOf(values: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum;
}

/** The data of one step: events with their weights, or bins with their contents. */
export class Sample implements Cells {
  readonly x: Float64Array;
  readonly binned: boolean;
  /** The weight of each event, unless all are 1; or the content of each bin. */
  readonly weights: Float64Array | undefined;
  /** The variance of each weight, if the data are weighted. */
  readonly variances: Float64Array | undefined;
  /** The number of events or bins. */
  readonly count: number;
  /** The sum of the weights. */
  readonly total: number;
  /** Σw²/Σw. Dividing the likelihood by it gives it the curvature of as many unweighted events as the data are worth. */
  readonly typicalWeight: number;
  #roughCdf: RoughCdf | undefined;
  #marks: readonly number[] | undefined;

  constructor({ x, binned }: Cells, weights?: Float64Array, variances?: Float64Array) {
    this.x = x;
    this.binned = binned;
    this.weights = weights;
    this.variances = variances?.every((variance, i) => variance === weights?.[i]) ? undefined : variances;
    this.count = x.length - (binned ? 1 : 0);
    this.total = weights === undefined ? this.count : sumOf(weights);
    this.typicalWeight = this.variances === undefined ? 1 : sumOf(this.variances) / this.total;
  }

  get roughCdf(): RoughCdf {
    this.#roughCdf ??= new RoughCdf(this, this.weights);
    return this.#roughCdf;
  }

  /** Rising places where the data lie. */
  readonly marks = (): readonly number[] | undefined => {
    if (this.total > 0) this.#marks ??= this.roughCdf.marks();
    return this.#marks;
  };

  /** The outermost edges or events. */
  get span(): Range {
    const { x } = this;
    if (this.binned) return [x[0], x[this.count]];
    let [low, high] = [Infinity, -Infinity];
    for (let i = 0; i < x.length; i++) {
      if (x[i] < low) low = x[i];
      if (x[i] > high) high = x[i];
    }
    return [low, high];
  }

  /** About `count` of the events, weighted to stand for all. */
  thinned(count: number): Sample {
    if (this.binned || this.count <= count) return this;
    const stride = this.count / count;
    const pick = (k: number): number => Math.floor(k * stride);
    const x = new Float64Array(count).map((_, k) => this.x[pick(k)]);
    const weights = x.map((_, k) => stride * (this.weights?.[pick(k)] ?? 1));
    return new Sample(
      { x, binned: false },
      weights,
      weights.map((weight) => weight * weight),
    );
  }
}
