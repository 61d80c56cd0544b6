import { Cholesky } from "./numerics/cholesky.js";
import { differentiate, type Problem, withinLimits } from "./objective.js";

/** Enough damping to get past a singular information matrix, and too little to slow a step. */
const LEAST_DAMPING = 1e-10;
const MOST_DAMPING = 1e30;

/** A point on its way downhill, with the quadratic model there. Steps are damped as Levenberg and Marquardt do. */
export class Descent {
  x: Float64Array;
  value: number;
  /** The parameters that are neither fixed nor pressed against a limit. */
  free: number[] = [];
  readonly cholesky: Cholesky;
  readonly #problem: Problem;
  readonly #gradient: Float64Array;
  readonly #hessian: Float64Array;
  /** The curvature along each parameter, in which damping is measured, so that units cancel. */
  readonly #scales: Float64Array;
  readonly #step: Float64Array;
  #exact: boolean = false;
  #damping: number = 0;

  constructor(problem: Problem, start: Float64Array) {
    const size = start.length;
    this.#problem = problem;
    this.x = withinLimits(problem, start);
    this.value = problem.objective.value(this.x);
    this.cholesky = new Cholesky(size);
    this.#gradient = new Float64Array(size);
    this.#hessian = new Float64Array(size * size);
    this.#scales = new Float64Array(size);
    this.#step = new Float64Array(size);
  }

  /** Builds the model here. Returns how far it says the minimum lies below, or NaN if it has no minimum. */
  survey(exact: boolean): number {
    const { objective, lower, upper } = this.#problem;
    const { x } = this;
    const gradient = this.#gradient;
    differentiate(objective, x, gradient, this.#hessian, exact);
    this.#exact = exact;
    this.free = [];
    for (let j = 0; j < x.length; j++) {
      this.#scales[j] = Math.abs(this.#hessian[j * x.length + j]) || 1;
      const held = (x[j] === lower[j] && gradient[j] > 0) || (x[j] === upper[j] && gradient[j] < 0);
      if (!held && lower[j] < upper[j]) this.free.push(j);
    }
    if (!this.#factorise(this.free, 0)) return Number.NaN;
    this.#step.set(gradient);
    this.cholesky.solve(this.#step);
    return this.free.reduce((sum, j) => sum + (gradient[j] * this.#step[j]) / 2, 0);
  }

  #factorise(indices: readonly number[], damping: number): boolean {
    return this.cholesky.factorise(this.#hessian, indices, damping || (this.#exact ? 0 : LEAST_DAMPING), this.#scales);
  }

  /** The slope of the model along parameter `j`, a share of the way along the step. */
  #slope(j: number, share: number): number {
    let sum = 0;
    for (const k of this.free) sum += this.#hessian[j * this.x.length + k] * this.#step[k];
    return this.#gradient[j] + share * sum;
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

  #moveIfBelow(trial: Float64Array, bound: number): boolean {
    const value = this.#problem.objective.value(trial);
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

  /** Takes one step downhill. Returns false if there is none. */
  advance(): boolean {
    const before = this.value;
    for (let growth = 4; this.#damping < MOST_DAMPING; growth *= 2) {
      const trial = this.#propose();
      const promised = -this.free.reduce((sum, j) => sum + this.#step[j] * this.#slope(j, 0.5), 0);
      // Near the minimum the derivatives are more precise than the value, so a full step may rise by its noise.
      const slack = this.#damping === 0 ? this.#noise : 0;
      if (trial !== undefined && promised >= 0 && this.#moveIfBelow(trial, before - 0.1 * promised + slack)) {
        const kept = (before - this.value) / promised;
        if (kept > 0.5) this.#damping = this.#damping > 1e-4 ? this.#damping / 10 : 0;
        // The model overstated the curvature: stride on while that pays.
        for (let stride = 1; kept > 1.5 && promised > this.#noise && stride < 1e6; stride *= 2) {
          if (!this.#moveIfBelow(this.#along(this.#step, stride), this.value)) break;
        }
        return true;
      }
      this.#damping = Math.max(this.#damping * growth, 1e-2);
    }
    this.#damping = 0;
    return false;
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
