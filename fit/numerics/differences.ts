/** The relative change of a function over one step, at which rounding and truncation both leave eight digits. */
const CHANGE = 2e-4;

/**
 * Central differences, for the functions that users write. Steps are sized by their effect on the function, since a
 * parameter's own size says nothing: a peak at 10⁹ may be 1 wide.
 */
export class Stencil {
  /** Where the function is needed: the centre, a pair of steps along each variable, and a pair along each diagonal. */
  readonly points: number[][];
  readonly #steps: number[];

  /** `probe` gives some typical values of the function. */
  constructor(centre: readonly number[], probe: (point: readonly number[]) => readonly number[]) {
    const here = probe(centre);
    const steps = centre.map((_, j) => sizeStep(centre, j, here, probe));
    const along = (...moved: number[]): number[][] =>
      [1, -1].map((sign) => centre.map((value, j) => (moved.includes(j) ? value + sign * steps[j] : value)));
    this.#steps = steps;
    this.points = [
      [...centre],
      ...centre.flatMap((_, i) => along(i)),
      ...centre.flatMap((_, i) => centre.slice(0, i).flatMap((_, j) => along(i, j))),
    ];
  }

  /** Turns the function's values at `points` into the terms of a jet. */
  differentiate(values: ArrayLike<number>, terms: Float64Array): void {
    const steps = this.#steps;
    const size = steps.length;
    terms[0] = values[0];
    for (let i = 0, at = 1 + size, pair = 1 + 2 * size; i < size; i++) {
      terms[1 + i] = (values[1 + 2 * i] - values[2 + 2 * i]) / (2 * steps[i]);
      const own = bend(values, 1 + 2 * i);
      for (let j = 0; j < i; j++, pair += 2) {
        terms[at++] = (bend(values, pair) - own - bend(values, 1 + 2 * j)) / (2 * steps[i] * steps[j]);
      }
      terms[at++] = own / (steps[i] * steps[i]);
    }
  }
}

function bend(values: ArrayLike<number>, pair: number): number {
  return values[pair] - values[0] + (values[pair + 1] - values[0]);
}

function sizeStep(
  centre: readonly number[],
  j: number,
  here: readonly number[],
  probe: (point: readonly number[]) => readonly number[],
): number {
  const total = here.reduce((sum, value) => sum + Math.abs(value), 0);
  const size = Math.abs(centre[j]);
  let step = CHANGE * (size || 1);
  for (let round = 0; round < 8 && total > 0; round++) {
    const [up, down] = [step, -step].map((offset) => probe(centre.with(j, centre[j] + offset)));
    const change = here.reduce((sum, value, k) => sum + Math.abs(up[k] - value) + Math.abs(down[k] - value), 0);
    const ratio = (2 * CHANGE * total) / change;
    if ((ratio > 0.25 && ratio < 4) || (change === 0 && round > 2)) break;
    step *= Math.min(Math.max(ratio || 0, 1e-3), 1e3);
  }
  // A step that the parameter can take exactly.
  return size + Math.max(step, 4 * Number.EPSILON * size) - size;
}
