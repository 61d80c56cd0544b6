import { Jet, jetLength } from "../../numerics/jet.js";
import type { Response } from "../inputs/effects.js";

/** A response to the parameter at `index`. */
export interface IndexedRate {
  readonly index: number;
  readonly response: Response;
}

/** What multiplies all the bins of a template: the factor of its process, times its rates. */
export class Factor {
  /** The parameters of its jet. Those of the process's factor come first. */
  readonly slots: readonly number[];
  readonly #given: readonly number[];
  /** The responses to each of those. */
  readonly #responses: readonly (readonly Response[])[];

  /** `further` are parameters to make room for, on which it does not depend itself. */
  constructor(given: readonly number[], rates: readonly IndexedRate[], further: readonly number[]) {
    const responses = new Map([...given, ...further].map((index): [number, Response[]] => [index, []]));
    for (const { index, response } of rates) responses.set(index, [...(responses.get(index) ?? []), response]);
    this.slots = [...responses.keys()];
    this.#given = [...given.keys()];
    this.#responses = rates.length + further.length > 0 ? [...responses.values()] : [];
  }

  /** The product of the rates. Each term leaves some factors out rather than divide by them, since they may be zero. */
  #rates(x: Float64Array, derive: boolean, rounding: number): Jet {
    const own = this.#responses.map((responses, a) =>
      responses
        .map((response) => response(x[this.slots[a]], rounding))
        .reduce(
          (f, g) => [f[0] * g[0], f[1] * g[0] + f[0] * g[1], f[2] * g[0] + 2 * f[1] * g[1] + f[0] * g[2]],
          [1, 0, 0],
        ),
    );
    const before = [1];
    for (const [a, [value]] of own.entries()) before.push(before[a] * value);
    const size = derive ? own.length : 0;
    const terms = new Array<number>(jetLength(size)).fill(0);
    terms[0] = before[own.length];
    for (let a = size - 1, after = 1; a >= 0; after *= own[a--][0]) {
      const row = 1 + size + (a * (a + 1)) / 2;
      terms[1 + a] = before[a] * own[a][1] * after;
      terms[row + a] = before[a] * own[a][2] * after;
      for (let b = a - 1, rest = own[a][1] * after; b >= 0; rest *= own[b--][0])
        terms[row + b] = before[b] * own[b][1] * rest;
    }
    return new Jet(size, terms);
  }

  /** Its value; if `derive`, as a jet in `slots`. `given` is the factor of the process. */
  at(x: Float64Array, given: Jet, derive: boolean, rounding: number): Jet {
    if (this.#responses.length === 0) return given;
    const rates = this.#rates(x, derive, rounding);
    if (given.size > 0) return rates.mul(Jet.embed(given.terms, this.#given, rates.size));
    return given.value === 1 ? rates : rates.linear(given.value);
  }
}
