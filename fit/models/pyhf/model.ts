import { XhistError } from "../../../core.js";
import { checkOptions, oneOf, show, unknownName } from "../../../src/base/index.js";
import { checkParameterCount } from "../../templates/blueprint.js";
import { exponential, polynomial, proportional } from "../../templates/expectation/responses.js";
import type { BinFactor, Rate, Response } from "../../templates/inputs/effects.js";
import { BIN_BY_BIN } from "../../templates/inputs/systematics.js";
import type { Description, Morph, Sample } from "../description.js";
import type { OpenModelOptions } from "../options.js";
import { indexed, type ParameterSet, parametersOf } from "./parameters.js";
import {
  type Modifier,
  malformed,
  numbersAt,
  objectAt,
  readWorkspace,
  type WorkspaceChannel,
  type WorkspaceSample,
} from "./workspace.js";

const TYPES: readonly string[] = ["normfactor", "lumi", "normsys", "histosys", "shapefactor", "shapesys", "staterror"];
const SCALAR = { binned: false, widths: [1] } as const;
const ALPHA: ParameterSet = { ...SCALAR, kind: "normsys or histosys", constraint: "normal", init: 0, bounds: [-5, 5] };
const NORMFACTOR: ParameterSet = { ...SCALAR, kind: "normfactor", constraint: undefined, init: 1, bounds: [0, 10] };
const LUMI: ParameterSet = {
  ...NORMFACTOR,
  kind: "lumi",
  constraint: "normal",
  init: Number.NaN,
  widths: [Number.NaN],
};
const GAMMA = { binned: true, init: 1, bounds: [1e-10, 10] } as const;

/** Turns modifiers into effects on samples, and gathers the parameters that they share. */
class Modifiers {
  readonly sets: Map<string, ParameterSet> = new Map();
  readonly #normsys: (hi: number, lo: number) => Response;
  readonly #width: number;
  #count: number = 0;

  constructor(interpolation: NonNullable<OpenModelOptions["interpolation"]>) {
    checkOptions(interpolation, ["normsys", "histosys"], "interpolation");
    const { normsys = "code4", histosys = "code4p" } = interpolation;
    this.#normsys =
      oneOf("normsys", normsys, ["code4", "code1"]) === "code4" ? polynomial : (hi, lo) => exponential(hi, lo, 0);
    this.#width = oneOf("histosys", histosys, ["code4p", "code0"]) === "code4p" ? 1 : 0;
  }

  /** Registers a modifier's parameters, after those that the name has so far if they `extend` them. Returns the first. */
  #declare({ name, type, place }: Modifier, set: ParameterSet, extend: boolean = false): number {
    const known = this.sets.get(name);
    if (
      known &&
      (known.kind !== set.kind || type === "shapesys" || (!extend && known.widths.length !== set.widths.length))
    ) {
      const other = known.kind === set.kind && type !== "shapesys" ? `${type} with another number of bins` : known.kind;
      throw new XhistError("MISMATCH", `${place} cannot share its name with a ${other}; rename one`);
    }
    const before = extend ? (known?.widths ?? []) : [];
    this.#count += known && !extend ? 0 : set.widths.length;
    checkParameterCount(this.#count);
    this.sets.set(name, { ...set, widths: [...before, ...set.widths] });
    return before.length;
  }

  /** The first parameter of each staterror in a channel. Its σ is the relative error of all the samples that have it. */
  #staterrors({ samples }: WorkspaceChannel): Map<string, number> {
    const pooled = new Map<string, { modifier: Modifier; sums: Float64Array; variances: Float64Array }>();
    for (const { nominal, modifiers } of samples) {
      for (const modifier of modifiers.filter(({ type }) => type === "staterror")) {
        const errors = numbersAt(`the data of ${modifier.place}`, modifier.data, nominal.length);
        const earlier = pooled.get(modifier.name);
        const sums = nominal.map((y, bin) => y + (earlier?.sums[bin] ?? 0));
        pooled.set(modifier.name, {
          modifier,
          sums,
          variances: errors.map((error, bin) => error ** 2 + (earlier?.variances[bin] ?? 0)),
        });
      }
    }
    return new Map(
      [...pooled].map(([name, { modifier, sums, variances }]) => {
        const widths = Array.from(sums, (sum, bin) => (sum > 0 ? Math.sqrt(variances[bin]) / sum : 0));
        return [name, this.#declare(modifier, { ...GAMMA, kind: "staterror", constraint: "normal", widths }, true)];
      }),
    );
  }

