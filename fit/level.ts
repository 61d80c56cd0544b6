import type { Minimum } from "./minimise.js";
import type { Problem } from "./objective.js";

/** How far to look from a minimum, in standard errors. */
const REACH = 0.1;

/** Whether the function fails to rise as the covariance promises, when parameter `j` moves and the others follow. */
function isLevel({ objective, lower, upper }: Problem, x: Float64Array, covariance: Float64Array, j: number): boolean {
  const row = covariance.subarray(j * x.length, (j + 1) * x.length);
  const here = objective.value(x);
  return [1, -1].some((sign) => {
    const direction = row.map((value) => (sign * value) / Math.sqrt(row[j]));
    const room = direction.map((speed, k) => (speed === 0 ? REACH : ((speed > 0 ? upper : lower)[k] - x[k]) / speed));
    const distance = Math.min(REACH, ...room);
    const rise = objective.value(x.map((value, k) => value + distance * direction[k])) - here;
    return distance > 1e-4 && Math.abs(rise) < 0.01 * distance ** 2;
  });
}

/** Whether halving parameter `j` changes nothing. */
function isIdle({ objective, lower, upper }: Problem, x: Float64Array, j: number): boolean {
  const half = Math.min(Math.max(x[j] / 2, lower[j]), upper[j]);
  return half !== x[j] && Math.abs(objective.value(x.with(j, half)) - objective.value(x)) < 1e-8;
}

/**
 * Where a function is level, the rounding in numerical derivatives can pass for a curvature or a slope. This asks the
 * function's values instead, and names the parameters that they do not determine.
 */
export function checkLevel(problem: Problem, minimum: Minimum): Minimum {
  const { x, outcome, cholesky } = minimum;
  const covariance = outcome === "minimum" ? cholesky.inverse() : undefined;
  const undetermined = [...x.keys()].filter((j) =>
    covariance === undefined
      ? isIdle(problem, x, j)
      : covariance[j * x.length + j] > 0 && isLevel(problem, x, covariance, j),
  );
  return undetermined.length === 0 ? minimum : { ...minimum, outcome: "flat", undetermined };
}
