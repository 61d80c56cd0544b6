import { logNormalTail } from "../../../src/base/index.js";
import { findCrossing } from "../../numerics/crossing.js";
import { BAND, type ObservedAndExpected, type Scan } from "./scan.js";

// The asymptotic distributions of the test statistics, after Cowan, Cranmer, Gross and Vitells.

/** The root of the statistic of Asimov data, whose own minimum is zero. */
function separation(asimov: Scan, strength: number): number {
  return Math.sqrt(2 * Math.max(asimov.at(strength).value, 0));
}

function asimovScan(observed: Scan, strength: number): Scan {
  const { x, measurement } = observed.asimov(strength);
  return observed.of(measurement, x);
}

/** Tests of signal strengths against the background alone. */
export class Exclusion {
  readonly #observed: Scan;
  readonly #asimov: Scan;
  /** Whether the statistic is q̃, rather than q. */
  readonly #tilde: boolean;

  constructor(observed: Scan, tilde: boolean) {
    this.#observed = observed;
    this.#asimov = asimovScan(observed, 0);
    this.#tilde = tilde;
  }

  /** How many standard deviations the data lie below the background's median. */
  #deficit(strength: number, apart: number): number {
    const q = this.#observed.statistic(strength, "below");
    return q <= apart ** 2 || !this.#tilde ? Math.sqrt(q) - apart : (q - apart ** 2) / (2 * apart);
  }

  /** ln CLs for the outcome `sigmas` above the background's median, or without that, for the data. */
  #logCls(strength: number, apart: number, sigmas?: number): number {
    if (strength === 0 || apart === 0) return 0;
    const deficit = sigmas === undefined ? this.#deficit(strength, apart) : -sigmas;
    return logNormalTail(deficit + apart) - logNormalTail(deficit);
  }

  cls(strength: number): ObservedAndExpected {
    const apart = separation(this.#asimov, strength);
    const cls = (sigmas?: number): number => Math.exp(this.#logCls(strength, apart, sigmas));
    return { observed: cls(), expected: BAND.map(cls) };
  }

  /** The strengths at which CLs has fallen to `level`. */
  upperLimit(level: number): ObservedAndExpected {
    // On this scale CLs is nearly a straight line in the strength.
    const target = Math.sqrt(-Math.log(level));
    const solve = (guess: number, sigmas?: number): number => {
      const excess = (strength: number): number =>
        Math.sqrt(Math.max(-this.#logCls(strength, separation(this.#asimov, strength), sigmas), 0)) - target;
      return findCrossing(excess, -target, guess, Infinity, 1e-7);
    };
    const median = solve(1, 0);
    const near = (sigmas?: number): number => (Number.isFinite(median) ? solve(median, sigmas) : solve(1, sigmas));
    return { observed: near(), expected: BAND.map((sigmas) => (sigmas === 0 ? median : near(sigmas))) };
  }
}

/** The p-values of the background alone: for the data, and for the outcomes that a strength of 1 expects. */
export function discovery(observed: Scan): ObservedAndExpected {
  const apart = separation(asimovScan(observed, 1), 0);
  const tail = (z: number): number => (z === 0 ? 0.5 : Math.exp(logNormalTail(z)));
  return {
    observed: tail(Math.sqrt(observed.statistic(0, "above"))),
    expected: BAND.map((sigmas) => tail(apart - sigmas)),
  };
}
