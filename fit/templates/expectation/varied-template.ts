import { Jet, jetLength } from "../../numerics/jet.js";
import type { Template } from "../inputs/channels.js";
import type { Morphing } from "../inputs/effects.js";
import { Factor } from "./factor.js";
import { addAcross } from "./pattern.js";
import { clip } from "./responses.js";
import type { Shifts } from "./shifts.js";

/** A factor on one bin, by the position of its parameter. */
interface BinFactor {
  readonly index: number;
  readonly scale: number;
}

const NO_FACTORS: readonly BinFactor[] = [];

/** One template with all that acts on it. A bin's yield is the factor, times its own factors, times its morphed content. */
export class VariedTemplate {
  readonly template: Template;
  readonly nominal: Float64Array;
  readonly shifts: Shifts;
  /** The parameters of its factor. */
  readonly slots: readonly number[];
  /** The factors of each bin that has any. */
  readonly binFactors: (readonly BinFactor[] | undefined)[] = [];
  /** Whether β scales each bin. */
  readonly scaled: Uint8Array;
  /** Whether each bin can expect anything. */
  readonly active: Uint8Array;
  /** The yield of each bin at the last parameters, before its factor. */
  readonly varied: Float64Array;
  /** What the template is multiplied by at the last parameters: as a whole, and once morphed. */
  rate: Jet = Jet.of(0, Number.NaN);
  factor: Jet = this.rate;
  readonly #morphing: Morphing;
  readonly #factor: Factor;
  /** Each bin's content, and its first and second derivatives by the bin's shift. */
  readonly #morphed: Float64Array;
  readonly #first: Float64Array;
  readonly #second: Float64Array;
  #x: Float64Array = new Float64Array(0);

  /** `slots` are the parameters of its process's factor. */
  constructor(
    template: Template,
    nominal: Float64Array,
    shifts: Shifts,
    slots: readonly number[],
    positionOf: (parameter: string) => number,
  ) {
    const { morphing, rates, binFactors } = template.effects;
    const size = nominal.length;
    const morphers = morphing.renormalized ? [...new Set(shifts.patterns)].flatMap(({ indices }) => [...indices]) : [];
    const indexed = rates.map(({ parameter, response }) => ({ index: positionOf(parameter), response }));
    this.#factor = new Factor(slots, indexed, morphers);
    for (const { parameter, bin, scale } of binFactors)
      this.binFactors[bin] = [...(this.binFactors[bin] ?? []), { index: positionOf(parameter), scale }];
    this.template = template;
    this.nominal = nominal;
    this.shifts = shifts;
    this.slots = this.#factor.slots;
    this.scaled = new Uint8Array(size);
    this.active = this.scaled.map((_, bin) => Number(nominal[bin] !== 0 || shifts.patterns[bin].indices.length > 0));
    this.#morphing = morphing;
    this.#morphed = new Float64Array(size);
    this.varied = binFactors.length > 0 ? new Float64Array(size) : this.#morphed;
    this.#first = morphing.logarithmic ? this.#morphed : new Float64Array(size).fill(1);
    this.#second = morphing.logarithmic ? this.#morphed : new Float64Array(size);
  }

  /** The product of a bin's own factors, differentiated by those at the positions `by` and `andBy`. */
  #binFactor(bin: number, by: number = -1, andBy: number = -1): number {
    const factors = this.binFactors[bin] ?? NO_FACTORS;
    let product = 1;
    for (let k = 0; k < factors.length; k++)
      product *= factors[k].scale * (k === by || k === andBy ? 1 : this.#x[factors[k].index]);
    return product;
  }

