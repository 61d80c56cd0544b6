import { intervalOf } from "../numerics/grid.js";
import type { Random } from "../numerics/variates.js";
import type { Mixture } from "./mixture.js";

/** The largest error in the cumulative probability. */
const TOLERANCE = 1e-9;
/** A probability too small for a uniform float64 to select. */
const NEGLIGIBLE = 1e-16;
const MAX_PIECES = 200_000;

/** Finite edges that span all the probability, doubling in width towards an open end. */
function outline({ ranges: [[low, high]] }: Mixture, mass: (from: number, to: number) => number): number[] {
  const origin = [low, high].find(Number.isFinite) ?? 0;
  const outwards = (end: number): number[] => {
    if (Number.isFinite(end)) return end === origin ? [] : [end];
    const edges: number[] = [];
    for (let step = Math.sign(end) * (1 + Math.abs(origin) * 1e-9); Math.abs(step) < 1e300; step *= 2) {
      edges.push(origin + step);
      if (!(mass(Math.min(origin + step, end), Math.max(origin + step, end)) > NEGLIGIBLE)) break;
    }
    return edges;
  };
  return [...outwards(low).reverse(), origin, ...outwards(high)];
}

/** Draws from any pdf by inverting its integral, tabulated in pieces so fine that the density is linear in each. */
export class Sampler {
  readonly #edges: number[];
  readonly #cumulative: number[] = [0];
  /** The tilt k of each piece, whose share of probability up to t in [0, 1] is t + k·t·(t − 1). */
  readonly #tilts: number[] = [];
  /** A place where the density is negative, if there is one. */
  negativeAt: number | undefined;

  constructor(mixture: Mixture) {
    const masses = (...edges: number[]): Float64Array =>
      mixture.amounts({ x: Float64Array.from(edges), binned: true }).map((mass) => mass / mixture.total.value);
    const pending = outline(mixture, (from, to) => masses(from, to)[0]).reverse();
    let low = pending[pending.length - 1];
    this.#edges = [low];
    pending.pop();
    while (pending.length > 0) {
      const high = pending[pending.length - 1];
      const quarter = (high - low) / 4;
      const [a, b, c, d] = masses(low, low + quarter, low + 2 * quarter, high - quarter, high);
      if (Math.min(a, b, c, d) < -TOLERANCE)
        this.negativeAt ??= low + quarter * (0.5 + [a, b, c, d].indexOf(Math.min(a, b, c, d)));
      const mass = a + b + c + d;
      const tilt = Math.min(Math.max(2 - (4 * (a + b)) / mass, -1), 1) || 0;
      const error = Math.abs(a - mass * (0.25 - (3 * tilt) / 16)) + Math.abs(d - mass * (0.25 + (3 * tilt) / 16));
      const divisible = quarter > 1e-15 * Math.abs(low) && quarter > 1e-300 && this.#edges.length < MAX_PIECES;
      if (mass > NEGLIGIBLE && error > Math.min(TOLERANCE, mass / 100) && divisible) {
        pending.push(low + 2 * quarter);
        continue;
      }
      this.#cumulative.push(this.#cumulative[this.#tilts.length] + (Math.max(mass, 0) || 0));
      this.#tilts.push(tilt);
      this.#edges.push(high);
      low = high;
      pending.pop();
    }
  }

  draw(random: Random): number {
    const cumulative = this.#cumulative;
    const target = random() * cumulative[cumulative.length - 1];
    const piece = intervalOf(cumulative, target);
    const share = (target - cumulative[piece]) / (cumulative[piece + 1] - cumulative[piece]);
    const tilt = this.#tilts[piece];
    const t = (2 * share) / (1 - tilt + Math.sqrt((1 - tilt) ** 2 + 4 * tilt * share)) || 0;
    return this.#edges[piece] + t * (this.#edges[piece + 1] - this.#edges[piece]);
  }
}
