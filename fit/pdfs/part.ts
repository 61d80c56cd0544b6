import { XhistError } from "../../core.js";
import { show } from "../../src/base/index.js";
import { Jet, jetLength } from "../numerics/jet.js";
import type { Applied } from "./formula.js";
import { BLOCK, type Block, blockOf, type Curve, type Places, type Range, type Shape } from "./shape.js";

/** Points, or if `binned`, the edges of adjoining bins. */
export interface Cells {
  readonly x: Float64Array;
  readonly binned: boolean;
  /** With several variables, the points or edges of each. Bins are numbered with the last variable running fastest. */
  readonly variables?: readonly Cells[];
}

/** The number of points or bins. */
export function countOf({ x, binned, variables }: Cells): number {
  if (!binned) return x.length;
  return variables?.reduce((count, own) => count * countOf(own), 1) ?? x.length - 1;
}

/** A part of the range: some intervals of each variable. */
export type Region = readonly (readonly Range[])[];

/** A term of a pdf at some values of the parameters. */
export interface Part {
  /** Its shape in each variable. */
  readonly shapes: readonly ShapePart[];
  readonly block: Block;
  /** The position of each argument among the parameters, or -1. */
  readonly slots: readonly number[];
  /** Whether it has no second derivatives. */
  readonly linear: boolean;
  /** What multiplies the block, beside exp(−`logNorm`), to give this term's share of the pdf. */
  coefficient: Jet;
  readonly logNorm: number;
  /** Takes a value for each parameter and normalizes to `weight`. Returns false if there is no such integral. */
  bind(values: readonly number[], weight: Jet, places: readonly Places[]): boolean;
  /** Fills the block for `count` cells from `start` on. */
  fill(cells: Cells, start: number, count: number): void;
}

/** One shape in one variable. */
export class ShapePart implements Part {
  readonly shapes: readonly ShapePart[] = [this];
  readonly shape: Shape;
  readonly args: Applied["args"];
  readonly block: Block;
  readonly slots: readonly number[];
  readonly linear: boolean;
  readonly support: Range;
  coefficient: Jet = Jet.of(0, Number.NaN);
  logNorm: number = Number.NaN;
  #curve: Curve | undefined;
  readonly #terms: Float64Array;
  readonly #x: Float64Array = new Float64Array(BLOCK + 1);

  constructor({ shape, args }: Applied, parameters: readonly string[], range: Range) {
    const [low, high] = shape.support?.(range) ?? range;
    this.shape = shape;
    this.args = args;
    this.linear = shape.linear ?? false;
    this.#terms = new Float64Array(jetLength(args.length));
    this.block = blockOf(args.length);
    this.slots = args.map((arg) => (typeof arg === "string" ? parameters.indexOf(arg) : -1));
    this.support = [Math.max(low, range[0]), Math.min(high, range[1])];
    if (this.support[0] < this.support[1]) return;
    throw new XhistError(
      "OUT_OF_RANGE",
      `pdf.${shape.kind} is zero throughout the range ${show(range)}; change the range`,
    );
  }

  bind(values: readonly number[], weight: Jet, places: readonly Places[]): boolean {
    const { shape } = this;
    const args = this.args.map((arg, k) => (typeof arg === "string" ? values[this.slots[k]] : arg));
    if (!shape.positive.every((k) => args[k] > 0)) return false;
    this.#curve = shape.curve(args, { range: this.support, derive: weight.size > 0, places: places.at(0) });
    const norm = this.#integral(this.support, weight.size);
    // Dividing by a jet cubes its value, so an extreme one is moved into the scale.
    const scale = norm.value < 1e-50 || norm.value > 1e50 ? norm.value : 1;
    this.logNorm = this.block.logScale[0] + Math.log(scale);
    this.coefficient = weight.div(scale === 1 ? norm : norm.linear(1 / scale));
    return norm.value > 0 && norm.value < Infinity && Number.isFinite(this.logNorm);
  }

  /** One integral, as a jet in `size` parameters. Its scale is left at the start of the block. */
  #integral(span: Range, size: number): Jet {
    const { rows } = this.block;
    this.#x[0] = span[0];
    this.#x[1] = span[1];
    this.fill({ x: this.#x, binned: true }, 0, 1);
    for (let row = 0; row < rows.length; row++) this.#terms[row] = rows[row][0];
    return Jet.embed(this.#terms, this.slots, size);
  }

  /** The integral over some intervals, still to be multiplied by the coefficient. */
  within(spans: readonly Range[], size: number): Jet {
    return spans.reduce(
      (sum, span) => sum.add(this.#integral(span, size), Math.exp(this.block.logScale[0] - this.logNorm)),
      Jet.of(size, 0),
    );
  }

  #clear(i: number): void {
    this.block.logScale[i] = -Infinity;
    for (const row of this.block.rows) row[i] = 0;
  }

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
