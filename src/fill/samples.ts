import type { Variable } from "../array/index.js";
import type { Axis } from "../axis/index.js";

/** What is to be binned. All the Variables have the same dims and shape, through broadcasting. */
export interface Samples {
  readonly variables: readonly Variable[];
  readonly weights: Variable | undefined;
  readonly mask: Variable | undefined;
  /** Values that go with the samples but are not binned. A missing one drops its sample. */
  readonly riders: readonly Variable[];
  /** Keys, each as the int32 group of every sample and a bin for each group. Their dims come just before the bins. */
  readonly groups?: readonly { readonly codes: Variable; readonly axis: Axis }[];
  /** For each dim, whether it stays in the result rather than being summed over. */
  readonly kept: readonly boolean[];
  /** For each dim, whether it is a kept one that no variable has: along it, the same samples are binned again. */
  readonly layers: readonly boolean[];
  /** Whether a missing value goes to the overflow bin, rather than drop its sample. */
  readonly nanOverflows: boolean;
}
