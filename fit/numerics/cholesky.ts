import { dot } from "./rows.js";

/** A pivot below this share of its diagonal element is rounding noise. */
const SINGULAR = 1e-12;

/** L of L Lᵀ, for some rows and columns of a symmetric matrix. Every test in it is relative, so units do not matter. */
export class Cholesky {
  /** L, row by row, with `indices.length` columns. */
  readonly lower: Float64Array;
  /** The rows and columns of the matrix that were last factorised. */
  indices: readonly number[] = [];
  readonly #size: number;
  #failedAt: number = -1;
  #inverse: Float64Array | undefined;

  /** Room for matrices of `size` rows. */
  constructor(size: number) {
    this.#size = size;
    this.lower = new Float64Array(size * size);
  }

  /** Factorises with `damping` times `scales` added to the diagonal. Returns whether that is positive definite. */
  factorise(matrix: Float64Array, indices: readonly number[], damping: number = 0, scales?: Float64Array): boolean {
    const { lower } = this;
    const n = indices.length;
    this.indices = indices;
    this.#inverse = undefined;
    for (let i = 0; i < n; i++) {
      const source = indices[i] * this.#size;
      const row = i * n;
      for (let j = 0; j < i; j++) {
        lower[row + j] = (matrix[source + indices[j]] - dot(lower, lower, j, row, j * n)) / lower[j * n + j];
      }
      const diagonal = matrix[source + indices[i]] + (scales === undefined ? 0 : damping * scales[indices[i]]);
      const pivot = diagonal - dot(lower, lower, i, row, row);
      if (!(pivot > SINGULAR * diagonal && diagonal > 0)) {
        this.#failedAt = i;
        return false;
      }
      lower[row + i] = Math.sqrt(pivot);
    }
    return true;
  }

  /** The diagonal of L. */
  pivots(): number[] {
    return this.indices.map((_, i) => this.lower[i * this.indices.length + i]);
  }

  #backward(vector: Float64Array, count: number): void {
    const { lower, indices } = this;
    for (let i = count - 1; i >= 0; i--) {
      const row = i * indices.length;
      const value = vector[indices[i]] / lower[row + i];
      vector[indices[i]] = value;
      for (let k = 0; k < i; k++) vector[indices[k]] -= lower[row + k] * value;
    }
  }

  /** Multiplies the factorised elements of `vector` by the inverse, in place. */
  solve(vector: Float64Array): void {
    const { lower, indices } = this;
    for (let i = 0; i < indices.length; i++) {
      const row = i * indices.length;
      let sum = vector[indices[i]];
      for (let k = 0; k < i; k++) sum -= lower[row + k] * vector[indices[k]];
      vector[indices[i]] = sum / lower[row + i];
    }
    this.#backward(vector, indices.length);
  }

  /** The inverse, with zeros in the rows and columns that were left out. It must not be written to. */
  inverse(): Float64Array {
    if (this.#inverse !== undefined) return this.#inverse;
    const { lower, indices } = this;
    const [size, n] = [this.#size, indices.length];
    // Row j holds column j of L⁻¹, which is zero before the diagonal, so that every sum runs along rows.
    const columns = new Float64Array(n * n);
    const inverse = new Float64Array(size * size);
    for (let j = 0; j < n; j++) {
      for (let i = j; i < n; i++) {
        columns[j * n + i] = ((i === j ? 1 : 0) - dot(lower, columns, i - j, i * n + j, j * n + j)) / lower[i * n + i];
      }
      for (let k = 0; k <= j; k++) {
        const element = dot(columns, columns, n - j, j * n + j, k * n + j);
        inverse[indices[j] * size + indices[k]] = element;
        inverse[indices[k] * size + indices[j]] = element;
      }
    }
    this.#inverse = inverse;
    return inverse;
  }

  /** After a failure: a direction in which the matrix does not curve upwards. */
  flatDirection(): Float64Array {
    const { lower, indices } = this;
    const at = this.#failedAt;
    const direction = new Float64Array(this.#size);
    for (let k = 0; k < at; k++) direction[indices[k]] = -lower[at * indices.length + k];
    this.#backward(direction, at);
    direction[indices[at]] = 1;
    return direction;
  }
}

/** Copies the lower triangle of a square matrix onto the upper one. */
export function mirror(matrix: Float64Array, size: number): Float64Array {
  for (let i = 0; i < size; i++) for (let j = 0; j < i; j++) matrix[j * size + i] = matrix[i * size + j];
  return matrix;
}

/** A M Aᵀ, for a symmetric M. */
export function sandwiched(outer: Float64Array, matrix: Float64Array, size: number): Float64Array {
  const timesRows = (left: Float64Array, right: Float64Array): Float64Array =>
    left.map((_, k) => dot(left, right, size, k - (k % size), (k % size) * size));
  return mirror(timesRows(timesRows(outer, matrix), outer), size);
}

/** vᵀ M⁻¹ v over some rows and columns of M, as a function of v; NaN unless those are positive definite. */
export function inverseFormOf(
  matrix: Float64Array,
  size: number,
  indices: readonly number[],
): (vector: Float64Array) => number {
  const block = Float64Array.from(indices.flatMap((i) => indices.map((j) => matrix[i * size + j])));
  const cholesky = new Cholesky(indices.length);
  if (!cholesky.factorise(block, [...indices.keys()])) return () => Number.NaN;
  return (vector) => {
    const solved = Float64Array.from(indices, (i) => vector[i]);
    cholesky.solve(solved);
    return indices.reduce((sum, i, k) => sum + vector[i] * solved[k], 0);
  };
}