  /** The sum of the morphed bins over that of the nominal ones; if `derive`, as a jet in `slots`. */
  #growth(derive: boolean): Jet {
    const { slots, shifts, nominal } = this;
    const size = derive ? slots.length : 0;
    const terms = new Array<number>(jetLength(size)).fill(0);
    const [slopes, bends] = [new Float64Array(size), new Float64Array(this.#x.length)];
    const slotOf = new Int32Array(this.#x.length);
    for (const [a, index] of slots.entries()) slotOf[index] = a;
    const cell = (a: number, b: number): number =>
      1 + size + (Math.max(a, b) * (Math.max(a, b) + 1)) / 2 + Math.min(a, b);
    for (let bin = 0; bin < nominal.length; bin++) {
      terms[0] += this.#morphed[bin];
      if (size === 0) continue;
      const indices = shifts.slopes(bin, slopes);
      shifts.addBends(bin, this.#first[bin], bends, 1);
      for (let k = 0; k < indices.length; k++) {
        const a = slotOf[indices[k]];
        terms[1 + a] += this.#first[bin] * slopes[k];
        for (let j = 0; j <= k; j++) terms[cell(a, slotOf[indices[j]])] += this.#second[bin] * slopes[k] * slopes[j];
      }
    }
    for (let a = 0; a < size; a++) terms[cell(a, a)] += bends[slots[a]];
    return new Jet(size, terms).linear(1 / nominal.reduce((sum, y) => sum + y, 0));
  }

  /** Moves to new parameters. `given` is the factor of its process there. */
  update(x: Float64Array, given: Jet, derive: boolean, rounding: number): void {
    const { nominal, shifts, varied } = this;
    const { logarithmic, clipped, renormalized } = this.#morphing;
    const morphed = this.#morphed;
    this.#x = x;
    for (let bin = 0; bin < nominal.length; bin++) {
      const shift = shifts.at(bin, x);
      morphed[bin] = logarithmic ? nominal[bin] * Math.exp(shift) : nominal[bin] + shift;
      if (clipped) {
        const corner = morphed[bin] < 0 ? rounding * shifts.reach(bin) : 0;
        [morphed[bin], this.#first[bin], this.#second[bin]] = clip(morphed[bin], corner);
      }
      if (varied !== morphed) varied[bin] = morphed[bin] * this.#binFactor(bin);
    }
    this.rate = this.#factor.at(x, given, derive, rounding);
    this.factor = renormalized ? this.rate.div(this.#growth(derive)) : this.rate;
  }

  /** Adds `weight` times the gradient of `varied` in a bin, and leaves the slopes of its shift in `slopes`. */
  #addOwnGradient(bin: number, weight: number, gradient: Float64Array, slopes: Float64Array): void {
    const indices = this.shifts.slopes(bin, slopes);
    const factors = this.binFactors[bin] ?? NO_FACTORS;
    const scale = weight * this.#first[bin] * this.#binFactor(bin);
    for (let k = 0; k < indices.length; k++) gradient[indices[k]] += scale * slopes[k];
    for (let k = 0; k < factors.length; k++)
      gradient[factors[k].index] += weight * this.#morphed[bin] * this.#binFactor(bin, k);
  }

  /** Adds the gradient of a bin's yield. */
  addGradient(bin: number, gradient: Float64Array, scratch: Float64Array): void {
    const { slots } = this;
    const { terms } = this.factor;
    this.#addOwnGradient(bin, terms[0], gradient, scratch);
    for (let a = 0; a < slots.length; a++) gradient[slots[a]] += terms[1 + a] * this.varied[bin];
  }

  /** Adds the Hessian of every bin's yield, times its weight, to a lower triangle. The patterns must be flushed after. */
  addCurvature(weightOf: (bin: number) => number, hessian: Float64Array): void {
    const { slots, shifts } = this;
    const { terms } = this.factor;
    const size = this.#x.length;
    const [slopes, gradient] = [new Float64Array(size), new Float64Array(size)];
    let total = 0;
    for (let bin = 0; bin < this.nominal.length; bin++) {
      const pattern = shifts.patterns[bin];
      const weight = weightOf(bin) * terms[0];
      const scale = weight * this.#binFactor(bin);
      total += weightOf(bin) * this.varied[bin];
      if (slots.length > 0) this.#addOwnGradient(bin, weightOf(bin), gradient, slopes);
      else shifts.slopes(bin, slopes);
      pattern.addOuter(hessian, size, scale * this.#second[bin], slopes, 0);
      shifts.addBends(bin, scale * this.#first[bin], hessian, size + 1);
      this.binFactors[bin]?.forEach(({ index }, k, factors) => {
        const across = weight * this.#first[bin] * this.#binFactor(bin, k);
        for (const [j, other] of pattern.indices.entries()) addAcross(hessian, size, index, other, across * slopes[j]);
        for (let j = 0; j < k; j++)
          addAcross(hessian, size, index, factors[j].index, weight * this.#morphed[bin] * this.#binFactor(bin, k, j));
      });
    }
    for (let j = 0; j < size; j++) {
      if (gradient[j] === 0) continue;
      for (let a = 0; a < slots.length; a++) addAcross(hessian, size, slots[a], j, terms[1 + a] * gradient[j]);
    }
    this.addFactorCurvature(this.factor, total, 0, hessian);
  }

  /** Adds the Hessian of a jet in `slots` times `bent`, and the outer product of its gradient times `outer`. */
  addFactorCurvature({ terms }: Jet, bent: number, outer: number, hessian: Float64Array): void {
    const { slots } = this;
    for (let a = 0, at = 1 + slots.length; a < slots.length; a++) {
      for (let b = 0; b <= a; b++) {
        const cell = Math.max(slots[a], slots[b]) * this.#x.length + Math.min(slots[a], slots[b]);
        hessian[cell] += bent * terms[at++] + (outer === 0 ? 0 : outer * terms[1 + a] * terms[1 + b]);
      }
    }
  }
}
