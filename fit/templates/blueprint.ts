import { checkLimit, show } from "../../src/base/index.js";
import { finite, type Parameter } from "../parameters.js";
import { checkResultSize } from "../solution.js";
import { Lanes, Steps } from "../steps.js";
import type { Design } from "./design.js";
import { Expectation } from "./expectation/expectation.js";
import type { ChannelInput } from "./inputs/channels.js";

const MAX_PARAMETERS = 5000;
const MAX_VARIED_BINS = 2 ** 28;

/** Refuses a model with too many parameters. */
export function checkParameterCount(count: number): void {
  checkLimit(count, MAX_PARAMETERS, "parameters", "merge bins, or leave out systematics that are small");
}

/** A template model once its inputs are checked: its parameters, its steps, and the expectation of each. */
export class Blueprint {
  readonly design: Design;
  readonly channels: readonly ChannelInput[];
  readonly parameters: readonly Parameter[];
  readonly names: readonly string[];
  /** The nominal value of each parameter. */
  readonly nominal: Float64Array;
  readonly steps: Steps;
  /** The templates that differ from step to step. */
  readonly #varying: readonly Lanes[];
  #last: { readonly key: string; readonly expectation: Expectation } | undefined;

  constructor(design: Design) {
    const { channels, variations, parameters } = design;
    const varied = variations.reduce(
      (sum, { template, parameters }) => sum + template.channel.binning.size * parameters.length,
      0,
    );
    checkLimit(
      varied,
      MAX_VARIED_BINS,
      "bins in all the variations",
      "merge bins, or leave out variations that are small",
    );
    checkParameterCount(parameters.length);
    this.design = design;
    this.channels = channels;
    this.parameters = parameters;
    this.names = parameters.map(({ name }) => name);
    this.nominal = Float64Array.from(parameters, ({ name, value }) =>
      finite(`the value of parameter ${show(name)}`, value),
    );

    const templates = channels.flatMap((channel) => channel.templates);
    const sides = variations.flatMap(({ up, down }) => [up, down]);
    const inputs = [...templates.flatMap(({ nominal, variances }) => [nominal, variances]), ...sides].filter(
      (input) => input instanceof Lanes,
    );
    const data = channels
      .flatMap(({ data, dataVariances }) => [data, dataVariances])
      .filter((input) => input !== undefined);
    this.steps = new Steps([...data, ...inputs]);
    this.#varying = inputs.filter(({ frame }) => frame.dims.length > 0);
    checkResultSize(this.steps.count, this.names.length);
  }

  /** The expectation of a step. Steps with the same templates share one, so update it before reading it. */
  expectation(step: number): Expectation {
    const { steps, names } = this;
    const key = this.#varying.map((input) => steps.lane(input, step)).join();
    if (this.#last?.key === key) return this.#last.expectation;
    const positions = new Map(names.map((name, j) => [name, j]));
    const expectation = new Expectation(this.design, {
      parameters: names.length,
      positionOf: (name) => positions.get(name) ?? -1,
      read: (input) => (input instanceof Lanes ? steps.read(input, step) : input),
    });
    this.#last = { key, expectation };
    return expectation;
  }

  /** A message about one step, with its labels if there are several. */
  at(step: number, message: string): string {
    return this.steps.dims.length === 0 ? message : `${this.steps.describe(step)}: ${message}`;
  }
}