  #sample({ name: sample, nominal, modifiers }: WorkspaceSample, staterrors: ReadonlyMap<string, number>): Sample {
    const [rates, morphs, binFactors]: [Rate[], Morph[], BinFactor[]] = [[], [], []];
    for (const modifier of modifiers) {
      const { name, type, data, place } = modifier;
      const inEachBin = (first: number): void => {
        for (const bin of nominal.keys()) binFactors.push({ parameter: indexed(name, first + bin), bin, scale: 1 });
      };
      const ofBins = (key: string, value: unknown): Float64Array =>
        numbersAt(`${key} of ${place}`, value, nominal.length);
      if (type === "normfactor" || type === "lumi") {
        this.#declare(modifier, type === "lumi" ? LUMI : NORMFACTOR);
        rates.push({ parameter: name, response: proportional() });
      } else if (type === "normsys") {
        const [hi, lo] = ["hi", "lo"].map((key) => {
          const factor = objectAt(`the data of ${place}`, data)[key];
          if (typeof factor === "number" && factor > 0 && factor < Infinity) return factor;
          throw malformed(`${key} of ${place}`, "a number above 0", factor);
        });
        this.#declare(modifier, ALPHA);
        if (hi !== 1 || lo !== 1) rates.push({ parameter: name, response: this.#normsys(hi, lo) });
      } else if (type === "histosys") {
        const [up, down] = ["hi_data", "lo_data"].map((key) =>
          ofBins(key, objectAt(`the data of ${place}`, data)[key]),
        );
        this.#declare(modifier, ALPHA);
        if (nominal.some((y, bin) => y !== up[bin] || y !== down[bin])) morphs.push({ parameter: name, up, down });
      } else if (type === "shapefactor") {
        inEachBin(
          this.#declare(modifier, { ...NORMFACTOR, kind: type, binned: true, widths: Array.from(nominal, () => 1) }),
        );
      } else if (type === "shapesys") {
        const widths = Array.from(ofBins("the data", data), (error, bin) =>
          error > 0 && nominal[bin] > 0 ? (nominal[bin] / error) ** 2 : 0,
        );
        inEachBin(this.#declare(modifier, { ...GAMMA, kind: type, constraint: "poisson", widths }));
      } else if (type === "staterror") inEachBin(staterrors.get(name) ?? 0);
      else throw unknownName(`type of ${place}:`, type, "pyhf", TYPES);
    }
    const morphing = { logarithmic: false, literal: true, width: this.#width };
    return { name: sample, nominal, morphs, morphing, rates, binFactors };
  }

  samplesOf(channel: WorkspaceChannel): Sample[] {
    const staterrors = this.#staterrors(channel);
    return channel.samples.map((sample) => this.#sample(sample, staterrors));
  }
}

/** The model of a pyhf workspace. */
export function describeWorkspace(json: unknown, { measurement, interpolation = {} }: OpenModelOptions): Description {
  const modifiers = new Modifiers(interpolation);
  const workspace = readWorkspace(json, measurement);
  const { poi, settings } = workspace;
  const channels = workspace.channels.map((channel) => ({
    ...channel,
    samples: modifiers.samplesOf(channel),
    errors: [],
  }));
  const sets = [...modifiers.sets].map(([name, set]) => ({
    name,
    set,
    own: parametersOf(name, set, settings.get(name)),
  }));
  const all = sets.flatMap(({ own }) => own);
  const names = all.map(({ name }) => name);
  const twice = names.find((name, j) => names.indexOf(name) < j);
  if (twice !== undefined)
    throw new XhistError("AMBIGUOUS", `${show(twice)} names a modifier and a bin of another; rename one`);
  const tested = [poi, modifiers.sets.get(poi)?.widths.length === 1 ? indexed(poi, 0) : poi].find((name) =>
    names.includes(name),
  );
  if (tested === undefined && poi !== "") throw unknownName("poi", poi, "the workspace", names);
  const strengths =
    tested === undefined ? sets.filter(({ set }) => set.kind === "normfactor").map(({ name }) => name) : [tested];
  const groups = sets
    .filter(({ set }) => set.binned && set.constraint !== undefined)
    .flatMap(({ name, set, own }) =>
      own.map((each) => [each.name, [set.kind === "staterror" ? BIN_BY_BIN : name]] as const),
    );
  return {
    channels,
    parameters: all.toSorted((a, b) => Number(strengths.includes(b.name)) - Number(strengths.includes(a.name))),
    strengths,
    groups: new Map(groups),
    clipped: false,
  };
}
