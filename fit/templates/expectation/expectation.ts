import type { BinError, ChannelInput, Template } from "../inputs/channels.js";
import type { Variation } from "../inputs/systematics.js";
import { BinShift, type Owed } from "./bin-shift.js";
import { type Pattern, Patterns } from "./pattern.js";
import { Asymmetries } from "./responses.js";
import type { Scaling } from "./scaling.js";
import { Shifts } from "./shifts.js";
import { type Remarks, type SlopeSetting, slopesOf } from "./slopes.js";
import { VariedTemplate } from "./varied-template.js";

/** Over how short a distance, in θ or in events, a kink is rounded: too short to show in any result. */
export const ROUNDING = 1e-6;

/** The parts of a model that are the same in every step. */
export interface Structure {
  readonly channels: readonly ChannelInput[];
  readonly processes: readonly string[];
  readonly variations: readonly Variation[];
  readonly scaling: Scaling;
  readonly binErrors: readonly BinError[];
  /** The constraint of the β that the variances give each bin, if they give it one. */
  readonly beta: "gamma" | "normal" | undefined;
  /** Whether a bin's total stops at zero, rather than being barred from passing it. */
  readonly clipped: boolean;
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
  /** What moves the bins that have errors with parameters of their own. They add to the exact sum. */
  readonly binShifts: Map<number, BinShift[]> = new Map();
  readonly remarks: Remarks = { idle: new Set(), distorted: new Map() };
  /** Whether a template or a rate has a kink. */
  readonly kinked: boolean;
  readonly #patterns: Patterns = new Patterns();
  readonly #binPatterns: Pattern[] = [];
  readonly #asymmetries: Map<string, Asymmetries> = new Map();
  readonly #processOf: ReadonlyMap<string, number>;
  readonly #size: number;

