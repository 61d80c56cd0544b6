import { addProduct, exponentiate, multiply } from "../numerics/rows.js";
import { along, shapesOf } from "../pdfs/formula.js";
import { Mixture } from "../pdfs/mixture.js";
import { BLOCK } from "../pdfs/shape.js";
import type { Sample } from "./data/sample.js";

/** A pdf among the parameters of a whole fit, with the buffers that its likelihoods share. */
export class Workspace {
  readonly mixture: Mixture;
  /** The position of each of the pdf's parameters among the fit's. */
  readonly indices: readonly number[];
  /** The density of each cell is `density` times exp(`logScale`). */
  readonly density: Float64Array = new Float64Array(BLOCK);
  readonly logScale: Float64Array = new Float64Array(BLOCK);
  /** For each part, what brings its block to that scale. */
  readonly factors: readonly Float64Array[];
  readonly scores: readonly Float64Array[];
  /** For each part, a sum for each of its rows. */
  readonly sums: readonly Float64Array[];
  readonly weights: Float64Array = new Float64Array(BLOCK);
  readonly product: Float64Array = new Float64Array(BLOCK);
  /** The fit's parameters whose derivatives come from differences. */
  readonly numerical: readonly number[];
  /** The same for each variable of a product, summed over the others. */
  readonly projections: readonly Workspace[];

  constructor(mixture: Mixture, names: readonly string[]) {
    this.mixture = mixture;
    this.indices = mixture.formula.parameters.map((name) => names.indexOf(name));
    this.factors = mixture.parts.map(() => new Float64Array(BLOCK));
    this.sums = mixture.parts.map(({ block }) => new Float64Array(block.rows.length));
    this.scores = this.indices.map(() => new Float64Array(BLOCK));
    const { formula, ranges } = mixture;
    this.numerical = shapesOf(formula).flatMap(({ shape, args }) =>
      shape.kind === "custom" ? args.map((arg) => names.indexOf(String(arg))) : [],
    );
    const variables = ranges.length > 1 ? formula.variables : undefined;
    this.projections = variables?.map(
      (name, v) => new Workspace(new Mixture(along(formula, [name]), [ranges[v]]), names),
    ) ?? [this];
  }

  /** Evaluates the pdf on `count` cells from `start` on. */
  fill(sample: Sample, start: number, count: number): void {
    const { density, logScale } = this;
    const { parts } = this.mixture;
    for (const part of parts) part.fill(sample, start, count);
    if (parts.length > 1) {
      this.#sum(count, logScale.fill(0, 0, count));
      let safe = 0;
      while (safe < count && density[safe] > 1e-200 && density[safe] < 1e200) safe++;
      if (safe === count) return;
    }
    // Far out in every tail, each cell needs a scale of its own.
    logScale.fill(-Number.MAX_VALUE, 0, count);
    for (const { block, logNorm } of parts) {
      const own = block.logScale;
      for (let i = 0; i < count; i++) if (own[i] - logNorm > logScale[i]) logScale[i] = own[i] - logNorm;
    }
    this.#sum(count, logScale);
  }

  #sum(count: number, logScale: Float64Array): void {
    const { parts } = this.mixture;
    this.density.fill(0, 0, count);
    for (let k = 0; k < parts.length; k++) {
      const { block, logNorm, coefficient } = parts[k];
      const own = block.logScale;
      const factor = this.factors[k];
      for (let i = 0; i < count; i++) factor[i] = own[i] - logNorm - logScale[i];
      exponentiate(factor, count);
      addProduct(this.density, coefficient.value, factor, block.rows[0], count);
    }
  }

  /** After `fill`: divides the factors by the density, and writes each cell's scores. */
  score(count: number): void {
    const { density, factors, scores, product } = this;
    for (let i = 0; i < count; i++) product[i] = density[i] > 0 ? 1 / density[i] : 0;
    for (const score of scores) score.fill(0, 0, count);
    for (let k = 0; k < factors.length; k++) {
      const { block, coefficient, slots } = this.mixture.parts[k];
      const { terms } = coefficient;
      const factor = multiply(factors[k], factors[k], product, count);
      const value = block.rows[0];
      for (let a = 0; a < slots.length; a++) {
        if (slots[a] < 0) continue;
        // One pass takes both the shape's own change and that of its normalization.
        const [score, row] = [scores[slots[a]], block.rows[1 + a]];
        const byRow = terms[0];
        const byValue = slots.indexOf(slots[a]) === a ? terms[1 + slots[a]] : 0;
        for (let i = 0; i < count; i++) score[i] += factor[i] * (byRow * row[i] + byValue * value[i]);
      }
      for (let j = 0; j < scores.length; j++) {
        if (!slots.includes(j)) addProduct(scores[j], terms[1 + j], factor, value, count);
      }
    }
  }
}
