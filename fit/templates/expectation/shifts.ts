import type { Pattern, Patterns } from "./pattern.js";
import type { Asymmetries } from "./responses.js";
import type { Slopes } from "./slopes.js";

/** Σθ(a + h·S(θ)) in each bin of a template, stored bin by bin and only where the terms are not zero. */
export class Shifts {
  /** The parameters that move each bin. */
  readonly patterns: Pattern[] = [];
  readonly #asymmetries: Asymmetries;
  readonly #starts: Int32Array;
  readonly #mean: Float64Array;
  /** Empty if every variation is symmetric. */
  readonly #asymmetry: Float64Array;

  constructor(size: number, slopes: readonly Slopes[], asymmetries: Asymmetries, patterns: Patterns) {
    const starts = new Int32Array(size + 1);
    for (const { bins } of slopes) for (let k = 0; k < bins.length; k++) starts[bins[k] + 1]++;
    for (let bin = 0; bin < size; bin++) starts[bin + 1] += starts[bin];
    const next = starts.slice();
    const indices = new Int32Array(starts[size]);
    const means = new Float64Array(indices.length);
    const halves = new Float64Array(slopes.some(({ asymmetry }) => asymmetry.length > 0) ? indices.length : 0);
    for (const { parameter, bins, mean, asymmetry } of slopes) {
      for (let k = 0; k < bins.length; k++) {
        const at = next[bins[k]]++;
        indices[at] = parameter;
        means[at] = mean[k];
        if (asymmetry.length > 0) halves[at] = asymmetry[k];
      }
    }
    for (let bin = 0; bin < size; bin++)
      this.patterns.push(patterns.of(indices.subarray(starts[bin]), starts[bin + 1] - starts[bin]));
    this.#asymmetries = asymmetries;
    this.#starts = starts;
    this.#mean = means;
    this.#asymmetry = halves;
  }

  /** How far a bin can move with every parameter within ±1. */
  reach(bin: number): number {
    let sum = 0;
    for (let at = this.#starts[bin]; at < this.#starts[bin + 1]; at++)
      sum += Math.abs(this.#mean[at]) + Math.abs(this.#asymmetry[at] ?? 0);
    return sum;
  }

  at(bin: number, x: Float64Array): number {
    const [mean, asymmetry, { value }] = [this.#mean, this.#asymmetry, this.#asymmetries];
    const { indices } = this.patterns[bin];
    const start = this.#starts[bin];
    let shift = 0;
    for (let k = 0; k < indices.length; k++) shift += mean[start + k] * x[indices[k]];
    if (asymmetry.length > 0)
      for (let k = 0; k < indices.length; k++) shift += asymmetry[start + k] * value[indices[k]];
    return shift;
  }

  /** Writes the derivatives of a bin's shift along its pattern, and returns that. */
  slopes(bin: number, target: Float64Array): Int32Array {
    const [mean, asymmetry, { slope }] = [this.#mean, this.#asymmetry, this.#asymmetries];
    const { indices } = this.patterns[bin];
    const start = this.#starts[bin];
    for (let k = 0; k < indices.length; k++) target[k] = mean[start + k];
    if (asymmetry.length > 0)
      for (let k = 0; k < indices.length; k++) target[k] += asymmetry[start + k] * slope[indices[k]];
    return indices;
  }

  /** Adds `weight` times the second derivative of a bin's shift by each parameter, at its position times `stride`. */
  addBends(bin: number, weight: number, target: Float64Array, stride: number): void {
    const { indices } = this.patterns[bin];
    const [asymmetry, { curvature }] = [this.#asymmetry, this.#asymmetries];
    for (let k = 0, at = this.#starts[bin]; k < indices.length && asymmetry.length > 0; k++)
      target[indices[k] * stride] += weight * asymmetry[at + k] * curvature[indices[k]];
  }
}
