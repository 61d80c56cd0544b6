import { XhistError } from "../../core.js";
import { logNormalTail, show } from "../../src/base/index.js";
import { type Minimum, minimise, reachedBottom } from "../minimise.js";
import { findCrossing } from "../numerics/crossing.js";
import { combine, fixing, type Problem } from "../objective.js";
import { limitsOf } from "../parameters.js";
import { explain } from "../solution.js";
import type { Blueprint } from "./blueprint.js";
import { stepFault } from "./checks.js";
import { TemplateLikelihood } from "./likelihood.js";
import { asimovMeasurement, observedMeasurement, requireData } from "./measurements.js";

/** A number for the data, and for the outcomes expected without a signal. */
export interface ObservedAndExpected {
  readonly observed: number;
  /** At −2σ, −1σ, the median, +1σ and +2σ. */
  readonly expected: readonly number[];
}

const BAND: readonly number[] = [-2, -1, 0, 1, 2];

/** The likelihood of one measurement, profiled along a strength that cannot be negative. */
class Scan {
  readonly likelihood: TemplateLikelihood;
  readonly #blueprint: Blueprint;
  readonly #problem: Problem;
  readonly #poi: number;
  #latest: Float64Array;

  constructor(blueprint: Blueprint, likelihood: TemplateLikelihood, poi: number, start: Float64Array) {
    const { lower, upper } = limitsOf(blueprint.parameters, blueprint.nominal);
    const objective = combine([likelihood], likelihood.measurement.constraints);
    this.likelihood = likelihood;
    this.#blueprint = blueprint;
    this.#problem = { objective, lower: lower.with(poi, 0), upper: upper.with(poi, Infinity) };
    this.#poi = poi;
    this.#latest = start;
  }

  /** The minimum at a strength, or without one, over all strengths. */
  at(strength?: number): Minimum {
    const { names, nominal } = this.#blueprint;
    const problem = strength === undefined ? this.#problem : fixing(this.#problem, this.#poi, strength);
    let minimum = minimise(problem, this.#latest);
    if (!reachedBottom(minimum)) minimum = minimise(problem, nominal);
    if (!reachedBottom(minimum)) {
      const held = strength === undefined ? "free" : `at ${strength}`;
      throw new XhistError(
        "INVALID_ARGUMENT",
        `CLs needs a fit with ${show(names[this.#poi])} ${held}, which failed: ${explain(minimum, names)}`,
      );
    }
    this.#latest = minimum.x;
    return minimum;
  }
}

/** Tests of a signal strength with the asymptotic distributions of q̃ (Cowan, Cranmer, Gross and Vitells). */
export class HypothesisTest {
  readonly #observed: Scan;
  readonly #asimov: Scan;
  readonly #best: Minimum;
  readonly #poi: number;

  constructor(blueprint: Blueprint, poi: number) {
    const { gamma, nominal, steps } = blueprint;
    requireData(blueprint);
    if (steps.count !== 1) {
      throw new XhistError(
        "UNSUPPORTED",
        `CLs is for one step at a time, and this model has ${steps.count}; select one along ${show(steps.dims)}`,
      );
    }
    const data = observedMeasurement(blueprint, 0, false);
    const fault = stepFault(blueprint, 0, data);
    if (fault !== undefined) throw fault;
    const expectation = blueprint.expectation(0);
    this.#poi = poi;
    this.#observed = new Scan(blueprint, new TemplateLikelihood(expectation, data, gamma), poi, nominal);
    this.#best = this.#observed.at();
    const { x } = this.#observed.at(0);
    const asimov = asimovMeasurement(blueprint, 0, x, false, this.#observed.likelihood.betas(x));
    this.#asimov = new Scan(blueprint, new TemplateLikelihood(expectation, asimov, gamma), poi, x);
  }

  /** √q̃ of the Asimov data, whose own minimum is zero. */
  #separation(strength: number): number {
    return Math.sqrt(2 * Math.max(this.#asimov.at(strength).value, 0));
  }

  /** How many standard deviations the data lie below the background's median. */
  #deficit(strength: number, separation: number): number {
    const q =
      this.#best.x[this.#poi] >= strength ? 0 : 2 * Math.max(this.#observed.at(strength).value - this.#best.value, 0);
    return q <= separation ** 2 ? Math.sqrt(q) - separation : (q - separation ** 2) / (2 * separation);
  }

  /** ln CLs for the outcome `sigmas` above the background's median, or without that, for the data. */
  #logCls(strength: number, separation: number, sigmas?: number): number {
    if (strength === 0 || separation === 0) return 0;
    const deficit = sigmas === undefined ? this.#deficit(strength, separation) : -sigmas;
    return logNormalTail(deficit + separation) - logNormalTail(deficit);
  }

  cls(strength: number): ObservedAndExpected {
    const separation = this.#separation(strength);
    const cls = (sigmas?: number): number => Math.exp(this.#logCls(strength, separation, sigmas));
    return { observed: cls(), expected: BAND.map(cls) };
  }

  /** The strengths at which CLs has fallen to `level`. */
  upperLimit(level: number): ObservedAndExpected {
    // On this scale CLs is nearly a straight line in the strength.
    const target = Math.sqrt(-Math.log(level));
    const solve = (guess: number, sigmas?: number): number => {
      const excess = (strength: number): number =>
        Math.sqrt(Math.max(-this.#logCls(strength, this.#separation(strength), sigmas), 0)) - target;
      return findCrossing(excess, -target, guess, Infinity, 1e-7);
    };
    const median = solve(1, 0);
    const near = (sigmas?: number): number => (Number.isFinite(median) ? solve(median, sigmas) : solve(1, sigmas));
    return { observed: near(), expected: BAND.map((sigmas) => (sigmas === 0 ? median : near(sigmas))) };
  }
}
