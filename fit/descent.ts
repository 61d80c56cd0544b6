import { Cholesky } from "./numerics/cholesky.js";
import { differentiate, type Objective, type Problem, withinLimits } from "./objective.js";

/** Enough damping to get past a singular information matrix, and too little to slow a step. */
const LEAST_DAMPING = 1e-10;
const MOST_DAMPING = 1e30;

/** The derivatives at one point. */
class Quadratic {
  readonly gradient: Float64Array;
  readonly hessian: Float64Array;
  at: Float64Array | undefined;
  exact: boolean = false;

  constructor(size: number) {
    this.gradient = new Float64Array(size);
    this.hessian = new Float64Array(size * size);
  }

  /** Takes the derivatives at `x`, and returns the value there. */
  expand(objective: Objective, x: Float64Array, exact: boolean): number {
    this.at = x;
    this.exact = exact;
    return differentiate(objective, x, this.gradient, this.hessian, exact);
  }
}

/** A bold descent takes Newton's whole step where that pays. A creeping one follows the slope, so as to stay in its valley. */
export type Pace = "bold" | "creeping";

/** A point on its way downhill, with the quadratic model there. Steps are damped as Levenberg and Marquardt do. */
export class Descent {
  x: Float64Array;
  value: number;
  /** The parameters that are neither fixed nor pressed against a limit. */
  free: number[] = [];
  readonly cholesky: Cholesky;
  readonly #problem: Problem;
  #model: Quadratic;
  /** An undamped step is nearly always taken, so its derivatives are computed along with its value. */
  #ahead: Quadratic;
  /** The curvature along each parameter, in which damping is measured, so that units cancel. */
  readonly #scales: Float64Array;
  readonly #step: Float64Array;
  readonly #bold: boolean;
  #damping: number;
  #factorised: readonly number[] | undefined;

  constructor(problem: Problem, start: Float64Array, pace: Pace) {
    const size = start.length;
    this.#problem = problem;
    this.#bold = pace === "bold";
    this.#damping = this.#bold ? 0 : 16;
    this.x = withinLimits(problem, start);
    this.#model = new Quadratic(size);
    this.#ahead = new Quadratic(size);
    this.value = this.#ahead.expand(problem.objective, this.x, false);
    this.cholesky = new Cholesky(size);
    this.#scales = new Float64Array(size);
    this.#step = new Float64Array(size);
  }

