import { XhistError } from "../../core.js";
import { show } from "../../src/base/index.js";
import { evenlySpaced } from "../numerics/grid.js";
import { Jet, jetLength } from "../numerics/jet.js";
import { describeValues } from "../parameters.js";
import { BLOCK, type Block, type Curve, type Range, type Setting, type Shape } from "./shape.js";

/** A parameter's name, or a fixed number. */
export type Argument = string | number;

/** A yield or a fraction: the sum of some arguments, or if `rest`, what that leaves of 1. */
export interface Factor {
  readonly args: readonly Argument[];
  readonly rest: boolean;
}

/** One shape of a pdf, and the factors by which it is multiplied once it is normalized. */
export interface Term {
  readonly shape: Shape;
  readonly args: readonly Argument[];
  readonly factors: readonly Factor[];
  /** The name of the outermost component that it belongs to. */
  readonly component: string;
}

/** A pdf flattened into a sum of shapes. */
export interface Formula {
  readonly terms: readonly Term[];
  readonly parameters: readonly string[];
  readonly extended: boolean;
}

/** Points, or if `binned`, the edges of adjoining bins. */
export interface Cells {
  readonly x: Float64Array;
  readonly binned: boolean;
}

/** A term at some values of the parameters. */
export class Part {
  readonly term: Term;
  readonly block: Block;
  /** The position of each argument among the parameters, or -1. */
  readonly slots: readonly number[];
  readonly support: Range;
  /** What multiplies the block, beside exp(−`logNorm`), to give this term's share of the pdf. */
  coefficient: Jet = Jet.of(0, Number.NaN);
  logNorm: number = Number.NaN;
  #curve: Curve | undefined;
  readonly #terms: Float64Array;
  readonly #x: Float64Array = new Float64Array(BLOCK + 1);

  constructor(term: Term, parameters: readonly string[], range: Range) {
    const [low, high] = term.shape.support?.(range) ?? range;
    const rows = Array.from({ length: jetLength(term.args.length) }, () => new Float64Array(BLOCK));
    this.term = term;
    this.#terms = new Float64Array(rows.length);
    this.block = { logScale: new Float64Array(BLOCK), rows };
    this.slots = term.args.map((arg) => (typeof arg === "string" ? parameters.indexOf(arg) : -1));
    this.support = [Math.max(low, range[0]), Math.min(high, range[1])];
    if (this.support[0] < this.support[1]) return;
    throw new XhistError(
      "OUT_OF_RANGE",
      `pdf.${term.shape.kind} is zero throughout the range ${show(range)}; change the range`,
    );
  }

  /** Takes new arguments and normalizes to `weight`. Returns false if the shape has no such integral. */
  bind(args: readonly number[], weight: Jet, marks: Setting["marks"]): boolean {
    const { shape } = this.term;
    if (!shape.positive.every((k) => args[k] > 0)) return false;
    this.#curve = shape.curve(args, { range: this.support, derive: weight.size > 0, marks });
    const norm = this.integral(this.support, weight.size);
    // Dividing by a jet cubes its value, so an extreme one is moved into the scale.
    const scale = norm.value < 1e-50 || norm.value > 1e50 ? norm.value : 1;
    this.logNorm = this.block.logScale[0] + Math.log(scale);
    this.coefficient = weight.div(scale === 1 ? norm : norm.linear(1 / scale));
    return norm.value > 0 && norm.value < Infinity && Number.isFinite(this.logNorm);
  }

