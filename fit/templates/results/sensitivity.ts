import { Cholesky, mirror } from "../../numerics/cholesky.js";
import type { Target } from "./impacts.js";
import { type Postfit, type Yields, yieldsOf } from "./postfit.js";

/** The step of the differences, in standard errors. */
const STEP = 1e-3;

/** How some values that are computed from the yields change around a fit's minimum. */
export class Sensitivity {
  readonly #postfit: Postfit;
  readonly #evaluate: (yields: Yields) => ArrayLike<number>;
  readonly #size: number;
  readonly #free: readonly number[];

  constructor(postfit: Postfit, evaluate: (yields: Yields) => ArrayLike<number>, size: number) {
    const { x, covariance } = postfit;
    this.#postfit = postfit;
    this.#evaluate = evaluate;
    this.#size = size;
    this.#free = [...x.keys()].filter((j) => covariance[j * x.length + j] > 0);
  }

  #change(at: (distance: number) => Yields): Float64Array {
    const [up, down] = [this.#evaluate(at(STEP)), this.#evaluate(at(-STEP))];
    return Float64Array.from(up, (value, i) => (value - down[i]) / (2 * STEP));
  }

  /** The change along a direction of the parameters. Each β follows, unless they are given. */
  #along(direction: Float64Array, held?: Float64Array): Float64Array {
    const { x, likelihood } = this.#postfit;
    return this.#change((distance) => {
      const betas = likelihood.betas(x.map((value, j) => value + distance * direction[j]));
      return yieldsOf(likelihood.expectation, held ?? betas);
    });
  }

  /** Visits the change when each β alone moves by its spread. */
  #eachBeta(visit: (change: Float64Array, bin: number, spread: number) => void): void {
    const { x, likelihood } = this.#postfit;
    const betas = likelihood.betas(x);
    const spreads = betas.map((_, bin) => Math.sqrt(likelihood.term(bin).betaVariance));
    spreads.forEach((spread, bin) => {
      const at = (distance: number): Yields =>
        yieldsOf(likelihood.expectation, betas.with(bin, betas[bin] + distance * spread));
      if (spread > 0) visit(this.#change(at), bin, spread);
    });
  }

  /** Sums the outer products of the changes along independent directions: the parameters', then each β's. */
  covariance(): Float64Array {
    const { x, covariance } = this.#postfit;
    const [size, free] = [this.#size, this.#free];
    const result = new Float64Array(size * size);
    const add = (change: Float64Array): void => {
      for (let i = 0; i < size; i++) {
        if (change[i] !== 0) for (let j = 0; j <= i; j++) result[i * size + j] += change[i] * change[j];
      }
    };
    const cholesky = new Cholesky(x.length);
    if (!cholesky.factorise(covariance, free)) return result.fill(Number.NaN);
    for (let column = 0; column < free.length; column++) {
      const direction = new Float64Array(x.length);
      for (let i = column; i < free.length; i++) direction[free[i]] = cholesky.lower[i * free.length + column];
      add(this.#along(direction));
    }
    this.#eachBeta(add);
    return mirror(result, size);
  }

  /** The derivatives of each value. */
  targets(): Target[] {
    const { x, covariance, likelihood } = this.#postfit;
    const betas = likelihood.betas(x);
    const zeros = (length: number): Float64Array => new Float64Array(length);
    const targets = Array.from({ length: this.#size }, () => ({
      following: zeros(x.length),
      frozen: zeros(x.length),
      byBeta: zeros(betas.length),
    }));
    for (const j of this.#free) {
      const error = Math.sqrt(covariance[j * x.length + j]);
      const [following, frozen] = [undefined, betas].map((held) => this.#along(zeros(x.length).with(j, error), held));
      for (const [i, target] of targets.entries())
        [target.following[j], target.frozen[j]] = [following[i] / error, frozen[i] / error];
    }
    this.#eachBeta((change, bin, spread) => {
      for (const [i, { byBeta }] of targets.entries()) byBeta[bin] = change[i] / spread;
    });
    return targets;
  }
}
