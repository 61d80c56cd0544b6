import { type Minimum, minimise } from "../minimise.js";
import { Cholesky } from "../numerics/cholesky.js";
import { combine, differentiate, type Problem } from "../objective.js";
import { CONVERGED, conclude, type Solution } from "../solution.js";
import type { Blueprint } from "./blueprint.js";
import { pressedBins } from "./checks.js";
import { TemplateLikelihood } from "./likelihood.js";

/** The curvature within a rounded kink says nothing of the errors, so the Hessian is taken as it is beside the kinks. */
function besideKinks({ expectation, measurement }: TemplateLikelihood, minimum: Minimum): Minimum {
  const { x, cholesky: rounded } = minimum;
  const [hessian, cholesky] = [new Float64Array(x.length ** 2), new Cholesky(x.length)];
  const sharp = combine([new TemplateLikelihood(expectation, measurement, 0)], measurement.constraints);
  differentiate(sharp, x, new Float64Array(x.length), hessian, true);
  return cholesky.factorise(hessian, rounded.indices) ? { ...minimum, cholesky } : minimum;
}

/** Fits one step. */
export function solveStep(
  blueprint: Blueprint,
  likelihood: TemplateLikelihood,
  problem: Problem,
  start: Float64Array,
): Solution {
  const found = minimise(problem, start);
  const converged = found.outcome === "minimum";
  const pressed = converged ? pressedBins(blueprint, likelihood, found.x) : undefined;
  const minimum = converged && (pressed || likelihood.expectation.kinked) ? besideKinks(likelihood, found) : found;
  const { value } = minimum;
  const solution = conclude(problem, minimum, blueprint.names, (covariance) => ({
    covariance,
    nll: value,
    chi2: 2 * value,
  }));
  return pressed ? { ...solution, status: `${CONVERGED}, but ${pressed}` } : solution;
}
