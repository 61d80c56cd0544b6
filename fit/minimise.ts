import { Descent, type Pace } from "./descent.js";
import type { Cholesky } from "./numerics/cholesky.js";
import type { Problem } from "./objective.js";

export const MAX_ITERATIONS = 300;
/** A descent that takes more iterations than this is likely to be crossing a kink to and fro. */
const BEFORE_RELAXING = 16;
/** The estimated height above the minimum at which to stop: parameters are then within 10⁻³ standard errors, and
 * one last step squares that. */
const CLOSE = 1e-7;
/** The height that will do when rounding or numerical derivatives allow no better. */
const NEAR = 1e-5;
/** A fall that is worth following without a second opinion. */
const HEADWAY = 0.5;

/**
 * How a minimisation ended: at a minimum; where the function is level in some direction; against parameters that
 * are impossible; at the iteration limit; or at once, because the start is impossible.
 */
export type Outcome = "minimum" | "flat" | "blocked" | "exhausted" | "impossible";

export interface Minimum {
  readonly outcome: Outcome;
  readonly x: Float64Array;
  readonly value: number;
  /** At a minimum: the Hessian of the parameters that are neither fixed nor held by a limit. */
  readonly cholesky: Cholesky;
  /** Where the function is flat, the parameters to blame; at a minimum, those whose Hessian its values contradict. */
  readonly undetermined: readonly number[];
}

/** Whether the value is the least nearby, even if the parameters that give it are not determined. */
export function reachedBottom({ outcome }: Minimum): boolean {
  return outcome === "minimum" || outcome === "flat";
}

/**
 * Newton's method within limits. It descends on the Fisher information, which points downhill from anywhere, and
 * finishes on the exact Hessian, which alone can show that a point is a minimum.
 */
function newton(problem: Problem, start: Float64Array, pace: Pace, most: number): Minimum {
  const descent = new Descent(problem, start, pace);
  const { cholesky } = descent;
  const end = (outcome: Outcome, undetermined: readonly number[] = []): Minimum => {
    return { outcome, x: descent.x, value: descent.value, cholesky, undetermined };
  };
  if (!Number.isFinite(descent.value)) return end("impossible");

  let exact = false;
  let pivots: number[] = [];
  let roundsNear = 0;
  for (let iteration = 0; iteration < most; iteration++) {
    let height: number = descent.survey(exact);
    if (descent.free.length === 0) return end("minimum");

    if (exact && height >= 0) {
      // A function that only levels off, as a parameter runs away, also comes close; but its curvature keeps changing.
      const before = pivots;
      pivots = cholesky.pivots();
      const changing = descent.free.filter((_, k) => !(Math.abs(pivots[k] / before[k] - 1) < 0.02));
      roundsNear = height < NEAR ? roundsNear + 1 : 0;
      if (changing.length === 0 && (height < CLOSE || roundsNear > 4)) {
        descent.finish(height);
        return end("minimum");
      }
      if (roundsNear > 12) return end("flat", changing);
      if (!descent.advance(true) && roundsNear === 0) return end("blocked");
      continue;
    }

    const flat = exact ? cholesky.flatDirection() : undefined;
    const { value } = descent;
    // Far from the data the information misjudges the curvature, and the damped Hessian is the better guide.
    if (exact && descent.advance(true) && value - descent.value > HEADWAY) continue;
    if (exact) height = descent.survey(false);
    if (!(height >= 0)) return end("blocked");
    exact = height < 1 || iteration >= (pace === "bold" ? 6 : 16);
    if (height > CLOSE && descent.advance(exact)) continue;
    if (flat === undefined) exact = true;
    else if (!descent.escape(flat)) {
      if (height > NEAR) return end("blocked");
      const shares = descent.shares(flat);
      const largest = Math.max(...shares);
      return end(
        "flat",
        descent.free.filter((j) => shares[j] > 0.1 * largest),
      );
    }
  }
  return end("exhausted");
}

/** The minimum that `start` leads to. One that lies in a narrowly rounded kink is approached through wider ones. */
export function minimise(
  problem: Problem,
  start: Float64Array,
  pace: Pace = "bold",
  most: number = MAX_ITERATIONS,
): Minimum {
  const objective = problem.objective.relaxed?.();
  const first = newton(problem, start, pace, objective === undefined ? most : BEFORE_RELAXING);
  if (objective === undefined || first.outcome === "minimum" || first.outcome === "impossible") return first;
  const second = newton(problem, minimise({ ...problem, objective }, first.x).x, pace, most);
  return second.value <= first.value + NEAR ? second : first;
}
