import type { Minimum } from "./minimise.js";
import { Cholesky } from "./numerics/cholesky.js";
import { findCrossing } from "./numerics/crossing.js";
import type { Problem } from "./objective.js";

/** How far to look from a minimum, in standard errors. */
const REACH = 0.1;
/** The rise over which a likelihood with kinks is measured: that of two standard errors. */
const BROAD_RISE = 2;

/**
 * How much the function rises to either side when parameter `j` moves and the others follow, as a share of what the
 * covariance promises. NaN where a limit is in the way.
 */
function rises({ objective, lower, upper }: Problem, x: Float64Array, covariance: Float64Array, j: number): number[] {
  const row = covariance.subarray(j * x.length, (j + 1) * x.length);
  const here = objective.value(x);
  return [1, -1].map((sign) => {
    const direction = row.map((value) => (sign * value) / Math.sqrt(row[j]));
    const room = direction.map((speed, k) => (speed === 0 ? REACH : ((speed > 0 ? upper : lower)[k] - x[k]) / speed));
    const distance = Math.min(REACH, ...room);
    const rise = objective.value(x.map((value, k) => value + distance * direction[k])) - here;
    return distance > 1e-4 ? (2 * rise) / distance ** 2 : Number.NaN;
  });
}

/** Whether halving parameter `j` changes nothing. */
function isIdle({ objective, lower, upper }: Problem, x: Float64Array, j: number): boolean {
  const half = Math.min(Math.max(x[j] / 2, lower[j]), upper[j]);
  return half !== x[j] && Math.abs(objective.value(x.with(j, half)) - objective.value(x)) < 1e-8;
}

/** The Hessian of the parabola through values some standard errors apart, if that has a minimum. */
function broadHessian(
  problem: Problem,
  { x, cholesky: { indices } }: Minimum,
  errors: Float64Array,
): Cholesky | undefined {
  const { objective, lower, upper } = problem;
  const here = objective.value(x);
  const rise = (move: Float64Array): number =>
    [1, -1].reduce((sum, sign) => sum + objective.value(x.map((value, k) => value + sign * move[k])) - here, 0) / 2;
  const still = x.map(() => 0);
  const steps = x.map((value, j) => {
    if (!indices.includes(j)) return 0;
    const excess = (step: number): number => Math.sqrt(Math.max(rise(still.with(j, step)), 0) / BROAD_RISE) - 1;
    return findCrossing(excess, -1, errors[j], Math.min(value - lower[j], upper[j] - value), 0.05);
  });
  const hessian = new Float64Array(x.length ** 2);
  for (const i of indices) {
    const along = (j: number, sign: number): number => rise(still.with(j, sign * steps[j]).with(i, steps[i]));
    for (const j of indices.filter((other) => other <= i))
      hessian[i * x.length + j] =
        (i === j ? 2 * along(i, 1) : (along(j, 1) - along(j, -1)) / 2) / (steps[i] * steps[j]);
  }
  const cholesky = new Cholesky(x.length);
  return cholesky.factorise(hessian, indices) ? cholesky : undefined;
}

/**
 * Numerical derivatives can mislead: where a function is level their rounding passes for a curvature or a slope, and at
 * a kink they see a curvature of any size. This asks the function's values instead. It names the parameters that those
 * do not determine, and measures a Hessian that they contradict again.
 */
export function checkLevel(problem: Problem, minimum: Minimum): Minimum {
  const { x, outcome, cholesky } = minimum;
  if (outcome !== "minimum") {
    const idle = [...x.keys()].filter((j) => isIdle(problem, x, j));
    return idle.length === 0 ? minimum : { ...minimum, outcome: "flat", undetermined: idle };
  }
  const covariance = cholesky.inverse();
  const found = cholesky.indices.map((j) => rises(problem, x, covariance, j));
  const level = cholesky.indices.filter((_, k) => found[k].some((share) => Math.abs(share) < 0.02));
  const rough = cholesky.indices.filter((_, k) => Math.abs((found[k][0] + found[k][1]) / 2 - 1) > 0.2);
  if (level.length + rough.length === 0) return minimum;
  const errors = x.map((_, j) => Math.sqrt(covariance[j * (x.length + 1)]));
  const broad = broadHessian(problem, minimum, errors);
  const confirmed = broad?.inverse();
  // Differences over a level direction leave a curvature too, which its values then fail to show.
  if (broad && confirmed && level.every((j) => rises(problem, x, confirmed, j).every((share) => !(share < 0.02))))
    return { ...minimum, cholesky: broad };
  return { ...minimum, outcome: "flat", undetermined: level.length > 0 ? level : rough };
}
