/** How many numbers hold a value with its first and second derivatives in `size` variables. */
export function jetLength(size: number): number {
  return ((size + 1) * (size + 2)) / 2;
}

const ZEROS: number[][] = [];

/** Copying is the fastest way to make an array, and one that has held a fraction never changes its storage. */
function zeros(size: number): number[] {
  ZEROS[size] ??= Array.from({ length: jetLength(size) }, () => 0.5).fill(0);
  return ZEROS[size].slice();
}

/** A number that carries its exact first and second derivatives through arithmetic. */
export class Jet {
  /** The number of variables. */
  readonly size: number;
  /** The value, the gradient, and then the lower triangle of the Hessian, row by row. */
  readonly terms: readonly number[];

  constructor(size: number, terms: readonly number[]) {
    this.size = size;
    this.terms = terms;
  }

  /** The variable at `index`, or a constant if that is not one of the variables. */
  static of(size: number, value: number, index: number = -1): Jet {
    const terms = zeros(size);
    terms[0] = value;
    if (index >= 0 && index < size) terms[1 + index] = 1;
    return new Jet(size, terms);
  }

  /** A jet in other variables: its k-th is at `slots[k]` among `size` new ones, or is a constant if that is -1. */
  static embed(source: ArrayLike<number>, slots: readonly number[], size: number): Jet {
    const terms = zeros(size);
    terms[0] = source[0];
    for (let a = 0, at = 1 + slots.length; a < slots.length && size > 0; a++) {
      if (slots[a] >= 0) terms[1 + slots[a]] += source[1 + a];
      for (let b = 0; b <= a; b++, at++) {
        const i = Math.max(slots[a], slots[b]);
        const j = Math.min(slots[a], slots[b]);
        if (j >= 0) terms[1 + size + (i * (i + 1)) / 2 + j] += (i === j && a !== b ? 2 : 1) * source[at];
      }
    }
    return new Jet(size, terms);
  }

  get value(): number {
    return this.terms[0];
  }

  /** This plus `factor` times `other`. */
  add(other: Jet, factor: number = 1): Jet {
    const terms = this.terms.slice();
    for (let k = 0; k < terms.length; k++) terms[k] += factor * other.terms[k];
    return new Jet(this.size, terms);
  }

  /** `factor` times this, plus `offset`. */
  linear(factor: number, offset: number = 0): Jet {
    return this.apply(factor * this.value + offset, factor, 0);
  }

  mul(other: Jet): Jet {
    const { size, terms: a } = this;
    const b = other.terms;
    const terms = a.slice();
    terms[0] = a[0] * b[0];
    for (let i = 1, at = 1 + size; i <= size; i++) {
      terms[i] = a[i] * b[0] + a[0] * b[i];
      for (let j = 1; j <= i; j++, at++) terms[at] = a[at] * b[0] + a[0] * b[at] + a[i] * b[j] + a[j] * b[i];
    }
    return new Jet(size, terms);
  }

  div(other: Jet): Jet {
    const inverse = 1 / other.value;
    return this.mul(other.apply(inverse, -inverse * inverse, 2 * inverse * inverse * inverse));
  }

  exp(): Jet {
    const value = Math.exp(this.value);
    return this.apply(value, value, value);
  }

  /** The logarithm of `offset` (0 or 1) plus this. */
  log(offset: 0 | 1 = 0): Jet {
    const inverse = 1 / (offset + this.value);
    return this.apply(offset === 1 ? Math.log1p(this.value) : Math.log(this.value), inverse, -inverse * inverse);
  }

  /** The chain rule, for a function that has this value, slope and curvature here. */
  apply(value: number, slope: number, curvature: number): Jet {
    const { size, terms: a } = this;
    const terms = a.slice();
    terms[0] = value;
    for (let i = 1, at = 1 + size; i <= size; i++) {
      terms[i] = slope * a[i];
      for (let j = 1; j <= i; j++, at++) terms[at] = slope * a[at] + curvature * a[i] * a[j];
    }
    return new Jet(size, terms);
  }
}
