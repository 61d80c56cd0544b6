import { Jet, jetLength } from "../numerics/jet.js";
import { type Objective, poissonTerm } from "../objective.js";
import { BLOCK } from "../pdfs/mixture.js";
import type { Sample } from "./sample.js";
import { dot, multiply, type Workspace } from "./workspace.js";

/** What weighs each cell in the sum of the products of its scores, the gradients of its log density. */
type Weighting = "observed" | "expected" | "excessVariance" | "variance";

const ONES: Float64Array = new Float64Array(BLOCK).fill(1);

/**
 * The likelihood of one sample. Bins and events are alike to it: each cell adds −w ln f, with f the integral over the
 * bin or the density at the event, and an extended pdf adds its total.
 */
export class ShapeLikelihood implements Objective {
  readonly events: number;
  readonly sample: Sample;
  readonly workspace: Workspace;

  constructor(workspace: Workspace, sample: Sample) {
    this.workspace = workspace;
    this.sample = sample;
    this.events = sample.total / sample.typicalWeight;
  }

  /** The values of the pdf's own parameters. */
  own(x: Float64Array): number[] {
    return this.workspace.indices.map((index) => x[index]);
  }

  /** Sets the pdf's parameters. Returns false if they are impossible. */
  bind(x: Float64Array, derive: boolean = false): boolean {
    const { mixture } = this.workspace;
    const { x: edges, binned, count, marks } = this.sample;
    if (!mixture.bind(this.own(x), derive, marks)) return false;
    if (binned && (edges[0] > mixture.range[0] || edges[count] < mixture.range[1]))
      mixture.narrowTo([edges[0], edges[count]]);
    return true;
  }

  /** A place where the pdf is negative, if it can be normalized and a scan finds one. */
  negativeAt(x: Float64Array): number | undefined {
    const { mixture } = this.workspace;
    if (!this.bind(x) || !mixture.signed) return undefined;
    const { range } = mixture;
    return mixture.negativeAt(range.every(Number.isFinite) ? range : this.sample.span);
  }

  /** What turns the pdf's amounts into expected ones. */
  get norm(): number {
    return this.workspace.mixture.formula.extended ? 1 : this.sample.total;
  }

  value(x: Float64Array): number {
    if (!this.bind(x)) return Infinity;
    const { sample, workspace, norm } = this;
    const { density, logScale, mixture } = workspace;
    const { weights, binned } = sample;
    let sum = 0;
    for (let start = 0; start < sample.count; start += BLOCK) {
      const count = Math.min(BLOCK, sample.count - start);
      workspace.fill(sample, start, count);
      let block = 0;
      for (let i = 0; i < count; i++) {
        const weight = weights === undefined ? 1 : weights[start + i];
        if (weight !== 0)
          block -= weight * (logScale[i] + Math.log(binned ? (norm * density[i]) / Math.abs(weight) : density[i]));
        if (!(weight === 0 ? density[i] >= 0 : density[i] > 0)) return Infinity;
      }
      sum += block;
    }
    if (mixture.formula.extended) sum += mixture.total.value - (binned ? sample.total : 0);
    return sum / sample.typicalWeight;
  }

  #weigh(weighting: Weighting, start: number, count: number): Float64Array {
    const { weights, variances, binned, typicalWeight } = this.sample;
    const { weights: target, density, logScale } = this.workspace;
    if (weights === undefined) return ONES;
    if (weighting === "observed") return weights.subarray(start, start + count);
    for (let i = 0; i < count; i++) {
      const weight = weights[start + i];
      if (weighting !== "expected") {
        target[i] = (variances ?? weights)[start + i] / typicalWeight - (weighting === "variance" ? 0 : weight);
      } else if (binned) target[i] = (Math.abs(weight) + this.norm * density[i] * Math.exp(logScale[i])) / 2;
      else target[i] = Math.abs(weight);
    }
    return target;
  }

  /** Adds the weighted products of the scores to a lower triangle, and returns the jet of Σ w·f/f₀ at f = f₀. */
  #sweep(x: Float64Array, matrix: Float64Array, weighting: Weighting): Jet {
    const { sample, workspace } = this;
    const { mixture, indices, scores, factors, product } = workspace;
    const size = indices.length;
    if (!this.bind(x, true)) return Jet.of(size, 0).apply(Number.NaN, Number.NaN, Number.NaN);
    const sums = mixture.parts.map(({ slots }) => new Array<number>(jetLength(slots.length)).fill(0));
    for (let start = 0; start < sample.count; start += BLOCK) {
      const count = Math.min(BLOCK, sample.count - start);
      workspace.fill(sample, start, count);
      workspace.score(count);
      const observed = this.#weigh("observed", start, count);
      mixture.parts.forEach(({ block: { rows }, slots, term }, k) => {
        const used = weighting === "observed" && !term.shape.linear ? rows.length : 1 + slots.length;
        multiply(product, observed, factors[k], count);
        for (let row = 0; row < used; row++) sums[k][row] += dot(product, rows[row], count);
      });
      const weights = this.#weigh(weighting, start, count);
      for (let a = 0; a < size; a++) {
        if (weights !== ONES) multiply(product, weights, scores[a], count);
        for (let b = 0; b <= a; b++) {
          matrix[this.#cell(a, b, x.length)] +=
            dot(weights === ONES ? scores[a] : product, scores[b], count) / sample.typicalWeight;
        }
      }
    }
    return mixture.parts.reduce(
      (sum, { coefficient, slots }, k) => sum.add(coefficient.mul(Jet.embed(sums[k], slots, size))),
      Jet.of(size, 0),
    );
  }

  #cell(a: number, b: number, size: number): number {
    const { indices } = this.workspace;
    return Math.max(indices[a], indices[b]) * size + Math.min(indices[a], indices[b]);
  }

  addDerivatives(x: Float64Array, gradient: Float64Array, hessian: Float64Array, exact: boolean): void {
    const { mixture, indices } = this.workspace;
    const { typicalWeight } = this.sample;
    const { terms } = this.#sweep(x, hessian, exact ? "observed" : "expected").add(mixture.total, -1);
    for (let a = 0, at = 1 + indices.length; a < indices.length; a++) {
      gradient[indices[a]] -= terms[1 + a] / typicalWeight;
      for (let b = 0; b <= a && exact; b++) hessian[this.#cell(a, b, x.length)] -= terms[at++] / typicalWeight;
    }
  }

  /** Adds the variance of the gradient to a lower triangle: all of it, or only what unequal weights add to the Hessian. */
  addGradientVariance(x: Float64Array, matrix: Float64Array, whole: boolean): void {
    if (whole || this.sample.variances !== undefined) this.#sweep(x, matrix, whole ? "variance" : "excessVariance");
  }

  /** Twice the log of the likelihood ratio to the saturated model, with each weighted bin scaled to a count. */
  deviance(x: Float64Array): number {
    const { sample, norm } = this;
    const { weights, variances, binned } = sample;
    if (!binned || weights === undefined) return Number.NaN;
    if (variances === undefined) return 2 * this.value(x);
    this.bind(x);
    return this.workspace.mixture.amounts(sample).reduce((sum, amount, i) => {
      const [observed, expected] = [weights[i], norm * amount];
      if (!(variances[i] > 0)) return sum + (2 * poissonTerm(observed, expected)) / sample.typicalWeight;
      if (observed <= 0) return sum + (observed - expected) ** 2 / variances[i];
      return sum + (2 * poissonTerm(observed, expected) * observed) / variances[i];
    }, 0);
  }
}
