import { BLOCK, type Mixture } from "../pdfs/mixture.js";
import type { Sample } from "./sample.js";

/** The sum of the products of the first `count` elements. */
export function dot(a: Float64Array, b: Float64Array, count: number): number {
  // Four sums, so that no addition waits for the one before it.
  let s0 = 0;
  let s1 = 0;
  let s2 = 0;
  let s3 = 0;
  let i = 0;
  for (; i + 3 < count; i += 4) {
    s0 += a[i] * b[i];
    s1 += a[i + 1] * b[i + 1];
    s2 += a[i + 2] * b[i + 2];
    s3 += a[i + 3] * b[i + 3];
  }
  for (; i < count; i++) s0 += a[i] * b[i];
  return s0 + s1 + (s2 + s3);
}

/** Writes the products of the first `count` elements. */
export function multiply(target: Float64Array, a: Float64Array, b: Float64Array, count: number): void {
  for (let i = 0; i < count; i++) target[i] = a[i] * b[i];
}

function addProduct(target: Float64Array, factor: number, a: Float64Array, b: Float64Array, count: number): void {
  if (factor !== 0) for (let i = 0; i < count; i++) target[i] += factor * a[i] * b[i];
}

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
  readonly weights: Float64Array = new Float64Array(BLOCK);
  readonly product: Float64Array = new Float64Array(BLOCK);

  constructor(mixture: Mixture, names: readonly string[]) {
    this.mixture = mixture;
    this.indices = mixture.formula.parameters.map((name) => names.indexOf(name));
    this.factors = mixture.parts.map(() => new Float64Array(BLOCK));
    this.scores = this.indices.map(() => new Float64Array(BLOCK));
  }

  /** Evaluates the pdf on `count` cells from `start` on. */
  fill(sample: Sample, start: number, count: number): void {
    const { density, logScale, factors } = this;
    const { parts } = this.mixture;
    logScale.fill(-Number.MAX_VALUE);
    density.fill(0);
    for (const part of parts) {
      part.fill(sample, start, count);
      const { block, logNorm } = part;
      const own = block.logScale;
      for (let i = 0; i < count; i++) logScale[i] = Math.max(logScale[i], own[i] - logNorm);
    }
    for (let k = 0; k < parts.length; k++) {
      const { block, logNorm, coefficient } = parts[k];
      const own = block.logScale;
      const factor = factors[k];
      for (let i = 0; i < count; i++) {
        const below = own[i] - logNorm - logScale[i];
        factor[i] = below === 0 ? 1 : Math.exp(below);
      }
      addProduct(density, coefficient.value, factor, block.rows[0], count);
    }
  }

  /** After `fill`: divides the factors by the density, and writes each cell's scores. */
  score(count: number): void {
    const { density, factors, scores, product } = this;
    for (let i = 0; i < count; i++) product[i] = density[i] > 0 ? 1 / density[i] : 0;
    for (const score of scores) score.fill(0);
    this.mixture.parts.forEach(({ block: { rows }, coefficient: { terms }, slots }, k) => {
      multiply(factors[k], factors[k], product, count);
      for (let j = 0; j < scores.length; j++) addProduct(scores[j], terms[1 + j], factors[k], rows[0], count);
      for (let a = 0; a < slots.length; a++) {
        if (slots[a] >= 0) addProduct(scores[slots[a]], terms[0], factors[k], rows[1 + a], count);
      }
    });
  }
}
