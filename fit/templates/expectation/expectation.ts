import { Jet } from "../../numerics/jet.js";
import type { ChannelInput } from "../channels.js";
import type { Variation } from "../systematics.js";
import { type Pattern, Patterns } from "./pattern.js";
import type { Scaling } from "./scaling.js";
import { type SlopeSetting, slopesOf } from "./slopes.js";
import { Asymmetries, VariedTemplate } from "./varied-template.js";

/** The parts of a model that are the same in every step. */
export interface Structure {
  readonly channels: readonly ChannelInput[];
  readonly processes: readonly string[];
  readonly variations: readonly Variation[];
  readonly scaling: Scaling;
}

/** The gradients of one bin's two sums, along the parameters of `pattern`. */
export type GradientVisitor = (bin: number, pattern: Pattern, scaled: Float64Array, exact: Float64Array) => void;

/**
 * What one step's templates expect in the bins of all the channels, laid end to end. Each bin has two sums: that of the
 * processes which its β scales, and that of the exact ones, which have no variance there.
 */
export class Expectation {
  readonly structure: Structure;
  /** The templates of each channel. */
  readonly variedTemplates: readonly (readonly VariedTemplate[])[];
  /** k of each bin, the number of unweighted events that its templates are worth; 0 where there is no β. */
  readonly effective: Float64Array;
  readonly scaled: Float64Array;
  readonly exact: Float64Array;
  /** The variations that move nothing. */
  readonly idle: Set<Variation> = new Set();
  readonly #patterns: Patterns = new Patterns();
  readonly #binPatterns: Pattern[] = [];
  #asymmetries: Asymmetries = new Asymmetries(new Float64Array(0));
  #factors: ReadonlyMap<string, Jet> = new Map();

  constructor(structure: Structure, setting: SlopeSetting) {
    const { channels, processes, variations, scaling } = structure;
    const size = channels.reduce((sum, { binning }) => sum + binning.size, 0);
    this.structure = structure;
    [this.effective, this.scaled, this.exact] = [0, 0, 0].map(() => new Float64Array(size));
    this.variedTemplates = channels.map(({ templates, offset, binning }) => {
      const [sum, variance] = [new Float64Array(binning.size), new Float64Array(binning.size)];
      const variedTemplates = templates.map((template) => {
        const nominal = setting.read(template.nominal);
        const slopes = slopesOf(
          nominal,
          variations.filter((variation) => variation.template === template),
          setting,
          this.idle,
        );
        const slots = scaling.slots[processes.indexOf(template.process)];
        const one = new VariedTemplate(template, nominal, slots, slopes, setting.logNormal, this.#patterns);
        (template.variances && setting.read(template.variances))?.forEach((own, bin) => {
          if (own === 0) return;
          one.scaled[bin] = 1;
          sum[bin] += nominal[bin];
          variance[bin] += own;
        });
        return one;
      });
      this.effective.set(
        sum.map((y, bin) => (y === 0 ? 0 : (y * y) / variance[bin])),
        offset,
      );
      this.#joinPatterns(variedTemplates, binning.size, setting.positions.size);
      return variedTemplates;
    });
  }

  #joinPatterns(variedTemplates: readonly VariedTemplate[], bins: number, parameters: number): void {
    const seenAt = new Int32Array(parameters).fill(-1);
    const union = new Int32Array(parameters);
    for (let bin = 0; bin < bins; bin++) {
      const same = ({ patterns, nominal }: VariedTemplate): boolean =>
        patterns[bin] === patterns[bin - 1] && nominal[bin] > 0 === nominal[bin - 1] > 0;
      if (bin > 0 && variedTemplates.every(same)) {
        this.#binPatterns.push(this.#binPatterns[this.#binPatterns.length - 1]);
        continue;
      }
      let count = 0;
      for (const { patterns, slots, nominal } of variedTemplates) {
        for (const indices of nominal[bin] > 0 ? [patterns[bin].indices, slots] : []) {
          for (const index of indices) {
            if (seenAt[index] !== bin) union[count++] = index;
            seenAt[index] = bin;
          }
        }
      }
      this.#binPatterns.push(this.#patterns.of(union.subarray(0, count).sort(), count));
    }
  }

  /** Moves to new parameters, and prepares for derivatives there if `derive`. */
  update(x: Float64Array, derive: boolean): void {
    const { processes, scaling } = this.structure;
    this.#asymmetries = new Asymmetries(x);
    this.#factors = new Map(scaling.factors(x, derive).map((factor, p) => [processes[p], factor]));
    this.scaled.fill(0);
    this.exact.fill(0);
    for (const one of this.variedTemplates.flat()) {
      const { varied, scaled, template } = one;
      const { offset } = template.channel;
      one.update(x, this.#asymmetries, this.#factorOf(one).value);
      for (let bin = 0; bin < varied.length; bin++)
        (scaled[bin] ? this.scaled : this.exact)[offset + bin] += one.factor * varied[bin];
    }
  }

  #factorOf({ template }: VariedTemplate): Jet {
    return this.#factors.get(template.process) ?? Jet.of(0, Number.NaN);
  }

  /** Visits the gradients of each bin, in the masked channels too if `all`. The visitor may overwrite them. */
  eachGradient(all: boolean, visit: GradientVisitor): void {
    const size = this.#asymmetries.value.length;
    const [dense, denseExact, scaled, exact] = [0, 0, 0, 0].map(() => new Float64Array(size));
    this.structure.channels.forEach(({ masked, offset, binning }, c) => {
      const variedTemplates = this.variedTemplates[c];
      const factors = variedTemplates.map((one) => this.#factorOf(one));
      for (let bin = 0; bin < binning.size && (all || !masked); bin++) {
        for (let s = 0; s < variedTemplates.length; s++) {
          const one = variedTemplates[s];
          if (one.nominal[bin] > 0)
            one.addGradient(bin, this.#asymmetries, factors[s], one.scaled[bin] ? dense : denseExact, scaled);
        }
        const pattern = this.#binPatterns[offset + bin];
        const { indices } = pattern;
        for (let k = 0; k < indices.length; k++) {
          const index = indices[k];
          scaled[k] = dense[index];
          exact[k] = denseExact[index];
          dense[index] = denseExact[index] = 0;
        }
        visit(offset + bin, pattern, scaled, exact);
      }
    });
  }

  /** Adds the Hessians of each bin's two sums, times their weights, to a lower triangle, by the next `flush`. */
  addCurvature(byScaled: Float64Array, byExact: Float64Array, hessian: Float64Array): void {
    for (const one of this.variedTemplates.flat()) {
      const { masked, offset } = one.template.channel;
      const weightOf = (bin: number): number => (one.scaled[bin] ? byScaled : byExact)[offset + bin];
      if (!masked) one.addCurvature(weightOf, this.#asymmetries, this.#factorOf(one), hessian);
    }
  }

  /** Adds the outer products that are still waiting. */
  flush(hessian: Float64Array): void {
    for (const pattern of this.#patterns.all) pattern.flush(hessian, this.#asymmetries.value.length);
  }
}
