import { addAcross, type Pattern } from "./pattern.js";
import type { VariedTemplate } from "./varied-template.js";

/** One template's part in a bin's error. */
export interface Member {
  readonly one: VariedTemplate;
  readonly error: number;
}

/** How much of its factor's Hessian, and of the outer product of its factor's gradient, each template is to add. */
export type Owed = Map<VariedTemplate, { bent: number; outer: number }>;

/** θ·σ in one bin, where σ adds the errors of some templates in quadrature, each times its template's present rate. */
export class BinShift {
  readonly index: number;
  readonly members: readonly Member[];
  #theta: number = 0;
  /** A single template's keeps the sign of its rate, so that it has no kink at zero. */
  #sigma: number = 0;

  constructor(index: number, members: readonly Member[]) {
    this.index = index;
    this.members = members;
  }

  /** Moves to new parameters after its templates have, and returns the shift. */
  update(x: Float64Array): number {
    const errors = this.members.map(({ one, error }) => one.rate.value * error);
    this.#theta = x[this.index];
    this.#sigma = errors.length === 1 ? errors[0] : Math.sqrt(errors.reduce((sum, error) => sum + error * error, 0));
    return this.#theta * this.#sigma;
  }

  /** The derivative of σ by a member's rate. */
  #slope({ one, error }: Member): number {
    if (this.members.length === 1) return error;
    return this.#sigma > 0 ? (one.rate.value * error * error) / this.#sigma : 0;
  }

  /** The part of the shift that falls to a member: its share of the variance. */
  share(member: Member): number {
    return this.#theta * member.one.rate.value * this.#slope(member);
  }

  #addErrorGradient(weight: number, gradient: Float64Array): void {
    for (const member of this.members) {
      const { slots, rate } = member.one;
      const scale = weight * this.#slope(member);
      for (let a = 0; a < slots.length; a++) gradient[slots[a]] += scale * rate.terms[1 + a];
    }
  }

  addGradient(gradient: Float64Array): void {
    gradient[this.index] += this.#sigma;
    this.#addErrorGradient(this.#theta, gradient);
  }

  /** Adds its Hessian times `weight`, but for what it leaves in `owed`. `dense` is all zeros, and is left so. */
  addCurvature(weight: number, pattern: Pattern, hessian: Float64Array, dense: Float64Array, owed: Owed): void {
    const size = dense.length;
    const bend = this.members.length > 1 && this.#sigma > 0 ? (weight * this.#theta) / this.#sigma : 0;
    this.#addErrorGradient(1, dense);
    const gradient = new Float64Array(pattern.indices.length);
    for (const [k, j] of pattern.indices.entries()) {
      [gradient[k], dense[j]] = [dense[j], 0];
      addAcross(hessian, size, this.index, j, weight * gradient[k]);
    }
    pattern.addOuter(hessian, size, -bend, gradient, 0);
    for (const member of this.members) {
      const { bent = 0, outer = 0 } = owed.get(member.one) ?? {};
      owed.set(member.one, {
        bent: bent + weight * this.#theta * this.#slope(member),
        outer: outer + bend * member.error ** 2,
      });
    }
  }
}
