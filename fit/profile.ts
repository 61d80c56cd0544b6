import { type Minimum, minimise, reachedBottom } from "./minimise.js";
import { findCrossing } from "./numerics/crossing.js";
import { combine, fixing, type Problem } from "./objective.js";
import type { Estimate } from "./solution.js";

/** How tightly a derived parameter is drawn to a value, in its standard errors. */
const GRIP = 0.03;

/** A point of a profile: the parameter's value, and the least NLL there. */
interface Point {
  readonly minimum: Minimum;
  readonly at: number;
  readonly value: number;
}

/** A derived parameter cannot be held, so it is drawn towards `target`. Wherever it ends lies exactly on the profile. */
function pointNear(problem: Problem, index: number, target: number, error: number, start: Float64Array): Point {
  const { following, objective } = problem;
  if (!following?.indices.includes(index)) {
    const minimum = minimise(fixing(problem, index, target), start);
    return { minimum, at: target, value: minimum.value };
  }
  const pull = following.wrap(combine([], [{ index, mean: target, sigma: GRIP * error }]));
  const minimum = minimise({ ...problem, objective: combine([objective, pull], []) }, start);
  return { minimum, at: following.complete(minimum.x)[index], value: objective.value(minimum.x) };
}

/**
 * The signed distance from the estimate at which the likelihood profiled along `index` has risen by `sigmas`²/2, to the
 * side of their sign.
 */
export function profileDistance(problem: Problem, estimate: Estimate, index: number, sigmas: number): number {
  const { x, value, inverseHessian, covariance } = estimate;
  const [side, level] = [Math.sign(sigmas), Math.abs(sigmas)];
  const row = index * x.length;
  const variance = inverseHessian[row + index];
  const derived = problem.following?.indices.includes(index) && variance > 0;
  const limit = derived ? side * Infinity : side > 0 ? problem.upper[index] : problem.lower[index];
  if (limit === x[index] || (!derived && problem.lower[index] === problem.upper[index])) return 0;
  // With weights the rise is scaled as the variance was, so that a parabola gives the corrected error.
  const inflation = variance > 0 ? covariance[row + index] / variance : 1;
  let [inside, insideAt, reached] = [x, x[index], x[index]];
  const excess = (distance: number): number => {
    const target = distance === Math.abs(limit - x[index]) ? limit : x[index] + side * distance;
    const shift = variance > 0 ? (target - insideAt) / variance : 0;
    const predicted = inside.map((start, j) => start + shift * inverseHessian[row + j]);
    let point = pointNear(problem, index, target, Math.sqrt(variance), predicted);
    if (!reachedBottom(point.minimum)) point = pointNear(problem, index, target, Math.sqrt(variance), inside);
    if (!reachedBottom(point.minimum)) return Number.NaN;
    const share = Math.sqrt((2 * Math.max(point.value - value, 0)) / inflation) / level;
    if (share < 1) [inside, insideAt] = [point.minimum.x, point.at];
    reached = point.at;
    return share - 1;
  };
  const guess = level * (Math.sqrt(covariance[row + index]) || 0.01 * Math.abs(x[index]) || 1);
  const tolerance = 1e-6 + 1e-14 * problem.objective.events;
  const distance = findCrossing(excess, -1, guess, Math.abs(limit - x[index]), tolerance);
  return derived && Number.isFinite(distance) ? reached - x[index] : side * distance;
}
