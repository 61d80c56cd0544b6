import { mirror } from "./numerics/cholesky.js";

/** A negative log-likelihood, as the minimiser sees it. */
export interface Objective {
  /** About how many events it sums over, which sets its rounding noise. */
  readonly events: number;
  /** Its value; not finite where the parameters are impossible. */
  value(x: Float64Array): number;
  /**
   * Returns its value, and adds its gradient and the lower triangle of its Hessian to the arrays given. Unless
   * `exact`, the Hessian is an estimate of the Fisher information, which is never negative.
   */
  addDerivatives(x: Float64Array, gradient: Float64Array, hessian: Float64Array, exact: boolean): number;
  /** The same with its kinks rounded more widely, if it has any: easier to minimise, and with its minimum nearby. */
  relaxed?(): Objective | undefined;
}

/** What to minimise, and within which limits. A parameter whose limits are equal is fixed. */
export interface Problem {
  readonly objective: Objective;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly following?: Following;
}

/** Parameters that are functions of the others. */
export interface Following {
  readonly indices: readonly number[];
  /** `x` with their values. */
  complete(x: Float64Array): Float64Array;
  /** A covariance of the others, with theirs added to first order. */
  propagate(x: Float64Array, covariance: Float64Array): Float64Array;
  /** A function of all the parameters, as one of the others alone. */
  wrap(objective: Objective): Objective;
}

/** A constraint on the parameter at `index`. */
export interface Constraint {
  readonly index: number;
  readonly mean: number;
  readonly sigma: number;
  /** Makes it that of a Poisson count, which expects this many for each unit of the parameter. Otherwise it is Gaussian. */
  readonly counts?: number;
}

/** What constraints add to a negative log-likelihood. */
export function penalty(constraints: readonly Constraint[], x: Float64Array): number {
  return constraints.reduce((sum, { index, mean, sigma, counts }) => {
    if (counts === undefined) return sum + ((x[index] - mean) / sigma) ** 2 / 2;
    return sum + (x[index] >= 0 ? counts * poissonTerm(mean, x[index]) : Infinity);
  }, 0);
}

/** The sum of some likelihoods and constraints. */
export function combine(parts: readonly Objective[], constraints: readonly Constraint[]): Objective {
  return {
    events: parts.reduce((sum, { events }) => sum + events, 0),
    value: (x) => parts.reduce((sum, part) => sum + part.value(x), penalty(constraints, x)),
    addDerivatives(x: Float64Array, gradient: Float64Array, hessian: Float64Array, exact: boolean): number {
      for (const { index, mean, sigma, counts } of constraints) {
        const cell = index * x.length + index;
        if (counts === undefined) {
          gradient[index] += (x[index] - mean) / sigma ** 2;
          hessian[cell] += 1 / sigma ** 2;
        } else {
          gradient[index] += mean === 0 ? counts : counts * (1 - mean / x[index]);
          hessian[cell] += mean > 0 ? (counts * mean) / x[index] ** 2 : exact ? 0 : counts ** 2;
        }
      }
      return parts.reduce(
        (sum, part) => sum + part.addDerivatives(x, gradient, hessian, exact),
        penalty(constraints, x),
      );
    },
    relaxed(): Objective | undefined {
      const eased = parts.map((part) => part.relaxed?.() ?? part);
      return eased.some((part, k) => part !== parts[k]) ? combine(eased, constraints) : undefined;
    },
  };
}

/** Writes the gradient and the whole Hessian, and returns the value. */
export function differentiate(
  objective: Objective,
  x: Float64Array,
  gradient: Float64Array,
  hessian: Float64Array,
  exact: boolean,
): number {
  const value = objective.addDerivatives(x, gradient.fill(0), hessian.fill(0), exact);
  mirror(hessian, x.length);
  return value;
}

/** Whether there is a parameter at `index`, and it may move. */
export function isFree({ lower, upper }: Problem, index: number): boolean {
  return index >= 0 && lower[index] < upper[index];
}

/** The same problem with one parameter fixed. */
export function fixing(problem: Problem, index: number, value: number): Problem {
  return { ...problem, lower: problem.lower.with(index, value), upper: problem.upper.with(index, value) };
}

/** The nearest point within the limits. */
export function withinLimits({ lower, upper }: Problem, x: Float64Array): Float64Array {
  return x.map((value, j) => Math.min(Math.max(value, lower[j]), upper[j]));
}

/** Half the Poisson deviance of one bin: ν − n − n ln(ν/n), without losing digits when ν is near n. */
export function poissonTerm(observed: number, expected: number): number {
  if (observed === 0) return expected;
  const excess = (expected - observed) / observed;
  return observed * (excess - (excess > -0.5 ? Math.log1p(excess) : Math.log(expected / observed)));
}
