import type { Jet } from "../../numerics/jet.js";
import type { Template } from "../channels.js";
import type { Pattern, Patterns } from "./pattern.js";
import type { Slopes } from "./slopes.js";

/** θ·S(θ) for each parameter, with its first two derivatives. S is the smooth step from −1 to 1 between ±½. */
export class Asymmetries {
  readonly value: Float64Array;
  readonly slope: Float64Array;
  readonly curvature: Float64Array;

  constructor(x: Float64Array) {
    [this.value, this.slope, this.curvature] = [x.map(Math.abs), x.map(Math.sign), new Float64Array(x.length)];
    x.forEach((theta, j) => {
      const t = 2 * theta;
      const s = t * t;
      if (s >= 1) return;
      this.value[j] = (s * (15 - s * (10 - 3 * s))) / 16;
      this.slope[j] = (t * (15 - s * (20 - 9 * s))) / 4;
      this.curvature[j] = (15 - s * (60 - 45 * s)) / 2;
    });
  }
}

/** One template with its variations, stored bin by bin and only where they are not zero. */
export class VariedTemplate {
  readonly template: Template;
  readonly nominal: Float64Array;
  /** The parameters of its factor. */
  readonly slots: readonly number[];
  /** Whether β scales each bin. */
  readonly scaled: Uint8Array;
  /** The parameters that vary each bin. */
  readonly patterns: Pattern[] = [];
  /** The yield of each bin at the last parameters, before its factor. */
  readonly varied: Float64Array;
  /** Its factor at the last parameters. */
  factor: number = Number.NaN;
  readonly #logNormal: boolean;
  readonly #starts: Int32Array;
  readonly #mean: Float64Array;
  /** Empty if every variation is symmetric. */
  readonly #asymmetry: Float64Array;

  constructor(
    template: Template,
    nominal: Float64Array,
    slots: readonly number[],
    slopes: readonly Slopes[],
    logNormal: boolean,
    patterns: Patterns,
  ) {
    const size = nominal.length;
    const starts = new Int32Array(size + 1);
    for (const { bins } of slopes) for (let k = 0; k < bins.length; k++) starts[bins[k] + 1]++;
    for (let bin = 0; bin < size; bin++) starts[bin + 1] += starts[bin];
    const next = starts.slice();
    const indices = new Int32Array(starts[size]);
    const means = new Float64Array(indices.length);
    const asymmetries = new Float64Array(slopes.some(({ asymmetry }) => asymmetry.length > 0) ? indices.length : 0);
    for (const { parameter, bins, mean, asymmetry } of slopes) {
      for (let k = 0; k < bins.length; k++) {
        const at = next[bins[k]]++;
        indices[at] = parameter;
        means[at] = mean[k];
        if (asymmetry.length > 0) asymmetries[at] = asymmetry[k];
      }
    }
    for (let bin = 0; bin < size; bin++)
      this.patterns.push(patterns.of(indices.subarray(starts[bin]), starts[bin + 1] - starts[bin]));
    this.template = template;
    this.nominal = nominal;
    this.slots = slots;
    this.scaled = new Uint8Array(size);
    this.varied = new Float64Array(size);
    this.#logNormal = logNormal;
    this.#starts = starts;
    this.#mean = means;
    this.#asymmetry = asymmetries;
  }

  /** Moves to new parameters. */
  update(x: Float64Array, { value }: Asymmetries, factor: number): void {
    const [mean, asymmetry] = [this.#mean, this.#asymmetry];
    this.factor = factor;
    for (let bin = 0; bin < this.nominal.length; bin++) {
      const { indices } = this.patterns[bin];
      const start = this.#starts[bin];
      let shift = 0;
      for (let k = 0; k < indices.length; k++) shift += mean[start + k] * x[indices[k]];
      if (asymmetry.length > 0)
        for (let k = 0; k < indices.length; k++) shift += asymmetry[start + k] * value[indices[k]];
      this.varied[bin] = this.#logNormal ? this.nominal[bin] * Math.exp(shift) : this.nominal[bin] + shift;
    }
  }

  /** Writes the derivatives of a bin's shift along its pattern, and returns the derivative of `varied` by that shift. */
  #slopes(bin: number, { slope }: Asymmetries, target: Float64Array): number {
    const [mean, asymmetry] = [this.#mean, this.#asymmetry];
    const { indices } = this.patterns[bin];
    const start = this.#starts[bin];
    for (let k = 0; k < indices.length; k++) target[k] = mean[start + k];
    if (asymmetry.length > 0)
      for (let k = 0; k < indices.length; k++) target[k] += asymmetry[start + k] * slope[indices[k]];
    return this.#logNormal ? this.varied[bin] : 1;
  }

  /** Adds the gradient of a bin's yield. */
  addGradient(
    bin: number,
    asymmetries: Asymmetries,
    { terms }: Jet,
    gradient: Float64Array,
    scratch: Float64Array,
  ): void {
    const { indices } = this.patterns[bin];
    const scale = this.factor * this.#slopes(bin, asymmetries, scratch);
    for (let k = 0; k < indices.length; k++) gradient[indices[k]] += scale * scratch[k];
    for (let a = 0; a < this.slots.length; a++) gradient[this.slots[a]] += terms[1 + a] * this.varied[bin];
  }

  /** Adds the Hessian of every bin's yield, times its weight, to a lower triangle. The patterns must be flushed after. */
  addCurvature(
    weightOf: (bin: number) => number,
    asymmetries: Asymmetries,
    { terms }: Jet,
    hessian: Float64Array,
  ): void {
    const { slots, factor } = this;
    const size = asymmetries.value.length;
    const [slopes, gradient] = [new Float64Array(size), new Float64Array(size)];
    let total = 0;
    for (let bin = 0; bin < this.nominal.length; bin++) {
      const pattern = this.patterns[bin];
      const { indices } = pattern;
      const weight = weightOf(bin) * this.#slopes(bin, asymmetries, slopes);
      total += weightOf(bin) * this.varied[bin];
      if (this.#logNormal) pattern.addOuter(hessian, size, weight * factor, slopes, 0);
      if (slots.length > 0) for (let k = 0; k < indices.length; k++) gradient[indices[k]] += weight * slopes[k];
      for (let k = 0, at = this.#starts[bin]; k < indices.length && this.#asymmetry.length > 0; k++) {
        hessian[indices[k] * (size + 1)] +=
          weight * factor * this.#asymmetry[at + k] * asymmetries.curvature[indices[k]];
      }
    }
    const add = (i: number, j: number, amount: number): void => {
      hessian[Math.max(i, j) * size + Math.min(i, j)] += amount;
    };
    for (let a = 0, at = 1 + slots.length; a < slots.length; a++) {
      for (let j = 0; j < size; j++) add(slots[a], j, (j === slots[a] ? 2 : 1) * terms[1 + a] * gradient[j]);
      for (let b = 0; b <= a; b++) add(slots[a], slots[b], total * terms[at++]);
    }
  }
}
