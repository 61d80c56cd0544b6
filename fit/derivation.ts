import { XhistError } from "../core.js";
import { entriesOf, list, mustBe, show } from "../src/base/index.js";
import { mirror, sandwiched } from "./numerics/cholesky.js";
import { Stencil } from "./numerics/differences.js";
import { jetLength } from "./numerics/jet.js";
import { differentiate, type Following, type Objective } from "./objective.js";
import type { ParameterValues } from "./parameters.js";
import { readLate, readThrough } from "./reading.js";

/** Parameters as functions of others, by name. */
export type Derived = Readonly<Record<string, (params: ParameterValues) => number>>;

/** Parameters that follow others. They keep a place among the fit's parameters, where the minimiser holds them still. */
export class Derivation implements Following {
  /** All the parameters: the model's own, those that only the functions read, and the derived ones that it lacks. */
  readonly names: readonly string[];
  readonly indices: readonly number[];
  readonly #functions: ReadonlyMap<string, Derived[string]>;
  /** The positions of the parameters that the functions read, and that are not derived themselves. */
  readonly #read: readonly number[];

  /** `start` gives the value at which to try the functions, to see what they read. */
  constructor(derived: Derived, own: readonly string[], start: (name: string) => number) {
    this.#functions = new Map(entriesOf("derived", derived));
    for (const [name, given] of this.#functions) {
      if (typeof given !== "function") throw mustBe(`derived ${show(name)}`, "a function of the parameters", given);
    }
    const read = new Set<string>();
    this.#evaluate((name) => {
      read.add(name);
      return start(name);
    });
    this.names = [...new Set([...own, ...read, ...this.#functions.keys()])];
    this.indices = [...this.#functions.keys()].map((name) => this.names.indexOf(name));
    this.#read = [...read].map((name) => this.names.indexOf(name));
  }

  #evaluate(plain: (name: string) => number): number[] {
    const found = new Map<string, number>();
    const open: string[] = [];
    const lookUp = (name: string): number => {
      const derive = this.#functions.get(name);
      if (derive === undefined) return plain(name);
      if (open.includes(name)) {
        throw new XhistError(
          "INVALID_ARGUMENT",
          `derived ${show(name)} depends on itself, through ${list(open)}; define it by other parameters`,
        );
      }
      open.push(name);
      const value = found.get(name) ?? derive(readThrough(lookUp));
      if (typeof value !== "number") throw mustBe(`the result of derived ${show(name)}`, "a number", value);
      found.set(name, value);
      open.pop();
      return value;
    };
    return [...this.#functions.keys()].map(lookUp);
  }

  #call(values: readonly number[]): number[] {
    return this.#evaluate((name) => {
      const k = this.#read.indexOf(this.names.indexOf(name));
      if (k < 0) throw readLate("a derived parameter", name);
      return values[k];
    });
  }

  complete(x: Float64Array): Float64Array {
    const all = x.slice();
    for (const [d, value] of this.#call(this.#read.map((j) => x[j])).entries()) all[this.indices[d]] = value;
    return all;
  }

  /** The jet of each function in what the functions read, and the Jacobian of all the parameters. */
  #linearise(x: Float64Array): { jets: Float64Array[]; jacobian: Float64Array } {
    const centre = this.#read.map((j) => x[j]);
    const jacobian = new Float64Array(x.length ** 2);
    for (let j = 0; j < x.length; j++) jacobian[j * (x.length + 1)] = this.indices.includes(j) ? 0 : 1;
    const jets = this.indices.map((index, d) => {
      // A function that is near zero says nothing of how large a step should be, so the parameters do too.
      const stencil = new Stencil(centre, (point) => [this.#call(point)[d], ...point]);
      const terms = new Float64Array(jetLength(centre.length));
      stencil.differentiate(
        stencil.points.map((point) => this.#call(point)[d]),
        terms,
      );
      for (const [k, j] of this.#read.entries()) jacobian[index * x.length + j] = terms[1 + k];
      return terms;
    });
    return { jets, jacobian };
  }

  propagate(x: Float64Array, covariance: Float64Array): Float64Array {
    return sandwiched(this.#linearise(x).jacobian, covariance, x.length);
  }

  wrap(inner: Objective): Objective {
    const [read, size] = [this.#read, this.names.length];
    const [slopes, curvatures] = [new Float64Array(size), new Float64Array(size * size)];
    return {
      events: inner.events,
      value: (x) => inner.value(this.complete(x)),
      addDerivatives: (x, gradient, hessian, exact) => {
        const value = differentiate(inner, this.complete(x), slopes, curvatures, exact);
        const { jets, jacobian } = this.#linearise(x);
        const transposed = jacobian.map((_, k) => jacobian[(k % size) * size + Math.floor(k / size)]);
        const own = sandwiched(transposed, curvatures, size);
        for (const [d, terms] of exact ? jets.entries() : []) {
          for (let a = 0, at = 1 + read.length; a < read.length; a++) {
            for (let b = 0; b <= a; b++)
              own[Math.max(read[a], read[b]) * size + Math.min(read[a], read[b])] +=
                slopes[this.indices[d]] * terms[at++];
          }
        }
        for (const [k, element] of mirror(own, size).entries()) {
          hessian[k] += element;
          gradient[Math.floor(k / size)] += transposed[k] * slopes[k % size];
        }
        return value;
      },
    };
  }
}
