import { poissonTerm } from "../objective.js";

/** The least that a bin with data expects, where totals stop at zero. */
const LEAST_EXPECTED = 1e-9;

/**
 * One bin's part of the NLL, ℓ(βA + B) + t(β), at the β that minimises it. A is the sum of the processes that β scales
 * and B that of the exact ones. One object serves every bin in turn.
 */
export class BinTerm {
  value: number = Number.NaN;
  beta: number = Number.NaN;
  /** βA + B. */
  expected: number = Number.NaN;
  /** The derivatives of `value` by A and B, with β following them. */
  byA: number = Number.NaN;
  byB: number = Number.NaN;
  byAA: number = Number.NaN;
  byAB: number = Number.NaN;
  byBB: number = Number.NaN;
  /** The derivatives of β by A and B. */
  betaByA: number = Number.NaN;
  betaByB: number = Number.NaN;
  /** The variance of β while the parameters stand still. */
  betaVariance: number = Number.NaN;
  /** ℓ″ and t″. */
  dataCurvature: number = Number.NaN;
  betaCurvature: number = Number.NaN;
  /** The Fisher information on the expected count. */
  information: number = Number.NaN;
  readonly #gamma: boolean;
  readonly #clipped: boolean;
  readonly #rounding: number;

  /**
   * An empty bin pulls its expectation down. Below zero, it meets a wall that rises within `rounding` events; or if
   * `clipped`, it stops to matter there.
   */
  constructor(gamma: boolean, clipped: boolean, rounding: number) {
    this.#gamma = gamma;
    this.#clipped = clipped;
    this.#rounding = rounding;
  }

  /** Setting the derivative by β to zero gives a quadratic; the minimum is the root at which that rises. */
  #bestBeta(A: number, B: number, n: number, variance: number, k: number, centre: number): number {
    const gamma = this.#gamma;
    if (variance === 0 && n === 0) return gamma ? (k * centre) / (A + k) : centre - A / k;
    let a = gamma ? (A + k) * A : k * A;
    let b = gamma ? (A + k) * B - (n + k * centre) * A : k * B + A * (A - k * centre);
    let c = gamma ? -k * centre * B : B * (A - k * centre) - n * A;
    if (variance > 0) {
      const square = (A * A) / variance;
      const cross = (A * (B - n)) / variance;
      a = gamma ? square : 0;
      b = (gamma ? cross : square) + k;
      c = (gamma ? 0 : cross) - k * centre;
    }
    const root = Math.sqrt(b * b - 4 * a * c);
    return b > 0 ? (-2 * c) / (b + root) : (root - b) / (2 * a);
  }

  /** `variance` is that of the data for χ², and 0 for Poisson. β is held at `centre` if `k` is 0. */
  solve(A: number, B: number, n: number, variance: number, k: number, centre: number): this {
    const empty = variance === 0 && n === 0;
    let beta = k > 0 ? this.#bestBeta(A, B, n, variance, k, centre) : centre;
    // β holds an empty bin at zero where it can.
    const floored = empty && k > 0 && A !== 0 && (beta * A + B < 0 || (this.#gamma && A + k <= 0));
    if (floored && A < 0 && B <= 0) return this.solve(A, B, n, variance, 0, centre);
    if (floored) beta = -B / A;
    const expected = floored ? 0 : beta * A + B;
    if (variance === 0 && k === 0 && (empty ? expected < 0 : this.#clipped && expected < LEAST_EXPECTED))
      return this.#belowZero(beta, expected, n);
    const slope = variance > 0 ? (expected - n) / variance : n === 0 ? 1 : 1 - n / expected;
    const curvature = variance > 0 ? 1 / variance : n === 0 ? 0 : n / (expected * expected);
    const stiffness = this.#gamma ? (k * centre) / (beta * beta) : k;
    const data =
      variance > 0 ? (expected - n) ** 2 / (2 * variance) : expected >= 0 ? poissonTerm(n, expected) : Infinity;
    const constraint = k === 0 ? 0 : k * (this.#gamma ? poissonTerm(centre, beta) : (beta - centre) ** 2 / 2);
    const spread = (variance || expected) + (k > 0 ? (A * A) / stiffness : 0);
    this.value = data + constraint;
    this.beta = beta;
    this.expected = expected;
    this.dataCurvature = curvature;
    this.betaCurvature = stiffness;
    this.information =
      spread > 0 || (empty && A + B === 0 && this.#rounding > 0) ? 1 / Math.max(spread, empty ? this.#rounding : 0) : 0;
    if (floored) return this.#followFloor(A, k * (this.#gamma ? 1 - centre / beta : beta - centre));

    const total = curvature * A * A + stiffness;
    this.betaVariance = k > 0 ? 1 / total : 0;
    this.betaByA = -(curvature * beta * A + slope) * this.betaVariance;
    this.betaByB = -curvature * A * this.betaVariance;
    this.byA = slope * beta;
    this.byB = slope;
    this.byAA = curvature * beta * beta - total * this.betaByA * this.betaByA;
    this.byAB = curvature * beta - total * this.betaByA * this.betaByB;
    this.byBB = curvature - total * this.betaByB * this.betaByB;
    return this;
  }

  /** A bin without a β, whose expectation has passed zero. */
  #belowZero(beta: number, expected: number, n: number): this {
    const rounding = this.#rounding;
    const level = n > 0 || (this.#clipped && expected <= -rounding);
    const curvature = level || rounding === 0 ? 0 : 1 / rounding;
    const slope = level || rounding === 0 ? 0 : 1 + expected * curvature;
    this.value = n > 0 ? poissonTerm(n, LEAST_EXPECTED) : level ? -rounding / 2 : (expected * (1 + slope)) / 2;
    this.beta = beta;
    this.expected = this.dataCurvature = this.betaCurvature = this.betaVariance = this.betaByA = this.betaByB = 0;
    this.information = this.byBB = curvature;
    this.byA = slope * beta;
    this.byB = slope;
    this.byAA = curvature * beta * beta;
    this.byAB = curvature * beta;
    return this;
  }

  /** The derivatives where β = −B/A, so that only t(β) is left, with slope `pull`. */
  #followFloor(A: number, pull: number): this {
    const { beta, betaCurvature } = this;
    this.betaVariance = 0;
    this.betaByA = -beta / A;
    this.betaByB = -1 / A;
    this.byA = pull * this.betaByA;
    this.byB = pull * this.betaByB;
    this.byAA = (beta * (betaCurvature * beta + 2 * pull)) / (A * A);
    this.byAB = (betaCurvature * beta + pull) / (A * A);
    this.byBB = betaCurvature / (A * A);
    return this;
  }
}
