import type { Params } from "../parameters.js";

/** What {@link openModel} takes. */
export interface OpenModelOptions {
  /** For a workspace: the name of the measurement. Default: the first. */
  readonly measurement?: string;
  /** For a workspace: how modifiers are interpolated. Default: `"code4"` and `"code4p"`, as in pyhf. */
  readonly interpolation?: {
    readonly normsys?: "code4" | "code1";
    readonly histosys?: "code4p" | "code0";
  };
  /** For a datacard: what stands for `$MASS`. */
  readonly mass?: number | string;
  /** For a datacard: `"each"` gives every signal a strength of its own name, in place of the one `r`. */
  readonly signals?: "common" | "each";
  /** Channels to keep out of the likelihood. */
  readonly masked?: readonly string[];
  /** Other starts, limits or constraints than the file's. */
  readonly params?: Params;
}
