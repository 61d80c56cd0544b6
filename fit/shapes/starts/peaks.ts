import type { Minimum } from "../../minimise.js";
import type { Problem } from "../../objective.js";
import type { ShapeLikelihood } from "../likelihood.js";

/** A peak is beside its start if it has moved by fewer widths than this, and changed its width by a smaller factor. */
export const BESIDE = 5;
/** A peak of fewer standard errors than these may have rivals elsewhere, or other minima right beside it. */
export const [WEAK, FAINT]: number[] = [8, 4];

/** A peak at some values of a fit's parameters. */
export interface Peak {
  /** The positions among those of its centre, its width and its yield or fraction; -1 for any that is no parameter. */
  readonly place: number;
  readonly spread: number;
  readonly amount: number;
  readonly centre: number;
  readonly width: number;
}

/** The peaks that share a pdf with other shapes. */
export function peaksOf(likelihoods: readonly ShapeLikelihood[], x: Float64Array): Peak[] {
  const peaks: Peak[] = [];
  for (const { mixture, indices } of likelihoods.map(({ workspace }) => workspace)) {
    const { terms, parameters } = mixture.formula;
    const indexOf = (arg: string | number): number => (typeof arg === "string" ? indices[parameters.indexOf(arg)] : -1);
    for (const { shapes, factors } of terms.length > 1 ? terms : []) {
      const amount = factors.length === 1 && !factors[0].rest ? indexOf(factors[0].args[0]) : -1;
      for (const { args } of shapes.filter(({ shape }) => shape.form === "peak")) {
        const [place, spread] = args.map(indexOf);
        const [centre, width] = [place, spread].map((j, k) => (j < 0 ? Number(args[k]) : x[j]));
        peaks.push({ place, spread, amount, centre, width });
      }
    }
  }
  return peaks;
}

/** The standard error of parameter `j` at a minimum; 0 for one that is held. */
export function errorOf({ x, cholesky }: Minimum, j: number): number {
  return j < 0 ? 0 : Math.sqrt(cholesky.inverse()[j * x.length + j]);
}

/** The fewest standard errors that a descent has found in any peak; 0 if it failed, or left a peak's start behind. */
export function clarity(likelihoods: readonly ShapeLikelihood[], start: Float64Array, minimum: Minimum): number {
  const { x, outcome } = minimum;
  if (outcome !== "minimum") return outcome === "impossible" ? Infinity : 0;
  if (peaksOf(likelihoods, start).some(({ place, centre, width }) => Math.abs(x[place] - centre) > 2 * width)) return 0;
  let fewest = Infinity;
  for (const { mixture, indices } of likelihoods.map(({ workspace }) => workspace)) {
    for (const { shapes, factors } of mixture.formula.terms) {
      if (!shapes.some(({ shape }) => shape.form === "peak" || shape.kind === "custom")) continue;
      for (const { args } of factors) {
        for (const j of args.map((arg) => indices[mixture.formula.parameters.indexOf(String(arg))] ?? -1))
          if (j >= 0) fewest = Math.min(fewest, x[j] / errorOf(minimum, j) || 0);
      }
    }
  }
  return fewest;
}

/** Whether a peak has gone from where the user put it, or has spread far beyond. `given` has NaN for what was left open. */
export function hasLeft(given: Peak, { centre, width }: Peak): boolean {
  const reach = BESIDE * (given.width || width);
  return given.place >= 0 && !Number.isNaN(given.centre) && (Math.abs(centre - given.centre) > reach || width > reach);
}

/** The same problem with some parameters kept within further limits. A position of -1 is passed over. */
export function confined(
  problem: Problem,
  limits: readonly (readonly [j: number, low: number, high: number])[],
): Problem {
  const [lower, upper] = [problem.lower.slice(), problem.upper.slice()];
  for (const [j, low, high] of limits.filter(([j]) => j >= 0)) {
    const within = (value: number): number => Math.min(Math.max(value, lower[j]), upper[j]);
    [lower[j], upper[j]] = [within(low), within(high)];
  }
  return { ...problem, lower, upper };
}

/** Whether a descent within the limits of `confined` has reached a minimum that none of those holds. */
export function isUnconfined({ x, outcome }: Minimum, problem: Problem, { lower, upper }: Problem): boolean {
  const isHeld = (value: number, j: number): boolean =>
    (value === lower[j] && value > problem.lower[j]) || (value === upper[j] && value < problem.upper[j]);
  return outcome === "minimum" && !x.some(isHeld);
}
