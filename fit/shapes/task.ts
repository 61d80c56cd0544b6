import type { Derivation } from "../derivation.js";
import { type Constraint, combine, type Objective, type Problem } from "../objective.js";
import { constraintsOf, limitsOf, type Parameter } from "../parameters.js";
import type { ShapeLikelihood } from "./likelihood.js";

/** The fit of one step. */
export interface Task {
  readonly parameters: readonly Parameter[];
  readonly derivation: Derivation | undefined;
  readonly likelihoods: readonly ShapeLikelihood[];
  /** The user's starts and fixed values, and NaN where there is none. */
  readonly given: Float64Array;
}

/** What to minimise for a task. `parts` may stand in for its likelihoods. */
export function pose(
  { parameters, derivation, likelihoods, given }: Task,
  constraints: readonly Constraint[] = constraintsOf(parameters),
  parts: readonly Objective[] = likelihoods,
): Problem {
  const objective = combine(parts, constraints);
  if (derivation === undefined) return { objective, ...limitsOf(parameters, given) };
  const limits = limitsOf(parameters, given);
  for (const j of derivation.indices) limits.lower[j] = limits.upper[j] = 0;
  return { objective: derivation.wrap(objective), ...limits, following: derivation };
}

/** Whether the user gave a start to any parameter that may move. */
export function isStarted({ parameters, given }: Task): boolean {
  return parameters.some(({ fixed }, j) => !fixed && !Number.isNaN(given[j]));
}

/** `x` with the values of the derived parameters. */
export function completed({ derivation }: Task, x: Float64Array): Float64Array {
  return derivation?.complete(x) ?? x;
}
