import { minimise, reachedBottom } from "./minimise.js";
import { findCrossing } from "./numerics/crossing.js";
import { fixing, type Problem } from "./objective.js";
import type { Estimate } from "./solution.js";

/** The signed distance from the estimate, to one side, at which the likelihood profiled along `index` has risen by ½. */
export function profileDistance(problem: Problem, estimate: Estimate, index: number, side: 1 | -1): number {
  const { x, value, inverseHessian, covariance } = estimate;
  const limit = side > 0 ? problem.upper[index] : problem.lower[index];
  if (limit === x[index]) return 0;
  const row = index * x.length;
  const variance = inverseHessian[row + index];
  // With weights the rise is scaled as the variance was, so that a parabola gives the corrected error.
  const inflation = variance > 0 ? covariance[row + index] / variance : 1;
  let inside = x;
  const excess = (distance: number): number => {
    const at = distance === Math.abs(limit - x[index]) ? limit : x[index] + side * distance;
    const fixed = fixing(problem, index, at);
    const shift = variance > 0 ? (at - inside[index]) / variance : 0;
    const predicted = inside.map((start, j) => start + shift * inverseHessian[row + j]);
    let minimum = minimise(fixed, predicted);
    if (!reachedBottom(minimum)) minimum = minimise(fixed, inside);
    if (!reachedBottom(minimum)) return Number.NaN;
    const sigmas = Math.sqrt((2 * Math.max(minimum.value - value, 0)) / inflation);
    if (sigmas < 1) inside = minimum.x;
    return sigmas - 1;
  };
  const guess = Math.sqrt(covariance[row + index]) || 0.01 * Math.abs(x[index]) || 1;
  const tolerance = 1e-6 + 1e-14 * problem.objective.events;
  return side * findCrossing(excess, -1, guess, Math.abs(limit - x[index]), tolerance);
}
