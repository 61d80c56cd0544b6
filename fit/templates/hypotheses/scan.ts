import { XhistError } from "../../../core.js";
import { show } from "../../../src/base/index.js";
import { type Minimum, minimise, reachedBottom } from "../../minimise.js";
import { combine, fixing, type Problem } from "../../objective.js";
import { limitsOf } from "../../parameters.js";
import { explain } from "../../solution.js";
import type { Blueprint } from "../blueprint.js";
import { type Measurement, TemplateLikelihood } from "../likelihood.js";
import { asimovMeasurement } from "../measurements.js";

/** A number for the data, and for the outcomes that a hypothesis expects. */
export interface ObservedAndExpected {
  readonly observed: number;
  /** Five rising values: at the median outcome, and at one and two standard deviations to each side. */
  readonly expected: readonly number[];
}

/** The standard deviations of the expected values. */
export const BAND: readonly number[] = [-2, -1, 0, 1, 2];

/** A strength that stands for none where only the signal can explain some events. */
const NEXT_TO_NONE = 1e-12;

/** The likelihood of one measurement, profiled along a strength that may not fall below `least`. */
export class Scan {
  readonly blueprint: Blueprint;
  readonly poi: number;
  readonly #least: number;
  readonly #likelihood: TemplateLikelihood;
  readonly #problem: Problem;
  /** Whether each fit starts from several places. */
  readonly #thorough: boolean;
  #latest: Float64Array;
  #best: Minimum | undefined;

  constructor(
    blueprint: Blueprint,
    measurement: Measurement,
    poi: number,
    least: number,
    start: Float64Array,
    quick: boolean = false,
  ) {
    const { lower, upper } = limitsOf(blueprint.parameters, blueprint.nominal);
    this.blueprint = blueprint;
    this.poi = poi;
    this.#least = least;
    this.#likelihood = new TemplateLikelihood(blueprint.expectation(0), measurement);
    const objective = combine([this.#likelihood], measurement.constraints);
    this.#problem = { objective, lower: lower.with(poi, least), upper: upper.with(poi, Infinity) };
    // Two sides that differ can give a parameter a minimum on each.
    this.#thorough =
      !quick &&
      (blueprint.design.variations.some(({ symmetrize }) => symmetrize === false) ||
        blueprint.channels.some(({ templates }) => templates.some(({ effects }) => effects.rates.length > 1)));
    this.#latest = start;
  }

  /** The same scan of another measurement. A `quick` one starts each fit from one place. */
  of(measurement: Measurement, start: Float64Array, quick: boolean = false): Scan {
    return new Scan(this.blueprint, measurement, this.poi, this.#least, start, quick);
  }

  /** The minimum at a strength, or without one, over all strengths. */
  at(strength?: number): Minimum {
    const { names, nominal } = this.blueprint;
    const problem = strength === undefined ? this.#problem : fixing(this.#problem, this.poi, strength);
    let minimum = minimise(problem, this.#latest);
    if (this.#latest !== nominal && (this.#thorough || !reachedBottom(minimum))) {
      const other = minimise(problem, nominal);
      if (!reachedBottom(minimum) || (reachedBottom(other) && other.value < minimum.value - 1e-6)) minimum = other;
    }
    if (minimum.outcome === "impossible" && strength === 0) return this.at(NEXT_TO_NONE);
    if (!reachedBottom(minimum)) {
      const held = strength === undefined ? "free" : `at ${strength}`;
      throw new XhistError(
        "INVALID_ARGUMENT",
        `the test needs a fit with ${show(names[this.poi])} ${held}, which failed: ${explain(minimum, names)}`,
      );
    }
    this.#latest = minimum.x;
    return minimum;
  }

  /** Twice the rise of the NLL from the best strength to this one, or 0 unless the best lies on `side` of it. */
  statistic(strength: number, side: "below" | "above"): number {
    this.#best ??= this.at();
    const best = this.#best.x[this.poi];
    if (side === "below" ? best >= strength : best <= strength) return 0;
    return 2 * Math.max(this.at(strength).value - this.#best.value, 0);
  }

  /** The parameters that fit best at a strength, and the measurement that they describe perfectly. */
  asimov(strength: number): { x: Float64Array; measurement: Measurement } {
    this.#best ??= this.at();
    const { x } = this.at(strength);
    return { x, measurement: asimovMeasurement(this.blueprint, 0, x, false, this.#likelihood.betas(x)) };
  }
}