  constructor(structure: Structure, setting: SlopeSetting) {
    const { channels, processes } = structure;
    const bins = channels.reduce((sum, { binning }) => sum + binning.size, 0);
    const variations = new Map<Template, Variation[]>(
      channels.flatMap(({ templates }) => templates.map((own) => [own, []])),
    );
    for (const variation of structure.variations) variations.get(variation.template)?.push(variation);
    this.structure = structure;
    this.#size = setting.parameters;
    this.#processOf = new Map(processes.map((process, p) => [process, p]));
    [this.effective, this.scaled, this.exact] = [0, 0, 0].map(() => new Float64Array(bins));
    this.variedTemplates = channels.map(({ templates }) =>
      templates.map((template) => this.#vary(template, variations.get(template) ?? [], setting)),
    );
    this.kinked = [...variations.keys()].some((template) => {
      const { morphing, rates } = template.effects;
      return (
        morphing.clipped ||
        morphing.width === 0 ||
        rates.some(({ response }) => response(0, ROUNDING)[2] !== response(0, 0)[2])
      );
    });
    if (structure.beta !== undefined) for (const own of this.variedTemplates) this.#addBetas(own, setting);
    const varied = new Map(this.variedTemplates.flat().map((one) => [one.template, one]));
    for (const { parameter, bin, templates } of structure.binErrors) {
      const members = templates.flatMap((template) => {
        const [one, variance] = [varied.get(template), template.variances && setting.read(template.variances)[bin]];
        return one && variance ? [{ one, error: Math.sqrt(variance) }] : [];
      });
      const at = templates[0].channel.offset + bin;
      this.binShifts.set(at, [...(this.binShifts.get(at) ?? []), new BinShift(setting.positionOf(parameter), members)]);
    }
    for (const own of this.variedTemplates) this.#joinPatterns(own);
  }

  #vary(template: Template, variations: readonly Variation[], setting: SlopeSetting): VariedTemplate {
    const { effects } = template;
    const { width, widths = [] } = effects.morphing;
    const key = JSON.stringify([width, ...widths]);
    const all = (): Float64Array => {
      const each = new Float64Array(this.#size).fill(width);
      for (const [parameter, own] of widths) each[setting.positionOf(parameter)] = own;
      return each;
    };
    const asymmetries = this.#asymmetries.get(key) ?? new Asymmetries(all());
    this.#asymmetries.set(key, asymmetries);
    const nominal = setting.read(template.nominal);
    const slopes = slopesOf(nominal, variations, effects.morphing, setting, this.remarks);
    const shifts = new Shifts(nominal.length, slopes, asymmetries, this.#patterns);
    const slots = this.structure.scaling.slots[this.#processOf.get(template.process) ?? 0];
    return new VariedTemplate(template, nominal, shifts, slots, setting.positionOf);
  }

  #addBetas(variedTemplates: readonly VariedTemplate[], setting: SlopeSetting): void {
    const { offset, binning } = variedTemplates[0].template.channel;
    const [sum, variance] = [new Float64Array(binning.size), new Float64Array(binning.size)];
    for (const { template, nominal, scaled } of variedTemplates) {
      (template.variances && setting.read(template.variances))?.forEach((own, bin) => {
        if (own === 0) return;
        scaled[bin] = 1;
        sum[bin] += nominal[bin];
        variance[bin] += own;
      });
    }
    this.effective.set(
      sum.map((y, bin) => (y === 0 ? 0 : (y * y) / variance[bin])),
      offset,
    );
  }

  #joinPatterns(variedTemplates: readonly VariedTemplate[]): void {
    const { offset, binning } = variedTemplates[0].template.channel;
    const seenAt = new Int32Array(this.#size).fill(-1);
    const union = new Int32Array(this.#size);
    const isPlain = (bin: number): boolean =>
      !this.binShifts.has(offset + bin) && variedTemplates.every(({ binFactors }) => !binFactors[bin]);
    for (let bin = 0; bin < binning.size; bin++) {
      const same = ({ shifts: { patterns }, active }: VariedTemplate): boolean =>
        patterns[bin] === patterns[bin - 1] && active[bin] === active[bin - 1];
      if (bin > 0 && isPlain(bin) && isPlain(bin - 1) && variedTemplates.every(same)) {
        this.#binPatterns.push(this.#binPatterns[this.#binPatterns.length - 1]);
        continue;
      }
      const lists = [
        ...variedTemplates.flatMap(({ shifts, slots, active, binFactors }) =>
          active[bin] ? [shifts.patterns[bin].indices, slots, binFactors[bin]?.map(({ index }) => index) ?? []] : [],
        ),
        ...(this.binShifts.get(offset + bin) ?? []).flatMap(({ index, members }) => [
          [index],
          ...members.map(({ one }) => one.slots),
        ]),
      ];
      let count = 0;
      for (const indices of lists) {
        for (const index of indices) {
          if (seenAt[index] !== bin) union[count++] = index;
          seenAt[index] = bin;
        }
      }
      this.#binPatterns.push(this.#patterns.of(union.subarray(0, count).sort(), count));
    }
  }

  /** Moves to new parameters, and prepares for derivatives there if `derive`. */
  update(x: Float64Array, derive: boolean, rounding: number = ROUNDING): void {
    const factors = this.structure.scaling.factors(x, derive);
    for (const asymmetries of this.#asymmetries.values()) asymmetries.update(x, rounding);
    this.scaled.fill(0);
    this.exact.fill(0);
    for (const own of this.variedTemplates) {
      for (const one of own) {
        const { varied, scaled, template } = one;
        const { offset } = template.channel;
        one.update(x, factors[this.#processOf.get(template.process) ?? 0], derive, rounding);
        const factor = one.factor.value;
        for (let bin = 0; bin < varied.length; bin++)
          (scaled[bin] ? this.scaled : this.exact)[offset + bin] += factor * varied[bin];
      }
    }
    for (const [bin, shifts] of this.binShifts) for (const shift of shifts) this.exact[bin] += shift.update(x);
  }

  /** Visits the gradients of each bin, in the masked channels too if `all`. The visitor may overwrite them. */
  eachGradient(all: boolean, visit: GradientVisitor): void {
    const [dense, denseExact, scaled, exact] = [0, 0, 0, 0].map(() => new Float64Array(this.#size));
    this.structure.channels.forEach(({ masked, offset, binning }, c) => {
      const variedTemplates = this.variedTemplates[c];
      for (let bin = 0; bin < binning.size && (all || !masked); bin++) {
        for (const one of variedTemplates)
          if (one.active[bin]) one.addGradient(bin, one.scaled[bin] ? dense : denseExact, scaled);
        for (const shift of this.binShifts.get(offset + bin) ?? []) shift.addGradient(denseExact);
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
      if (!masked) one.addCurvature(weightOf, hessian);
    }
    const [dense, owed]: [Float64Array, Owed] = [new Float64Array(this.#size), new Map()];
    for (const [bin, shifts] of this.binShifts)
      for (const shift of shifts) shift.addCurvature(byExact[bin], this.#binPatterns[bin], hessian, dense, owed);
    for (const [one, { bent, outer }] of owed) one.addFactorCurvature(one.rate, bent, outer, hessian);
  }

  /** Adds the outer products that are still waiting. */
  flush(hessian: Float64Array): void {
    for (const pattern of this.#patterns.all) pattern.flush(hessian, this.#size);
  }
}