  /** Builds the model here. Returns how far it says the minimum lies below, or NaN if it has no minimum. */
  survey(exact: boolean): number {
    const { objective, lower, upper } = this.#problem;
    const { x } = this;
    if (this.#ahead.at === x && this.#ahead.exact === exact) [this.#model, this.#ahead] = [this.#ahead, this.#model];
    else this.#model.expand(objective, x, exact);
    const { gradient, hessian } = this.#model;
    this.free = [];
    for (let j = 0; j < x.length; j++) {
      this.#scales[j] = Math.abs(hessian[j * x.length + j]) || 1;
      const held = (x[j] === lower[j] && gradient[j] > 0) || (x[j] === upper[j] && gradient[j] < 0);
      if (!held && lower[j] < upper[j]) this.free.push(j);
    }
    if (!this.#factorise(this.free, 0)) return Number.NaN;
    this.#step.set(gradient);
    this.cholesky.solve(this.#step);
    return this.free.reduce((sum, j) => sum + (gradient[j] * this.#step[j]) / 2, 0);
  }

  #factorise(indices: readonly number[], damping: number): boolean {
    // An undamped step needs the factors that the survey has just made.
    if (damping === 0 && indices === this.#factorised) return true;
    const positive = this.cholesky.factorise(
      this.#model.hessian,
      indices,
      damping || (this.#model.exact ? 0 : LEAST_DAMPING),
      this.#scales,
    );
    this.#factorised = positive && damping === 0 ? indices : undefined;
    return positive;
  }

  /** The slope of the model along parameter `j`, a share of the way along the step. */
  #slope(j: number, share: number): number {
    let sum = 0;
    for (const k of this.free) sum += this.#model.hessian[j * this.x.length + k] * this.#step[k];
    return this.#model.gradient[j] + share * sum;
  }

  /** The damped minimum of the model. A parameter that would pass a limit stops there, and the others adjust. */
  #propose(): Float64Array | undefined {
    const { lower, upper } = this.#problem;
    const step = this.#step.fill(0);
    const trial = this.x.slice();
    for (let moving = this.free, round = 0; moving.length > 0 && round < 8; round++) {
      if (!this.#factorise(moving, this.#damping)) return undefined;
      for (const j of moving) step[j] = 0;
      for (const j of moving) trial[j] = -this.#slope(j, 1);
      this.cholesky.solve(trial);
      for (const j of moving) {
        trial[j] = Math.min(Math.max(this.x[j] + trial[j], lower[j]), upper[j]);
        step[j] = trial[j] - this.x[j];
      }
      const inside = moving.filter((j) => trial[j] > lower[j] && trial[j] < upper[j]);
      if (inside.length === moving.length) break;
      moving = inside;
    }
    return trial;
  }

  #moveIfBelow(trial: Float64Array, bound: number, exact?: boolean): boolean {
    const { objective } = this.#problem;
    const value = exact === undefined ? objective.value(trial) : this.#ahead.expand(objective, trial, exact);
    if (!(value < bound && value > -Infinity)) return false;
    this.x = trial;
    this.value = value;
    return true;
  }

  #along(direction: Float64Array, distance: number): Float64Array {
    return withinLimits(
      this.#problem,
      this.x.map((value, j) => value + distance * direction[j]),
    );
  }

  get #noise(): number {
    return 1e-12 + 1e-14 * (Math.abs(this.value) + this.#problem.objective.events);
  }

  /** Takes one step downhill. Returns false if there is none. `exact` is what the next survey will ask for. */
  advance(exact: boolean): boolean {
    const before = this.value;
    for (let growth = 4; this.#damping < MOST_DAMPING; growth *= 2) {
      const trial = this.#propose();
      const promised = -this.free.reduce((sum, j) => sum + this.#step[j] * this.#slope(j, 0.5), 0);
      // Near the minimum the derivatives are more precise than the value, so a full step may rise by its noise.
      const undamped = this.#damping === 0;
      const bound = before - 0.1 * promised + (undamped ? this.#noise : 0);
      if (trial !== undefined && promised >= 0 && this.#moveIfBelow(trial, bound, undamped ? exact : undefined)) {
        const kept = (before - this.value) / promised;
        if (kept > 0.5)
          this.#damping = this.#damping > 1e-4 ? this.#damping / (this.#bold || this.#damping < 0.1 ? 10 : 2) : 0;
        // The model overstated the curvature: stride on while that pays.
        for (let stride = 1; this.#bold && kept > 1.5 && promised > this.#noise && stride < 1e6; stride *= 2) {
          if (!this.#moveIfBelow(this.#along(this.#step, stride), this.value)) break;
        }
        return true;
      }
      this.#damping = Math.max(this.#damping * growth, 1e-2);
    }
    this.#damping = 0;
    return false;
  }

  /** Straight after a survey very near the minimum: goes the rest of the way, which is too short to check. */
  finish(height: number): void {
    const trial = this.#along(this.#step, -1);
    if (this.free.some((j) => trial[j] === this.#problem.lower[j] || trial[j] === this.#problem.upper[j])) return;
    this.x = trial;
    this.value -= height;
  }

  /** Each parameter's part in a direction, in units of its own standard error. */
  shares(direction: Float64Array): Float64Array {
    return direction.map((value, j) => Math.abs(value) * Math.sqrt(this.#scales[j]));
  }

  /** Leaves a saddle point along `direction`, either way. Returns false if neither leads down. */
  escape(direction: Float64Array): boolean {
    const unit = 1 / Math.max(...this.shares(direction));
    return [1, -1, 0.1, -0.1, 0.01, -0.01].some((distance) =>
      this.#moveIfBelow(this.#along(direction, distance * unit), this.value - 1e-6 - this.#noise),
    );
  }
}
