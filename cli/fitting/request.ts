import { concat, type DataArray, type Dataset } from "../../core.js";
import type { ShapeFit, TemplateFit } from "../../fit/index.js";
import type { PlotOptions } from "../../plot/index.js";
import { XhistError } from "../../src/base/index.js";
import type { OutputFlags, PickFlags } from "../flags.js";
import type { ParameterFlags } from "./parameters.js";

export interface FitFlags extends PickFlags, OutputFlags, ParameterFlags {
  readonly profile?: boolean;
  readonly plot?: string;
  readonly log?: boolean;
  readonly pdf?: readonly string[];
  readonly range?: string;
  readonly exclude?: readonly string[];
  readonly var?: string;
  readonly dims?: readonly string[];
  readonly weights?: string;
  readonly where?: readonly string[];
  readonly asimov?: boolean;
  readonly toy?: string;
  readonly likelihood?: "poisson" | "chi2";
  readonly view?: PlotOptions["view"];
  readonly impacts?: boolean;
  readonly limit?: boolean;
  readonly discovery?: boolean;
  readonly poi?: string;
  readonly measurement?: string;
  readonly mass?: string;
  readonly signals?: "common" | "each";
  readonly masked?: readonly string[];
}

/** A fit, and the tables that were asked for beside it. */
export interface Outcome {
  readonly result: ShapeFit | TemplateFit;
  readonly tables: readonly Dataset[];
}

/** Refuses flags that would otherwise be ignored in silence. */
export function refuse(flags: FitFlags, names: readonly (keyof FitFlags)[], reason: string): void {
  const stray = names.find((name) => flags[name] !== undefined);
  if (stray !== undefined) throw new XhistError("INVALID_ARGUMENT", `--${stray} ${reason}`);
}

/** A fit whose inputs have been read, so that they can be protected before it runs. */
export interface Prepared {
  /** The files that it has read beside those on the command line. */
  readonly files: readonly string[];
  run(): Outcome;
}

/** The variables of a Dataset as one array, with their names as the labels of a last dim. */
export function along(dim: string, { dataVars }: Dataset): DataArray {
  const arrays = Object.entries(dataVars).map(([name, array]) => array.expandDims({ [dim]: [name] }));
  return concat(arrays, dim).transpose("...", dim);
}
