import type { DataArray } from "../../../core.js";
import type { ParameterValues, Params } from "../../parameters.js";

/** A set of bins with its data, and what each process is expected to put in them. */
export interface Channel {
  /** The observed counts. Not needed for a masked channel, or for Asimov data and toys. */
  readonly data?: DataArray;
  /** The nominal histogram of each process, by name. */
  readonly processes: Readonly<Record<string, DataArray>>;
  /** Keeps the channel out of the likelihood. Its expectation still follows the parameters. */
  readonly masked?: boolean;
}

/** What becomes of a variation whose two sides differ. */
export type Symmetrize = "average" | "conservative" | "linear" | "quadratic" | false;

/** One effect of an uncertainty: `norm`, or `up` and perhaps `down`. Entries with the same name share a parameter. */
export interface Systematic {
  readonly name: string;
  /** The process that it moves; for a `norm`, also several. */
  readonly process: string | readonly string[];
  /** Default: for a `norm`, every channel that has the process; for `up`, the only one that it fits. */
  readonly channel?: string;
  /** The factor at +1σ, or those at +1σ and −1σ. */
  readonly norm?: number | readonly [up: number, down: number];
  /** The process's histogram at +1σ. */
  readonly up?: DataArray;
  /** The same at −1σ. Default: the mirror image of `up`. */
  readonly down?: DataArray;
  /** Default: `"average"`. */
  readonly symmetrize?: Symmetrize;
  /** Whether the parameter has a unit Gaussian constraint. Default: true. */
  readonly constrained?: boolean;
  /** The name under which grouped impacts report it. */
  readonly group?: string;
}

/** The factor of some processes, given the parameters by name. */
export type Scale = (params: ParameterValues) => Readonly<Record<string, number>>;

/** How the finite statistics of the templates are modelled. */
export type BinByBin = "gamma" | "normal" | "propagated" | false;

/** What {@link templateModel} takes. */
export interface TemplateModelOptions {
  readonly channels: Readonly<Record<string, Channel>>;
  /** Processes that each get a free strength, named after them. */
  readonly signals?: readonly string[];
  /** Scales processes by any function. The names that it reads become free parameters, which start at 1. */
  readonly scale?: Scale;
  readonly systematics?: readonly Systematic[];
  /** Whether variations multiply the yield or add to it; `"additive"` also moves empty bins. Default: `"log-normal"`. */
  readonly systematicType?: "log-normal" | "normal" | "additive";
  /** `"propagated"` lets each bin's error follow the strengths, at the cost of a parameter. Default: `"gamma"`. */
  readonly binByBin?: BinByBin;
  /** Other nominal values, limits or constraints for any of the parameters. */
  readonly params?: Params;
}

/** What {@link TemplateModel.fit} takes. */
export interface TemplateFitOptions {
  /** Fits the expectation itself, or a random draw from it, instead of the channels' data. */
  readonly data?: "asimov" | { readonly toy: number };
  /** The parameters that Asimov data or a toy come from, where they are not the nominal ones. */
  readonly truth?: ParameterValues;
  /** Parameters to hold: at the values given, or by name at their nominal ones. */
  readonly fixed?: ParameterValues | readonly string[];
  /** Default: `"poisson"`. */
  readonly likelihood?: "poisson" | "chi2";
}
