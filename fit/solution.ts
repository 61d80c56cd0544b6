import type { XhistError } from "../core.js";
import { checkLimit, list } from "../src/base/index.js";
import { MAX_ITERATIONS, type Minimum } from "./minimise.js";
import { isFree, type Problem } from "./objective.js";
import { describeValues } from "./parameters.js";
import type { Steps } from "./steps.js";

const MAX_COVARIANCE_CELLS = 2 ** 27;

/** The status of a fit that has nothing to report. */
export const CONVERGED = "converged";

/** What one step's fit found. */
export interface Estimate {
  readonly x: Float64Array;
  /** The least value of the function that was minimised. */
  readonly value: number;
  /** The inverse Hessian, with zeros for the parameters that are fixed or at a limit. */
  readonly inverseHessian: Float64Array;
  /** The same, corrected for weights. */
  readonly covariance: Float64Array;
  readonly nll: number;
  readonly chi2: number;
}

/** How one step's fit went. Only one that converged has an estimate. */
export interface Solution {
  readonly status: string;
  readonly atLimit?: readonly boolean[];
  /** Set when the inputs are to blame for a failure. */
  readonly fault?: XhistError;
  readonly estimate?: Estimate;
}

/** Refuses fits whose covariances would not fit in memory. */
export function checkResultSize(steps: number, parameters: number): void {
  const cells = steps * Math.max(parameters * parameters, 64);
  checkLimit(
    cells,
    MAX_COVARIANCE_CELLS,
    "covariance cells (steps × parameters², 64 or more a step)",
    "fit fewer steps at a time",
  );
}

/** Why a minimisation gave no estimate, and what may help. */
export function explain({ outcome, undetermined, x }: Minimum, names: readonly string[]): string {
  if (outcome === "flat") {
    const blamed = list(undetermined.map((j) => names[j]));
    return `the covariance is not positive definite: the data do not determine ${blamed}; fix, limit or constrain them`;
  }
  if (outcome === "impossible")
    return "the likelihood is zero at the start values: there are data where nothing is expected, or the expectation is negative";
  const cause =
    outcome === "exhausted"
      ? `in ${MAX_ITERATIONS} iterations`
      : "before a parameter ran away or the model turned invalid";
  return `no minimum was found ${cause} (last ${describeValues(names, x)}); give better starts, or fix or limit parameters`;
}

/** The inverse Hessian at a minimum, with rows for the derived parameters too. */
export function inverseHessianAt({ following }: Problem, { x, cholesky }: Minimum): Float64Array {
  return following?.propagate(x, cholesky.inverse()) ?? cholesky.inverse();
}

/** The solution for a minimum. `complete` adds what depends on the kind of fit. */
export function conclude(
  problem: Problem,
  minimum: Minimum,
  names: readonly string[],
  complete: (inverseHessian: Float64Array) => Pick<Estimate, "covariance" | "nll" | "chi2">,
): Solution {
  const { lower, upper, following } = problem;
  const x = following?.complete(minimum.x) ?? minimum.x;
  const atLimit = names.map((_, j) => isFree(problem, j) && (x[j] === lower[j] || x[j] === upper[j]));
  if (minimum.outcome !== "minimum") return { status: explain({ ...minimum, x }, names), atLimit };
  const inverseHessian = inverseHessianAt(problem, minimum);
  const { covariance, nll, chi2 } = complete(inverseHessian);
  const rough = list(minimum.undetermined.map((j) => names[j]));
  const doubt = `, but the likelihood is no parabola in ${rough}, so the errors mean little; use profileErrors`;
  return {
    status: CONVERGED + (minimum.undetermined.length > 0 ? doubt : ""),
    atLimit,
    estimate: { x, value: minimum.value, inverseHessian, covariance, nll, chi2: Math.max(chi2, 0) },
  };
}

/** The fits of all the steps, before they are labelled. */
export interface Fitted {
  readonly names: readonly string[];
  readonly steps: Steps;
  readonly solutions: readonly Solution[];
  /** The degrees of freedom of a step; NaN without bins. */
  ndf(step: number): number;
  /** What was minimised in a step. */
  problem(step: number): Problem;
}
