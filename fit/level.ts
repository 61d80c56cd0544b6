import type { Minimum } from "./minimise.js";
import { Cholesky } from "./numerics/cholesky.js";
import { findCrossing } from "./numerics/crossing.js";
import type { Problem } from "./objective.js";

/** How far to look from a minimum, in standard errors: for its own curvature, and for that of a likelihood with kinks. */
const [NEAR, BROAD]: number[] = [0.1, 2];

/** A place in a problem, and the function's value there. */
interface Point {
  readonly problem: Problem;
  readonly x: Float64Array;
  readonly here: number;
}

/**
 * How much the function rises to either side when parameter `j` moves by `reach` errors and the others follow, as a
 * share of what the covariance promises. NaN where a limit is in the way.
 */
function rises({ problem, x, here }: Point, covariance: Float64Array, j: number, reach: number): number[] {
  const { objective, lower, upper } = problem;
  const row = covariance.subarray(j * x.length, (j + 1) * x.length);
  return [1, -1].map((sign) => {
    const direction = row.map((value) => (sign * value) / Math.sqrt(row[j]));
    const room = direction.map((speed, k) => (speed === 0 ? reach : ((speed > 0 ? upper : lower)[k] - x[k]) / speed));
    const distance = Math.min(reach, ...room);
    const rise = objective.value(x.map((value, k) => value + distance * direction[k])) - here;
    return distance > 1e-4 ? (2 * rise) / distance ** 2 : Number.NaN;
  });
}

/** Whether halving parameter `j` changes nothing. */
function isIdle({ problem: { objective, lower, upper }, x, here }: Point, j: number): boolean {
  const half = Math.min(Math.max(x[j] / 2, lower[j]), upper[j]);
  return half !== x[j] && Math.abs(objective.value(x.with(j, half)) - here) < 1e-8;
}

/** The Hessian of the parabola through values some standard errors apart, if `x` is the bottom of a valley like it. */
function broadHessian(point: Point): Cholesky | undefined {
  const { problem, x, here } = point;
  const { objective, lower, upper } = problem;
  const free = [...x.keys()].filter((j) => lower[j] < x[j] && x[j] < upper[j]);
  const rise = (move: Float64Array): number =>
    [1, -1].reduce((sum, sign) => sum + objective.value(x.map((value, k) => value + sign * move[k])) - here, 0) / 2;
  const [still, steps] = [x.map(() => 0), x.map(() => 0)];
  for (const j of free) {
    const excess = (step: number): number => Math.sqrt(2 * Math.max(rise(still.with(j, step)), 0)) / BROAD - 1;
    const room = Math.min(x[j] - lower[j], upper[j] - x[j]);
    steps[j] = findCrossing(excess, -1, 1e-2 * Math.abs(x[j]) || 1e-2, room, 0.05);
    if (!Number.isFinite(steps[j])) return undefined;
  }
  const hessian = new Float64Array(x.length ** 2);
  for (const i of free) {
    const along = (j: number, sign: number): number => rise(still.with(j, sign * steps[j]).with(i, steps[i]));
    for (const j of free.filter((other) => other <= i)) {
      const bend = i === j ? 2 * along(i, 1) : (along(j, 1) - along(j, -1)) / 2;
      hessian[i * x.length + j] = bend / (steps[i] * steps[j]);
    }
  }
  const cholesky = new Cholesky(x.length);
  if (free.length === 0 || !cholesky.factorise(hessian, free)) return undefined;
  const holds = (j: number): boolean =>
    rises(point, cholesky.inverse(), j, BROAD).every((share) => !(share < 0.4 || share > 2.5)) &&
    rises(point, cholesky.inverse(), j, NEAR).every((share) => !(share < -0.2));
  return free.every(holds) ? cholesky : undefined;
}

/**
 * Numerical derivatives can mislead: where a function is level their rounding passes for a curvature or a slope, and at
 * a kink they see a curvature of any size. This asks the function's values instead. It names the parameters that those
 * do not determine, and measures a Hessian that they contradict again. `numerical` are the parameters to check; by default all.
 */
export function checkLevel(problem: Problem, minimum: Minimum, numerical?: readonly number[]): Minimum {
  const { x, outcome, cholesky } = minimum;
  if (outcome === "impossible") return minimum;
  const point = { problem, x, here: problem.objective.value(x) };
  const free = outcome === "minimum" ? cholesky.indices.filter((j) => numerical?.includes(j) ?? true) : [];
  const found = free.map((j) => rises(point, cholesky.inverse(), j, NEAR));
  const level = free.filter((_, k) => found[k].some((share) => Math.abs(share) < 0.02));
  const rough = free.filter((_, k) => Math.abs((found[k][0] + found[k][1]) / 2 - 1) > 0.2);
  if (outcome === "minimum" && level.length + rough.length === 0) return minimum;
  const idle = outcome === "minimum" ? [] : [...x.keys()].filter((j) => isIdle(point, j));
  const broad = idle.length === 0 ? broadHessian(point) : undefined;
  if (broad !== undefined) return { ...minimum, outcome: "minimum", cholesky: broad, undetermined: [] };
  if (level.length + idle.length > 0) return { ...minimum, outcome: "flat", undetermined: [...level, ...idle] };
  return outcome === "minimum" ? { ...minimum, undetermined: rough } : minimum;
}
