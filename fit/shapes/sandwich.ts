import { Cholesky, mirror, sandwiched } from "../numerics/cholesky.js";
import type { Constraint } from "../objective.js";
import type { ShapeLikelihood } from "./likelihood.js";

/** A constraint as a fit of weighted data takes it: `sigma` sets its pull, and `stated` is how well it is known. */
export interface Balanced extends Constraint {
  readonly stated: number;
}

/** The variance of the data's gradient: all of it, or only what unequal weights add to the Hessian. */
function gradientVariance(x: Float64Array, likelihoods: readonly ShapeLikelihood[], whole: boolean): Float64Array {
  const matrix = new Float64Array(x.length ** 2);
  for (const likelihood of likelihoods) likelihood.addGradientVariance(x, matrix, whole);
  return mirror(matrix, x.length);
}

/**
 * One scale for all the weights is right for some parameters and wrong for others: a yield of light events is known
 * better than the likelihood's curvature says. Each constraint is rescaled by that same ratio, taken in the direction
 * in which it pulls, so that it meets the data as two measurements do, by their true errors.
 */
export function balance(
  inverseHessian: Float64Array,
  x: Float64Array,
  likelihoods: readonly ShapeLikelihood[],
  constraints: readonly Balanced[],
): Balanced[] {
  const size = x.length;
  const extra = sandwiched(inverseHessian, gradientVariance(x, likelihoods, false), size);
  return constraints.map((constraint) => {
    const row = constraint.index * size;
    const own = inverseHessian[row + constraint.index];
    const fromData = constraints.reduce(
      (rest, { index, sigma }) => rest - (inverseHessian[row + index] / sigma) ** 2,
      own,
    );
    const ratio = 1 + extra[row + constraint.index] / fromData;
    return fromData > 1e-9 * own && ratio > 0
      ? { ...constraint, sigma: constraint.stated / Math.sqrt(ratio) }
      : constraint;
  });
}

/**
 * The covariance of a weighted fit: H⁻¹ D H⁻¹, where D is the variance of the gradient. D is taken as H plus what
 * unequal weights add, so that equal weights give exactly the unweighted errors. Should that not be positive in the
 * `free` parameters, as it may when the model is far from the data, D is the plain sum of the squared scores.
 */
export function correctForWeights(
  inverseHessian: Float64Array,
  x: Float64Array,
  likelihoods: readonly ShapeLikelihood[],
  constraints: readonly Balanced[],
  free: readonly number[],
): Float64Array {
  const size = x.length;
  const sandwich = (whole: boolean): Float64Array => {
    const filling = gradientVariance(x, likelihoods, whole);
    for (const { index, sigma, stated } of constraints)
      filling[index * size + index] += ((stated / sigma) ** 2 - (whole ? 0 : 1)) / sigma ** 2;
    return sandwiched(inverseHessian, filling, size);
  };
  const corrected = sandwich(false).map((extra, k) => extra + inverseHessian[k]);
  return new Cholesky(size).factorise(corrected, free) ? corrected : sandwich(true);
}
