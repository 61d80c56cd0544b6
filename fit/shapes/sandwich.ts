import { Cholesky, mirror } from "../numerics/cholesky.js";
import type { Constraint } from "../objective.js";
import type { ShapeLikelihood } from "./likelihood.js";

function product(a: Float64Array, b: Float64Array, size: number): Float64Array {
  const result = new Float64Array(size * size);
  for (let i = 0; i < size; i++) {
    for (let k = 0; k < size; k++)
      for (let j = 0; j < size; j++) result[i * size + j] += a[i * size + k] * b[k * size + j];
  }
  return result;
}

/**
 * The covariance of a weighted fit: H⁻¹ D H⁻¹, where D is the variance of the gradient. D is taken as H plus what
 * unequal weights add, so that equal weights give exactly the unweighted errors. Should that not be positive, as it
 * may when the model is far from the data, D is the plain sum of the squared scores.
 */
export function correctForWeights(
  inverseHessian: Float64Array,
  x: Float64Array,
  likelihoods: readonly ShapeLikelihood[],
  constraints: readonly Constraint[],
): Float64Array {
  if (likelihoods.every(({ sample }) => sample.variances === undefined)) return inverseHessian;
  const size = x.length;
  const sandwich = (whole: boolean): Float64Array => {
    const filling = new Float64Array(size * size);
    for (const likelihood of likelihoods) likelihood.addGradientVariance(x, filling, whole);
    if (whole) for (const { index, sigma } of constraints) filling[index * size + index] += 1 / sigma ** 2;
    return mirror(product(product(inverseHessian, mirror(filling, size), size), inverseHessian, size), size);
  };
  const corrected = sandwich(false).map((extra, k) => extra + inverseHessian[k]);
  const free = [...x.keys()].filter((j) => inverseHessian[j * size + j] > 0);
  return new Cholesky(size).factorise(corrected, free) ? corrected : sandwich(true);
}
