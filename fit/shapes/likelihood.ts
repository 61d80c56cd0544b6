import { Jet } from "../numerics/jet.js";
import { dot, multiply, sumOfLogs } from "../numerics/rows.js";
import { type Objective, poissonTerm } from "../objective.js";
import { shapesOf } from "../pdfs/formula.js";
import { BLOCK } from "../pdfs/shape.js";
import type { Sample } from "./data/sample.js";
import type { Workspace } from "./workspace.js";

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

  /** The likelihood of each variable alone. Those with peaks come first, since they say most about the yields. */
  get projections(): ShapeLikelihood[] {
    const { workspace, sample } = this;
    if (workspace.projections.length === 1) return [this];
    const peaked = ({ workspace }: ShapeLikelihood): number =>
      Number(shapesOf(workspace.mixture.formula).some(({ shape }) => shape.form === "peak"));
    return workspace.projections
      .map((own, v) => new ShapeLikelihood(own, sample.projections[v].condensed))
      .sort((a, b) => peaked(b) - peaked(a));
  }

  /** The values of the pdf's own parameters. */
  own(x: Float64Array): number[] {
    return this.workspace.indices.map((index) => x[index]);
  }

  /** Sets the pdf's parameters. Returns false if they are impossible. */
  bind(x: Float64Array, derive: boolean = false): boolean {
    const { mixture } = this.workspace;
    const { projections, region } = this.sample;
    if (!mixture.bind(this.own(x), derive, projections)) return false;
    if (region !== undefined) mixture.narrowTo(region);
    return true;
  }

  /** A place where the pdf is negative, if it can be normalized and a scan finds one. */
  negativeAt(x: Float64Array): number[] | undefined {
    const { mixture } = this.workspace;
    if (!this.bind(x) || !mixture.signed) return undefined;
    const { projections } = this.sample;
    return mixture.negativeAt(
      mixture.ranges.map((range, v) => (range.every(Number.isFinite) ? range : projections[v].span)),
    );
  }

  /** What turns the pdf's amounts into expected ones. */
  get norm(): number {
    return this.workspace.mixture.formula.extended ? 1 : this.sample.total;
  }

  /** Evaluates the pdf on a block of cells, and returns their −Σ w ln f. Bins are measured from the saturated model. */
  #fill(start: number, count: number): number {
    const { sample, workspace, norm } = this;
    const { density, logScale } = workspace;
    const { weights, binned, excluded } = sample;
    workspace.fill(sample, start, count);
    if (weights === undefined) return -dot(logScale, ONES, count) - sumOfLogs(density, count);
    let sum = 0;
    for (let i = 0; i < count; i++) {
      const weight = weights[start + i];
      if (excluded?.[start + i]) density[i] = 0;
      if (!(weight === 0 ? density[i] >= 0 : density[i] > 0)) return Infinity;
      if (weight !== 0)
        sum -= weight * (logScale[i] + Math.log(binned ? (norm * density[i]) / Math.abs(weight) : density[i]));
    }
    return sum;
  }

  /** The likelihood, given the sum over the cells. */
  #complete(sum: number): number {
    const { formula, total } = this.workspace.mixture;
    const { binned, total: observed, typicalWeight } = this.sample;
    return (formula.extended ? sum + (total.value - (binned ? observed : 0)) : sum) / typicalWeight;
  }

  value(x: Float64Array): number {
    if (!this.bind(x)) return Infinity;
    const { count } = this.sample;
    let sum = 0;
    for (let start = 0; start < count; start += BLOCK) sum += this.#fill(start, Math.min(BLOCK, count - start));
    return this.#complete(sum);
  }

  #weigh(weighting: Weighting, start: number, count: number): Float64Array {
    const { weights, variances, binned, typicalWeight } = this.sample;
    const { weights: target, density, logScale } = this.workspace;
    if (weights === undefined) return ONES;
    if (weighting === "observed") return start === 0 ? weights : weights.subarray(start, start + count);
    for (let i = 0; i < count; i++) {
      const weight = weights[start + i];
      if (weighting !== "expected") {
        target[i] = (variances ?? weights)[start + i] / typicalWeight - (weighting === "variance" ? 0 : weight);
      } else if (binned)
        target[i] = (Math.abs(weight) + this.norm * density[i] * (logScale[i] === 0 ? 1 : Math.exp(logScale[i]))) / 2;
      else target[i] = Math.abs(weight);
    }
    return target;
  }

  /**
   * Adds the weighted products of the scores to a lower triangle, and returns the likelihood. Each part's rows,
   * weighted by w/f, are added to `sums` if that is given.
   */
  #sweep(x: Float64Array, matrix: Float64Array, weighting: Weighting, sums?: readonly Float64Array[]): number {
    if (!this.bind(x, true)) return Infinity;
    const { sample, workspace } = this;
    const { mixture, scores, factors, product } = workspace;
    let sum = 0;
    for (let start = 0; start < sample.count; start += BLOCK) {
      const count = Math.min(BLOCK, sample.count - start);
      sum += this.#fill(start, count);
      workspace.score(count);
      const observed = this.#weigh("observed", start, count);
      for (let k = 0; sums !== undefined && k < sums.length; k++) {
        const { block, slots, linear } = mixture.parts[k];
        const used = weighting === "observed" && !linear ? block.rows.length : 1 + slots.length;
        const weighted = observed === ONES ? factors[k] : multiply(product, observed, factors[k], count);
        for (let row = 0; row < used; row++) sums[k][row] += dot(weighted, block.rows[row], count);
      }
      const weights = weighting === "observed" ? observed : this.#weigh(weighting, start, count);
      for (let a = 0; a < scores.length; a++) {
        const weighted = weights === ONES ? scores[a] : multiply(product, weights, scores[a], count);
        for (let b = 0; b <= a; b++)
          matrix[this.#cell(a, b, x.length)] += dot(weighted, scores[b], count) / sample.typicalWeight;
      }
    }
    return this.#complete(sum);
  }

  #cell(a: number, b: number, size: number): number {
    const { indices } = this.workspace;
    return Math.max(indices[a], indices[b]) * size + Math.min(indices[a], indices[b]);
  }

  addDerivatives(x: Float64Array, gradient: Float64Array, hessian: Float64Array, exact: boolean): number {
    const { mixture, indices, sums } = this.workspace;
    const { typicalWeight } = this.sample;
    for (const sum of sums) sum.fill(0);
    const value = this.#sweep(x, hessian, exact ? "observed" : "expected", sums);
    if (!Number.isFinite(value)) return value;
    // The pdf is linear in each part's rows, so its derivatives need be formed only once, from their sums.
    const { terms } = mixture.parts.reduce(
      (rest, { coefficient, slots }, k) => rest.add(coefficient.mul(Jet.embed(sums[k], slots, indices.length)), -1),
      mixture.total,
    );
    for (let a = 0, at = 1 + indices.length; a < indices.length; a++) {
      gradient[indices[a]] += terms[1 + a] / typicalWeight;
      for (let b = 0; b <= a && exact; b++) hessian[this.#cell(a, b, x.length)] += terms[at++] / typicalWeight;
    }
    return value;
  }

  /** Adds the variance of the gradient to a lower triangle: all of it, or only what unequal weights add to the Hessian. */
  addGradientVariance(x: Float64Array, matrix: Float64Array, whole: boolean): void {
    if (whole || this.sample.variances !== undefined) this.#sweep(x, matrix, whole ? "variance" : "excessVariance");
  }

  /** Twice the log of the likelihood ratio to the saturated model, with each weighted bin scaled to a count. */
  deviance(x: Float64Array): number {
    const { sample, norm } = this;
    const { weights, variances } = sample;
    if (weights === undefined || variances === undefined) return 2 * this.value(x);
    this.bind(x);
    return this.workspace.mixture.amounts(sample).reduce((sum, amount, i) => {
      if (sample.excluded?.[i]) return sum;
      const [observed, expected] = [weights[i], norm * amount];
      if (!(variances[i] > 0)) return sum + (2 * poissonTerm(observed, expected)) / sample.typicalWeight;
      if (observed <= 0) return sum + (observed - expected) ** 2 / variances[i];
      return sum + (2 * poissonTerm(observed, expected) * observed) / variances[i];
    }, 0);
  }
}
