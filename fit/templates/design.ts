import { XhistError } from "../../core.js";
import { checkOptions, isRecord, oneOf, show } from "../../src/base/index.js";
import { freeParameter, type Parameter, resolveParameters } from "../parameters.js";
import type { Structure } from "./expectation/expectation.js";
import { Scaling } from "./expectation/scaling.js";
import { type BinError, type ChannelInput, readChannels } from "./inputs/channels.js";
import type { Effects } from "./inputs/effects.js";
import type { TemplateModelOptions } from "./inputs/options.js";
import { BIN_BY_BIN, type Nuisance, readSystematics } from "./inputs/systematics.js";

const OPTIONS: readonly string[] = [
  "channels",
  "signals",
  "scale",
  "systematics",
  "systematicType",
  "binByBin",
  "params",
];

/** All that defines a template model, whether it came from options or from a file. */
export interface Design extends Structure {
  /** Those of `scaling` come first. */
  readonly parameters: readonly Parameter[];
  readonly nuisances: readonly Nuisance[];
  /** The parameters that are tested unless the user names another. */
  readonly strengths: readonly string[];
}

/** A parameter with a unit Gaussian constraint. */
export function unitParameter(name: string, limit: number = Infinity): Parameter {
  return { ...freeParameter(name), value: 0, min: -limit, max: limit, constraint: [0, 1] };
}

/** One error for each bin, of all its templates together. */
function binErrorsOf(channels: readonly ChannelInput[]): BinError[] {
  return channels
    .filter(({ masked }) => !masked)
    .flatMap(({ name, binning, templates }) =>
      Array.from({ length: binning.size }, (_, bin) => ({ parameter: `binByBin_${name}[${bin}]`, bin, templates })),
    );
}

/** Checks the options of `templateModel`. */
export function designOf(options: TemplateModelOptions): Design {
  checkOptions(options, OPTIONS, "templateModel");
  const { signals = [], systematics = [], params = {} } = options;
  const binByBin = oneOf("binByBin", options.binByBin ?? "gamma", ["gamma", "normal", "propagated", false]);
  const type = oneOf("systematicType", options.systematicType ?? "log-normal", ["log-normal", "normal", "additive"]);
  const morphing = { logarithmic: type === "log-normal", literal: type === "additive", width: 0.5 };
  const effects: Effects = { morphing, rates: [], binFactors: [] };
  const channels = readChannels(options.channels, binByBin !== false, effects);
  const processes = [...new Set(channels.flatMap(({ templates }) => templates.map(({ process }) => process)))];
  const { variations, nuisances: own } = readSystematics(systematics, channels);
  const binErrors = binByBin === "propagated" ? binErrorsOf(channels) : [];
  const nuisances = [
    ...own,
    ...binErrors.map(({ parameter }) => ({ name: parameter, constrained: true, groups: [BIN_BY_BIN] })),
  ];

  const byName = new Map(nuisances.map((nuisance) => [nuisance.name, nuisance]));
  const defaultOf = (name: string): Parameter =>
    byName.get(name)?.constrained ? unitParameter(name) : { ...freeParameter(name), value: byName.has(name) ? 0 : 1 };
  const nominalOf = (name: string): number => {
    const given = isRecord(params) && Object.hasOwn(params, name) ? { [name]: params[name] } : {};
    return Number(resolveParameters([defaultOf(name)], given)[0].value);
  };
  const scaling = new Scaling(processes, signals, options.scale, nominalOf);
  const clash = signals.find((name) => byName.has(name));
  if (clash !== undefined)
    throw new XhistError(
      "INVALID_ARGUMENT",
      `${show(clash)} names both a signal and a systematic; rename one of the two`,
    );
  const names = [...new Set([...scaling.parameters, ...byName.keys()])];
  return {
    channels,
    processes,
    variations,
    scaling,
    binErrors,
    beta: binByBin === "gamma" || binByBin === "normal" ? binByBin : undefined,
    clipped: false,
    parameters: resolveParameters(names.map(defaultOf), params),
    nuisances,
    strengths: scaling.parameters.filter((name) => !byName.has(name)),
  };
}
