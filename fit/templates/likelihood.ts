import type { Constraint, Objective } from "../objective.js";
import { BinTerm } from "./bin-term.js";
import { type Expectation, ROUNDING } from "./expectation/expectation.js";

/** The widest that kinks are rounded on the way to a minimum. */
const WIDEST_ROUNDING = 1e-2;

/** All that one step has measured, over the bins of all the channels: the counts, and the centres of the constraints. */
export interface Measurement {
  readonly counts: Float64Array;
  /** The variances of the counts for a χ² fit; absent for a Poisson one. */
  readonly variances: Float64Array | undefined;
  /** The centre of each bin's β. */
  readonly centres: Float64Array;
  readonly constraints: readonly Constraint[];
}

/** Writes `p`·a + `q`·b. */
export function blend(
  target: Float64Array,
  count: number,
  p: number,
  a: Float64Array,
  q: number,
  b: Float64Array,
): Float64Array {
  for (let k = 0; k < count; k++) target[k] = p * a[k] + q * b[k];
  return target;
}

/** The binned likelihood with every β profiled out. Constraints on the other parameters are not part of it. */
export class TemplateLikelihood implements Objective {
  readonly events: number;
  readonly expectation: Expectation;
  readonly measurement: Measurement;
  /** Over what distance kinks are rounded. */
  readonly rounding: number;
  readonly #term: BinTerm;
  readonly #masked: Uint8Array;
  readonly #frozen: boolean;

  /** If `frozen`, each β stays at its centre. */
  constructor(
    expectation: Expectation,
    measurement: Measurement,
    rounding: number = ROUNDING,
    frozen: boolean = false,
  ) {
    this.expectation = expectation;
    this.measurement = measurement;
    this.rounding = rounding;
    this.#term = new BinTerm(expectation.structure.beta === "gamma", expectation.structure.clipped, rounding);
    this.#frozen = frozen;
    this.#masked = new Uint8Array(expectation.scaled.length);
    for (const { masked, offset, binning } of expectation.structure.channels)
      this.#masked.fill(masked ? 1 : 0, offset, offset + binning.size);
    // Each term is computed from its residual, so rounding grows with the root of the count.
    this.events = measurement.counts.reduce(
      (sum, n, bin) => (this.#masked[bin] ? sum : sum + 10 * Math.sqrt(Math.abs(n))),
      0,
    );
  }

  relaxed(): TemplateLikelihood | undefined {
    const { expectation, measurement, rounding } = this;
    const kinked = expectation.kinked || (measurement.variances === undefined && measurement.counts.includes(0));
    return kinked && rounding < WIDEST_ROUNDING / 2
      ? new TemplateLikelihood(expectation, measurement, 100 * rounding, this.#frozen)
      : undefined;
  }

  /** A bin's term at the parameters of the last update. A masked bin has no β and adds nothing. */
  term(bin: number): BinTerm {
    const { scaled, exact, effective } = this.expectation;
    const { counts, variances, centres } = this.measurement;
    if (this.#masked[bin]) return this.#term.solve(0, exact[bin], exact[bin], 1, 0, 1);
    return this.#term.solve(
      scaled[bin],
      exact[bin],
      counts[bin],
      variances?.[bin] ?? 0,
      this.#frozen ? 0 : effective[bin],
      centres[bin],
    );
  }

  /** The best β of each bin. */
  betas(x: Float64Array): Float64Array {
    this.expectation.update(x, false, this.rounding);
    return this.measurement.centres.map((_, bin) => this.term(bin).beta);
  }

  value(x: Float64Array): number {
    this.expectation.update(x, false, this.rounding);
    let sum = 0;
    for (let bin = 0; bin < this.#masked.length; bin++) if (!this.#masked[bin]) sum += this.term(bin).value;
    return sum;
  }

  addDerivatives(x: Float64Array, gradient: Float64Array, hessian: Float64Array, exact: boolean): number {
    const { expectation } = this;
    const size = x.length;
    const vector = new Float64Array(size);
    const [byScaled, byExact] = [0, 0].map(() => new Float64Array(this.#masked.length));
    let sum = 0;
    expectation.update(x, true, this.rounding);
    expectation.eachGradient(false, (bin, pattern, a, b) => {
      const { value, byA, byB, byAA, byAB, byBB, beta, information } = this.term(bin);
      const { indices } = pattern;
      const count = indices.length;
      let hasA = false;
      let hasB = false;
      for (let k = 0; k < count; k++) {
        gradient[indices[k]] += byA * a[k] + byB * b[k];
        hasA ||= a[k] !== 0;
        hasB ||= b[k] !== 0;
      }
      sum += value;
      byScaled[bin] = byA;
      byExact[bin] = byB;
      if (!exact) pattern.addOuter(hessian, size, information, blend(vector, count, beta, a, 1, b), 0);
      else if (!hasA || !hasB) pattern.addOuter(hessian, size, hasA ? byAA : byBB, hasA ? a : b, 0);
      else {
        // A rotation makes the 2 × 2 curvature diagonal, which leaves two outer products.
        const angle = Math.atan2(2 * byAB, byAA - byBB) / 2;
        const cos = Math.cos(angle);
        const sin = Math.sin(angle);
        const along = byAA * cos * cos + 2 * byAB * cos * sin + byBB * sin * sin;
        pattern.addOuter(hessian, size, along, blend(vector, count, cos, a, sin, b), 0);
        pattern.addOuter(hessian, size, byAA + byBB - along, blend(vector, count, -sin, a, cos, b), 0);
      }
    });
    if (exact) expectation.addCurvature(byScaled, byExact, hessian);
    expectation.flush(hessian);
    return sum;
  }
}
