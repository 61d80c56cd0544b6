import { entriesOf, mustBe, show, unknownName } from "../../../src/base/index.js";
import { Stencil } from "../../numerics/differences.js";
import { Jet, jetLength } from "../../numerics/jet.js";
import { readLate, readThrough } from "../../reading.js";
import type { Scale } from "../inputs/options.js";

/** What multiplies each process: its strength, the result of the user's `scale`, or 1. */
export class Scaling {
  /** The parameters that factors depend on: the strengths, and whatever `scale` reads. */
  readonly parameters: readonly string[];
  readonly #processes: readonly string[];
  readonly #scale: Scale | undefined;
  readonly #read: readonly string[];
  readonly #scaled: readonly string[];
  /** The parameters of each process's factor, as positions in `parameters`. */
  readonly slots: readonly (readonly number[])[];

  /** `nominal` gives the value at which to try `scale`, to see what it reads and returns. */
  constructor(
    processes: readonly string[],
    signals: readonly string[],
    scale: Scale | undefined,
    nominal: (name: string) => number,
  ) {
    if (!Array.isArray(signals)) throw mustBe("signals", "an array of process names", signals);
    if (scale !== undefined && typeof scale !== "function")
      throw mustBe("scale", "a function of the parameters", scale);
    const read = new Set<string>();
    const spy = readThrough((name) => {
      read.add(name);
      return nominal(name);
    });
    const factors = entriesOf("the result of scale", scale === undefined ? {} : scale(spy));
    for (const [process, factor] of factors) {
      if (!processes.includes(process))
        throw unknownName("process in the result of scale:", process, "the model", processes);
      if (!Number.isFinite(factor))
        throw mustBe(`the factor that scale gives ${show(process)} at the start`, "a finite number", factor);
    }
    const stray = signals.findIndex((name) => !processes.includes(name) && !read.has(name));
    if (stray >= 0) throw unknownName("signal", signals[stray], "the model", processes);
    this.#processes = processes;
    this.#scale = scale;
    this.#read = [...read];
    this.#scaled = factors.map(([process]) => process);
    this.parameters = [
      ...new Set([...signals.filter((name) => read.has(name) || !this.#scaled.includes(name)), ...read]),
    ];
    this.slots = processes.map((process) => {
      const names = this.#scaled.includes(process) ? this.#read : signals.includes(process) ? [process] : [];
      return names.map((name) => this.parameters.indexOf(name));
    });
  }

  /** The factors of the processes that `scale` names, given the values of what it reads. */
  #call(values: readonly number[]): number[] {
    const params = new Proxy(Object.fromEntries(this.#read.map((name, k) => [name, values[k]])), {
      get(known: Record<string, number>, name: string | symbol): number | undefined {
        if (typeof name === "symbol") return undefined;
        if (Object.hasOwn(known, name)) return known[name];
        throw readLate("scale", name);
      },
    });
    const factors = this.#scale?.(params) ?? {};
    return this.#scaled.map((process) => factors[process]);
  }

  /** The factor of each process; if `derive`, as a jet in the parameters of its `slots`. */
  factors(x: Float64Array, derive: boolean): Jet[] {
    const centre = this.#read.map((name) => x[this.parameters.indexOf(name)]);
    const stencil = derive && this.#scale ? new Stencil(centre, (point) => this.#call(point)) : undefined;
    const results = (stencil?.points ?? [centre]).map((point) => this.#call(point));
    return this.#processes.map((process, p) => {
      const k = this.#scaled.indexOf(process);
      const slots = this.slots[p];
      if (k < 0) return Jet.of(derive ? slots.length : 0, slots.length > 0 ? x[slots[0]] : 1, 0);
      if (stencil === undefined) return Jet.of(0, results[0][k]);
      const terms = new Float64Array(jetLength(slots.length));
      stencil.differentiate(
        results.map((result) => result[k]),
        terms,
      );
      return new Jet(slots.length, [...terms]);
    });
  }
}