  /** One integral, as a jet in `size` parameters. Its scale is left at the start of the block. */
  integral(span: Range, size: number): Jet {
    const { rows } = this.block;
    this.#x[0] = span[0];
    this.#x[1] = span[1];
    this.fill({ x: this.#x, binned: true }, 0, 1);
    for (let row = 0; row < rows.length; row++) this.#terms[row] = rows[row][0];
    return Jet.embed(this.#terms, this.slots, size);
  }

  #clear(i: number): void {
    this.block.logScale[i] = -Infinity;
    for (const row of this.block.rows) row[i] = 0;
  }

  /** Fills the block for `count` cells from `start` on. */
  fill({ x, binned }: Cells, start: number, count: number): void {
    const [low, high] = this.support;
    const inside = this.#x;
    let clipped = false;
    for (let i = 0, end = binned ? count + 1 : count; i < end; i++) {
      const place = x[start + i];
      inside[i] = place;
      if (!(place < low || place > high)) continue;
      inside[i] = place < low ? low : high;
      clipped = true;
    }
    if (binned) this.#curve?.integrals(inside, count, this.block);
    else this.#curve?.density(inside, count, this.block);
    for (let i = 0; i < count && (binned || clipped); i++) {
      if (binned ? inside[i] === inside[i + 1] : inside[i] !== x[start + i]) this.#clear(i);
    }
  }
}

/** A pdf over a range, with room to evaluate it. */
export class Mixture {
  readonly formula: Formula;
  readonly range: Range;
  readonly parts: readonly Part[];
  /** The integral over the range: the sum of the yields, or 1. */
  total: Jet = Jet.of(0, Number.NaN);

  constructor(formula: Formula, range: Range) {
    this.formula = formula;
    this.range = range;
    this.parts = formula.terms.map((term) => new Part(term, formula.parameters, range));
  }

  /** Takes a value for each parameter. Returns false if the pdf cannot be normalized with those. */
  bind(values: readonly number[], derive: boolean, marks: Setting["marks"] = () => undefined): boolean {
    const { parameters } = this.formula;
    const size = derive ? parameters.length : 0;
    const jetOf = (arg: Argument): Jet => {
      const index = typeof arg === "string" ? parameters.indexOf(arg) : -1;
      return Jet.of(size, typeof arg === "string" ? values[index] : arg, index);
    };
    this.total = Jet.of(size, 0);
    return this.parts.every((part) => {
      let weight = Jet.of(size, 1);
      for (const { args, rest } of part.term.factors) {
        weight = weight.mul(
          args.reduce((sum: Jet, arg) => sum.add(jetOf(arg), rest ? -1 : 1), Jet.of(size, rest ? 1 : 0)),
        );
      }
      this.total = this.total.add(weight);
      const args = part.term.args.map((arg, k) => (typeof arg === "string" ? values[part.slots[k]] : arg));
      return part.bind(args, weight, marks);
    });
  }

  /** Makes `total` the integral over a part of the range. A pdf without yields is normalized to 1 there instead. */
  narrowTo(span: Range): void {
    const { size } = this.total;
    const within = this.parts.reduce(
      (sum, part) =>
        sum.add(part.coefficient.mul(part.integral(span, size)), Math.exp(part.block.logScale[0] - part.logNorm)),
      Jet.of(size, 0),
    );
    if (this.formula.extended) this.total = within;
    else for (const part of this.parts) part.coefficient = part.coefficient.div(within);
  }

  /** The density at each point or the integral over each bin, of the whole pdf or of one component. */
  amounts(cells: Cells, component?: string): Float64Array {
    const amounts = new Float64Array(cells.x.length - (cells.binned ? 1 : 0));
    for (const part of this.parts) {
      if (component !== undefined && part.term.component !== component) continue;
      const { logScale, rows } = part.block;
      for (let start = 0; start < amounts.length; start += BLOCK) {
        const count = Math.min(BLOCK, amounts.length - start);
        part.fill(cells, start, count);
        for (let i = 0; i < count; i++) {
          amounts[start + i] += part.coefficient.value * rows[0][i] * Math.exp(logScale[i] - part.logNorm);
        }
      }
    }
    return amounts;
  }

  /** Whether the density could be negative anywhere. */
  get signed(): boolean {
    return this.parts.some(({ term, coefficient }) => term.shape.signed || coefficient.value < 0);
  }

  /** A place in `span` where the density is negative, if a scan finds one. */
  negativeAt(span: Range): number | undefined {
    if (!this.signed) return undefined;
    const x = evenlySpaced(span[0], span[1], BLOCK);
    const densities = this.amounts({ x, binned: false });
    const noise = 1e-12 * densities.reduce((most, value) => (value > most && value < Infinity ? value : most), 0);
    return x.find((_, i) => densities[i] < -noise);
  }
}

/** The error for a pdf that cannot serve: it is negative at `x`, or without one, it cannot be normalized. */
export function invalidPdf({ formula, range }: Mixture, values: readonly number[], x?: number): XhistError {
  const fault =
    x === undefined
      ? `has no positive, finite integral over ${show(range)} with ${describeValues(formula.parameters, values)}: it is negative, undefined or unbounded`
      : `is negative at ${Number(x.toPrecision(6))} with ${describeValues(formula.parameters, values)}`;
  return new XhistError("INVALID_ARGUMENT", `the pdf ${fault}; change its parameters or the range`);
}
