import { axis, type DataArray, fromCounts } from "../../core.js";
import { unknownName } from "../../src/base/index.js";
import { type Parameter, type Params, resolveParameters } from "../parameters.js";
import type { Design } from "../templates/design.js";
import { Scaling } from "../templates/expectation/scaling.js";
import {
  type BinError,
  ChannelBins,
  type ChannelInput,
  checkFitted,
  type Template,
} from "../templates/inputs/channels.js";
import type { Effects } from "../templates/inputs/effects.js";
import type { Variation } from "../templates/inputs/systematics.js";

/** A template at +1σ and −1σ of a parameter. */
export interface Morph {
  readonly parameter: string;
  readonly up: Float64Array;
  readonly down: Float64Array;
}

/** One process in one channel. */
export interface Sample extends Effects {
  readonly name: string;
  readonly nominal: Float64Array;
  readonly variances?: Float64Array;
  readonly morphs: readonly Morph[];
}

/** A {@link BinError} of the samples named. */
export interface SampleError extends Omit<BinError, "templates"> {
  readonly samples: readonly string[];
}

export interface DescribedChannel {
  readonly name: string;
  /** A histogram with the channel's bins. Without one, they are numbered. */
  readonly like?: DataArray;
  readonly data: Float64Array | undefined;
  readonly samples: readonly Sample[];
  readonly errors: readonly SampleError[];
}

/** A model as a file states it, in plain numbers. */
export interface Description {
  readonly channels: readonly DescribedChannel[];
  readonly parameters: readonly Parameter[];
  readonly strengths: readonly string[];
  /** The groups of the parameters that are in any. */
  readonly groups: ReadonlyMap<string, readonly string[]>;
  /** Whether a bin's total stops at zero. */
  readonly clipped: boolean;
}

/** A histogram with the bins 0, 1, 2, … */
function numbered(count: number): DataArray {
  return fromCounts(new Float64Array(count), { bin: axis.integer(0, count) }).rename("events");
}

/** The design of a described model, without the channels `masked` and with the user's `params`. */
export function designFrom(description: Description, masked: readonly string[], params: Params): Design {
  const names = description.channels.map(({ name }) => name);
  const stray = masked.find((name) => !names.includes(name));
  if (stray !== undefined) throw unknownName("channel in masked:", stray, "the model", names);
  const variations: Variation[] = [];
  const binErrors: BinError[] = [];
  let offset = 0;
  const channels = description.channels.map(({ name, like, data, samples, errors }): ChannelInput => {
    const binning = new ChannelBins(like ?? numbered(samples[0].nominal.length));
    const templates: Template[] = [];
    const lanes = data && binning.lanesOf(data);
    const channel = {
      name,
      masked: masked.includes(name),
      binning,
      offset,
      data: lanes,
      dataVariances: undefined,
      templates,
    };
    offset += binning.size;
    for (const sample of samples) {
      const variances = sample.variances && binning.lanesOf(sample.variances);
      const template = {
        process: sample.name,
        channel,
        nominal: binning.lanesOf(sample.nominal),
        variances,
        effects: sample,
      };
      templates.push(template);
      for (const { parameter, up, down } of sample.morphs)
        variations.push({
          name: parameter,
          parameters: [parameter],
          template,
          up,
          down,
          symmetrize: false,
          chosen: true,
        });
    }
    for (const { samples: own, ...error } of errors)
      binErrors.push({ ...error, templates: templates.filter(({ process }) => own.includes(process)) });
    return channel;
  });
  checkFitted(channels);
  const { parameters, strengths, groups, clipped } = description;
  const processes = [...new Set(description.channels.flatMap(({ samples }) => samples.map(({ name }) => name)))];
  const nuisances = parameters
    .filter(({ name, constraint }) => constraint !== undefined || groups.has(name))
    .map(({ name, constraint }) => ({
      name,
      constrained: constraint !== undefined,
      groups: groups.get(name) ?? [name],
    }));
  return {
    channels,
    processes,
    variations,
    scaling: new Scaling(processes, [], undefined, () => 1),
    binErrors,
    beta: undefined,
    clipped,
    parameters: resolveParameters(parameters, params),
    nuisances,
    strengths,
  };
}
