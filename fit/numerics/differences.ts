/** The relative change of a function over one step, at which rounding and truncation both leave eight digits. */
const CHANGE = 2e-4;

type Probe = (point: readonly number[]) => readonly number[];

/** The step along one variable, and the side to keep to if the function is undefined on the other. */
interface Step {
  readonly size: number;
  readonly side: -1 | 0 | 1;
}

/**
 * Central differences, for the functions that users write. Steps are sized by their effect on the function, since a
 * parameter's own size says nothing: a peak at 10⁹ may be 1 wide. At the edge of the function's domain, as for √x at 0,
 * they are taken one step inside it.
 */
export class Stencil {
  /** Where the function is needed: the centre, then a pair of steps along each variable and along each diagonal. */
  readonly points: number[][];
  readonly #steps: readonly Step[];
  /** The position among `points` of the one that the steps start from. */
  readonly #origin: number;

  /** `probe` gives some typical values of the function. */
  constructor(centre: readonly number[], probe: Probe) {
    const here = probe(centre);
    const steps = centre.map((_, j) => sizeStep(centre, j, here, probe));
    const at = (moves: (j: number) => number): number[] =>
      centre.map((value, j) => value + (steps[j].side + moves(j)) * steps[j].size);
    const along = (...moved: number[]): number[][] => [1, -1].map((sign) => at((j) => (moved.includes(j) ? sign : 0)));
    this.#steps = steps;
    this.points = [
      [...centre],
      ...centre.flatMap((_, i) => along(i)),
      ...centre.flatMap((_, i) => centre.slice(0, i).flatMap((_, j) => along(i, j))),
    ];
    this.#origin = steps.some(({ side }) => side !== 0) ? this.points.push(at(() => 0)) - 1 : 0;
  }

  /** Turns the function's values at `points` into the terms of a jet. */
  differentiate(values: ArrayLike<number>, terms: Float64Array): void {
    const steps = this.#steps;
    const count = steps.length;
    const middle = values[this.#origin];
    terms[0] = values[0];
    for (let i = 0, at = 1 + count, pair = 1 + 2 * count; i < count; i++) {
      const { size, side } = steps[i];
      const own = bend(values, 1 + 2 * i, middle);
      terms[1 + i] = ((values[1 + 2 * i] - values[2 + 2 * i]) / 2 - side * own) / size;
      for (let j = 0; j < i; j++, pair += 2) {
        const mixed = (bend(values, pair, middle) - own - bend(values, 1 + 2 * j, middle)) / 2;
        terms[at++] = mixed / (size * steps[j].size);
        if (this.#origin === 0) continue;
        terms[1 + i] -= (steps[j].side * mixed) / size;
        terms[1 + j] -= (side * mixed) / steps[j].size;
      }
      terms[at++] = own / (size * size);
    }
  }
}

function bend(values: ArrayLike<number>, pair: number, middle: number): number {
  return values[pair] - middle + (values[pair + 1] - middle);
}

function sizeStep(centre: readonly number[], j: number, here: readonly number[], probe: Probe): Step {
  const total = here.reduce((sum, value) => sum + Math.abs(value), 0);
  const own = Math.abs(centre[j]);
  let step = CHANGE * (own || 1);
  let side: Step["side"] = 0;
  for (let round = 0; round < 8 && (total > 0 || round === 0); round++) {
    const [up, down] = [step, -step].map((offset) =>
      probe(centre.with(j, centre[j] + offset)).reduce((sum, value, k) => sum + Math.abs(value - here[k]), 0),
    );
    side = Number.isFinite(up) === Number.isFinite(down) ? 0 : Number.isFinite(up) ? 1 : -1;
    const change = side === 0 ? up + down : 2 * (side > 0 ? up : down);
    const ratio = (2 * CHANGE * total) / change;
    if (total === 0 || (ratio > 0.25 && ratio < 4) || (change === 0 && round > 2) || round === 7) break;
    step *= Math.min(Math.max(ratio || 0, 1e-3), 1e3);
  }
  // A step that the parameter can take exactly.
  return { size: own + Math.max(step, 4 * Number.EPSILON * own) - own, side };
}
