import { XhistError } from "../../core.js";
import { checkLimit, checkOptions, isRecord, oneOf, show } from "../../src/base/index.js";
import { finite, freeParameter, type Parameter, resolveParameters } from "../parameters.js";
import { checkResultSize } from "../solution.js";
import { type Lanes, Steps } from "../steps.js";
import { type ChannelInput, readChannels } from "./channels.js";
import { Expectation, type Structure } from "./expectation/expectation.js";
import { Scaling } from "./expectation/scaling.js";
import type { TemplateModelOptions } from "./options.js";
import { type Nuisance, readSystematics, type Variation } from "./systematics.js";

const MAX_PARAMETERS = 5000;
const MAX_VARIED_BINS = 2 ** 28;
const OPTIONS: readonly string[] = [
  "channels",
  "signals",
  "scale",
  "systematics",
  "systematicType",
  "binByBin",
  "params",
];

/** A template model once its inputs are checked: its parameters, its steps, and the expectation of each. */
export class Blueprint implements Structure {
  readonly channels: readonly ChannelInput[];
  readonly processes: readonly string[];
  readonly variations: readonly Variation[];
  readonly nuisances: readonly Nuisance[];
  readonly scaling: Scaling;
  /** Those of `scaling` come first. */
  readonly parameters: readonly Parameter[];
  readonly names: readonly string[];
  /** The nominal value of each parameter. */
  readonly nominal: Float64Array;
  readonly steps: Steps;
  /** Whether β has a gamma constraint, rather than a normal one. */
  readonly gamma: boolean;
  readonly #logNormal: boolean;
  /** The templates that differ from step to step. */
  readonly #varying: readonly Lanes[];
  #last: { readonly key: string; readonly expectation: Expectation } | undefined;

  constructor(options: TemplateModelOptions) {
    checkOptions(options, OPTIONS, "templateModel");
    const { signals = [], systematics = [], params = {} } = options;
    const binByBin = oneOf("binByBin", options.binByBin ?? "gamma", ["gamma", "normal", false]);
    this.gamma = binByBin === "gamma";
    this.#logNormal =
      oneOf("systematicType", options.systematicType ?? "log-normal", ["log-normal", "normal"]) === "log-normal";
    this.channels = readChannels(options.channels, binByBin !== false);
    const templates = this.channels.flatMap((channel) => channel.templates);
    this.processes = [...new Set(templates.map(({ process }) => process))];
    ({ variations: this.variations, nuisances: this.nuisances } = readSystematics(systematics, this.channels));
    const varied = this.variations.reduce(
      (sum, { template, parameters }) => sum + template.channel.binning.size * parameters.length,
      0,
    );
    checkLimit(
      varied,
      MAX_VARIED_BINS,
      "bins in all the variations",
      "merge bins, or leave out variations that are small",
    );

    const nuisances = new Map(this.nuisances.map((nuisance) => [nuisance.name, nuisance]));
    const defaultOf = (name: string): Parameter => {
      const nuisance = nuisances.get(name);
      return {
        ...freeParameter(name),
        value: nuisance ? 0 : 1,
        constraint: nuisance?.constrained ? [0, 1] : undefined,
      };
    };
    const nominalOf = (name: string): number => {
      const own = isRecord(params) && Object.hasOwn(params, name) ? { [name]: params[name] } : {};
      return Number(resolveParameters([defaultOf(name)], own)[0].value);
    };
    this.scaling = new Scaling(this.processes, signals, options.scale, nominalOf);
    const clash = signals.find((name) => nuisances.has(name));
    if (clash !== undefined)
      throw new XhistError(
        "INVALID_ARGUMENT",
        `${show(clash)} names both a signal and a systematic; rename one of the two`,
      );
    this.names = [...new Set([...this.scaling.parameters, ...nuisances.keys()])];
    checkLimit(this.names.length, MAX_PARAMETERS, "parameters", "merge or leave out systematics that are small");
    this.parameters = resolveParameters(this.names.map(defaultOf), params);
    this.nominal = Float64Array.from(this.parameters, ({ name, value }) =>
      finite(`the value of parameter ${show(name)}`, value),
    );

    const sides = this.variations.flatMap(({ up, down }) => [up, down]);
    const inputs = [...templates.flatMap(({ nominal, variances }) => [nominal, variances]), ...sides].filter(
      (input) => typeof input === "object",
    );
    const data = this.channels
      .flatMap(({ data, dataVariances }) => [data, dataVariances])
      .filter((input) => input !== undefined);
    this.steps = new Steps([...data, ...inputs]);
    this.#varying = inputs.filter(({ frame }) => frame.dims.length > 0);
    checkResultSize(this.steps.count, this.names.length);
  }

  /** The expectation of a step. Steps with the same templates share one, so update it before reading it. */
  expectation(step: number): Expectation {
    const { steps } = this;
    const key = this.#varying.map((input) => steps.lane(input, step)).join();
    if (this.#last?.key === key) return this.#last.expectation;
    const positions = new Map(this.names.map((name, j) => [name, j]));
    const expectation = new Expectation(this, {
      logNormal: this.#logNormal,
      positions,
      read: (input) => steps.read(input, step),
    });
    this.#last = { key, expectation };
    return expectation;
  }

  /** A message about one step, with its labels if there are several. */
  at(step: number, message: string): string {
    return this.steps.dims.length === 0 ? message : `${this.steps.describe(step)}: ${message}`;
  }
}
