import { XhistError } from "../../core.js";
import { checkLevel } from "../level.js";
import { type Minimum, minimise } from "../minimise.js";
import { type Constraint, type Problem, penalty } from "../objective.js";
import { constraintsOf } from "../parameters.js";
import { CONVERGED, conclude, inverseHessianAt, type Solution } from "../solution.js";
import { dataFault, firstFault, pdfFault, shapeFault, unusable } from "./faults.js";
import type { ShapeLikelihood } from "./likelihood.js";
import { type Balanced, balance, correctForWeights } from "./sandwich.js";
import { search } from "./search.js";
import { completed, pose, type Task } from "./task.js";

const BALANCING_ROUNDS = 6;

/** How a step's fit went, and the constraints with which it was minimised. */
export interface ShapeSolution extends Solution {
  readonly constraints?: readonly Constraint[];
}

interface Settled {
  readonly problem: Problem;
  readonly minimum: Minimum;
  readonly constraints: readonly Balanced[];
}

/** Fits weighted data again until their constraints pull as hard as they should. */
function rebalanced(task: Task, first: Settled): Settled {
  let settled = first;
  for (let round = 0; round < BALANCING_ROUNDS && settled.minimum.outcome === "minimum"; round++) {
    const { minimum, constraints: before } = settled;
    const inverse = inverseHessianAt(settled.problem, minimum);
    const constraints = balance(inverse, completed(task, minimum.x), task.likelihoods, before);
    if (constraints.every(({ sigma }, k) => Math.abs(sigma / before[k].sigma - 1) < 1e-3)) break;
    const problem = pose(task, constraints);
    settled = { problem, constraints, minimum: minimise(problem, minimum.x) };
  }
  return settled;
}

/** Fits one step. */
export function solveStep(task: Task): ShapeSolution {
  const { parameters, likelihoods, given, derivation } = task;
  const unset = parameters.some(({ fixed }, j) => fixed && Number.isNaN(given[j]) && !derivation?.indices.includes(j));
  const status = unset ? "the value of a fixed parameter is NaN" : unusable(likelihoods);
  if (status !== undefined) return { status };

  const posed = pose(task);
  const found = search(task, posed);
  if (found instanceof XhistError) return { status: found.message, fault: found };
  const stated = constraintsOf(parameters);
  const weighted = likelihoods.some(({ sample }) => sample.variances !== undefined);
  const first = {
    problem: posed,
    minimum: found.minimum,
    constraints: stated.map((each) => ({ ...each, stated: each.sigma })),
  };
  const { problem, constraints, minimum: lowest } = weighted && stated.length > 0 ? rebalanced(task, first) : first;
  const numerical = derivation ? [...parameters.keys()] : likelihoods.flatMap(({ workspace }) => workspace.numerical);
  const minimum = numerical.length > 0 ? checkLevel(problem, lowest, numerical) : lowest;
  const { value, outcome, cholesky } = minimum;
  const x = completed(task, minimum.x);
  const fault =
    outcome === "minimum" ? undefined : firstFault(likelihoods, x, outcome === "impossible" ? dataFault : shapeFault);
  if (fault !== undefined) return { status: fault.message, fault };

  const constrained = penalty(stated, x);
  const binned = likelihoods.every(({ sample }) => sample.binned);
  const sum = (read: (likelihood: ShapeLikelihood) => number): number =>
    likelihoods.reduce((total, each) => total + read(each), 0);
  const solution = conclude(
    problem,
    minimum,
    parameters.map(({ name }) => name),
    (inverse) => ({
      covariance: weighted ? correctForWeights(inverse, x, likelihoods, constraints, cholesky.indices) : inverse,
      nll: weighted ? constrained + sum((each) => each.value(x) * each.sample.typicalWeight) : value,
      chi2: !binned ? Number.NaN : weighted ? 2 * constrained + sum((each) => each.deviance(x)) : 2 * value,
    }),
  );
  const negative = solution.estimate && firstFault(likelihoods, x, pdfFault);
  const { atLimit, estimate } = solution;
  const doubt = estimate && (negative?.message ?? found.doubt);
  return {
    status: doubt ? `${CONVERGED}, but ${doubt}` : solution.status,
    atLimit,
    estimate,
    constraints,
  };
}
