const BATCH = 4;

/** Adds `amount` at (i, j) and at (j, i) of a symmetric matrix, of which the lower triangle is kept. */
export function addAcross(matrix: Float64Array, size: number, i: number, j: number, amount: number): void {
  matrix[Math.max(i, j) * size + Math.min(i, j)] += i === j ? 2 * amount : amount;
}

/**
 * A rising list of parameters that some bins depend on. Its outer products are added to a Hessian four at a time,
 * which quarters the passes over that matrix.
 */
export class Pattern {
  readonly indices: Int32Array;
  #vectors: Float64Array | undefined;
  readonly #weights: number[] = [0.5, 0.5, 0.5, 0.5];
  #waiting: number = 0;

  constructor(indices: Int32Array) {
    this.indices = indices;
  }

  /** Adds `weight`·v·vᵀ to the lower triangle of a matrix, by the next `flush`. v starts at `start` in `source`. */
  addOuter(matrix: Float64Array, size: number, weight: number, source: Float64Array, start: number): void {
    const n = this.indices.length;
    if (weight === 0 || n === 0) return;
    this.#vectors ??= new Float64Array(BATCH * n);
    const vectors = this.#vectors;
    for (let i = 0, at = this.#waiting; i < n; i++, at += BATCH) vectors[at] = source[start + i];
    this.#weights[this.#waiting++] = weight;
    if (this.#waiting === BATCH) this.flush(matrix, size);
  }

  flush(matrix: Float64Array, size: number): void {
    const { indices } = this;
    const vectors = this.#vectors;
    if (this.#waiting === 0 || vectors === undefined) return;
    for (let unused = this.#waiting; unused < BATCH; unused++) {
      for (let at = unused; at < vectors.length; at += BATCH) vectors[at] = 0;
      this.#weights[unused] = 0;
    }
    const [w0, w1, w2, w3] = this.#weights;
    // Two rows at a time share each load of the vectors.
    for (let i = indices.length - 1; i >= 0; i -= 2) {
      const [near, far] = [BATCH * i, BATCH * Math.max(i - 1, 0)];
      const a0 = w0 * vectors[near];
      const a1 = w1 * vectors[near + 1];
      const a2 = w2 * vectors[near + 2];
      const a3 = w3 * vectors[near + 3];
      const b0 = w0 * vectors[far];
      const b1 = w1 * vectors[far + 1];
      const b2 = w2 * vectors[far + 2];
      const b3 = w3 * vectors[far + 3];
      const rowA = (indices[i] * size) | 0;
      const rowB = (indices[far / BATCH] * size) | 0;
      for (let j = 0, at = 0; j < i; j++, at += BATCH) {
        const column = indices[j];
        const v0 = vectors[at];
        const v1 = vectors[at + 1];
        const v2 = vectors[at + 2];
        const v3 = vectors[at + 3];
        matrix[rowA + column] += a0 * v0 + a1 * v1 + (a2 * v2 + a3 * v3);
        matrix[rowB + column] += b0 * v0 + b1 * v1 + (b2 * v2 + b3 * v3);
      }
      matrix[rowA + indices[i]] +=
        a0 * vectors[near] + a1 * vectors[near + 1] + a2 * vectors[near + 2] + a3 * vectors[near + 3];
    }
    this.#waiting = 0;
  }
}

/** Gives equal lists of parameters the same Pattern, so that their outer products can be batched. */
export class Patterns {
  readonly all: Pattern[] = [];
  readonly #byHash: Map<number, Pattern[]> = new Map();

  /** The pattern of the first `count` of `indices`. */
  of(indices: Int32Array, count: number): Pattern {
    let hash = count;
    for (let i = 0; i < count; i++) hash = (Math.imul(hash, 0x01000193) + indices[i]) | 0;
    const bucket = this.#byHash.get(hash) ?? [];
    search: for (const pattern of bucket) {
      if (pattern.indices.length !== count) continue;
      for (let i = 0; i < count; i++) if (pattern.indices[i] !== indices[i]) continue search;
      return pattern;
    }
    const pattern = new Pattern(indices.slice(0, count));
    this.#byHash.set(hash, [...bucket, pattern]);
    this.all.push(pattern);
    return pattern;
  }
}
