import { broadcast, DataArray, Dataset, XhistError } from "../../core.js";
import {
  checkLimit,
  checkOptions,
  entriesOf,
  list,
  mustBe,
  seededRandom,
  show,
  unknownName,
  wholeNumber,
} from "../../src/base/index.js";
import { numeric } from "../inputs.js";
import { finite, indexOfParameter, type ParameterValues } from "../parameters.js";
import { type Argument, along, type Formula, shapesOf, type Term } from "./formula.js";
import { invalidPdf, Mixture } from "./mixture.js";
import { type ByVariable, byVariable, type RangeInput, resolveRange } from "./ranges.js";
import { Sampler } from "./sampler.js";
import type { Shape } from "./shape.js";

const MAX_SAMPLES = 2 ** 28;
export const MAX_PDF_PARAMETERS = 200;

/** What a pdf needs to give numbers. */
export interface PdfOptions {
  /** A value for each parameter. */
  readonly params?: ParameterValues;
  /** Where the pdf is normalized, and outside which it is zero. Default: its whole support. */
  readonly range?: ByVariable<RangeInput>;
}

/** Refuses a value that an argument of a shape cannot take. */
export function checkArgument(shape: Shape, position: number, arg: Argument, value: number): void {
  const name = shape.argumentNames[position];
  const what = `${name} of pdf.${shape.kind}${typeof arg === "string" ? ` (parameter ${show(arg)})` : ""}`;
  if (shape.positive.includes(position) && value <= 0) throw mustBe(what, "above 0", value);
  if (shape.nonNegative?.includes(position) && value < 0) throw mustBe(what, "0 or more", value);
}

/** A probability density with named parameters. Make one with {@link pdf}. */
export class Pdf {
  /** The names of its parameters. */
  readonly parameters: readonly string[];
  /** The names of its outermost components: the yields of a sum, or the kinds of shape. */
  readonly components: readonly string[];
  /** Whether it has yields, so that its integral is a number of events rather than 1. */
  readonly extended: boolean;
  /** The names of the variables of a product; undefined for any other pdf. */
  readonly variables: readonly string[] | undefined;
  /** @internal */
  readonly formula: Formula;

  /** @internal */
  constructor(terms: readonly Term[], extended: boolean, variables?: readonly string[]) {
    const args = [
      ...terms.flatMap((term) => term.shapes.flatMap((shape) => shape.args)),
      ...terms.flatMap((term) => term.factors.flatMap((factor) => factor.args)),
    ];
    this.parameters = [...new Set(args.filter((arg) => typeof arg === "string"))];
    checkLimit(this.parameters.length, MAX_PDF_PARAMETERS, "parameters in one pdf", "fix some, or use templateModel");
    this.components = [...new Set(terms.map(({ component }) => component))];
    this.extended = extended;
    this.variables = variables;
    this.formula = { terms, parameters: this.parameters, extended, variables };
  }

  #bind({ params = {}, range }: PdfOptions): { mixture: Mixture; values: number[] } {
    for (const [name] of entriesOf("params", params)) indexOfParameter(this.parameters, name);
    const missing = this.parameters.filter((name) => !Object.hasOwn(params, name));
    if (missing.length > 0)
      throw new XhistError("INVALID_ARGUMENT", `the pdf needs a value for ${list(missing)} in params`);
    const values = this.parameters.map((name) => finite(`parameter ${show(name)}`, params[name]));
    for (const { shape, args } of shapesOf(this.formula)) {
      for (const [k, arg] of args.entries()) if (typeof arg === "string") checkArgument(shape, k, arg, params[arg]);
    }
    const ranges = byVariable("range", range, this.variables ?? ["x"]).map((own) => resolveRange(own));
    const mixture = new Mixture(this.formula, ranges);
    if (!mixture.bind(values, false)) throw invalidPdf(mixture, values);
    const negative = ranges.flat().every(Number.isFinite) ? mixture.negativeAt(ranges) : undefined;
    if (negative !== undefined) throw invalidPdf(mixture, values, negative);
    return { mixture, values };
  }

  #requireOneVariable(method: string): void {
    if (this.variables === undefined || this.variables.length === 1) return;
    throw new XhistError(
      "INVALID_ARGUMENT",
      `${method} is for one variable, and this pdf has ${list(this.variables)}; use projection(${show(this.variables[0])}), or evaluate a Dataset`,
    );
  }

  /** The pdf of one variable of a product, summed over the others. It keeps all the parameters that it depends on. */
  projection(variable: string): Pdf {
    if (!this.variables?.includes(variable)) throw unknownName("variable", variable, "the pdf", this.variables ?? []);
    return new Pdf(along(this.formula, [variable]).terms, this.extended);
  }

  /** The density at `x`, in events for each unit of x if the pdf is extended. A product takes a Dataset of its variables. */
  evaluate(x: number, options?: PdfOptions): number;
  evaluate<D extends string>(x: DataArray<D>, options?: PdfOptions): DataArray<D>;
  evaluate(x: Dataset, options?: PdfOptions): DataArray;
  evaluate(x: ArrayLike<number>, options?: PdfOptions): Float64Array;
  evaluate(
    x: number | DataArray | Dataset | ArrayLike<number>,
    options: PdfOptions = {},
  ): number | DataArray | Float64Array {
    checkOptions(options, ["params", "range"], "evaluate");
    const { mixture, values } = this.#bind(options);
    const columns = x instanceof Dataset && this.variables?.map((name) => numeric(name, x.get(name)));
    if (!columns) this.#requireOneVariable("evaluating numbers");
    const arrays = columns ? broadcast(columns) : [numeric("x", typeof x === "number" ? [x] : x)];
    const { dims, shape, coords } = arrays[0];
    const variables = arrays.map((array) => ({
      x: Float64Array.from(array.transpose(...dims).astype("float64").values),
      binned: false,
    }));
    const densities = mixture.amounts({ ...variables[0], variables }).map((value, i) => {
      const place = (): number[] => variables.map((own) => own.x[i]);
      if (value < -1e-12 * Math.abs(mixture.total.value)) throw invalidPdf(mixture, values, place());
      if (variables.every((own) => Number.isFinite(own.x[i]))) return value;
      return place().some(Number.isNaN) ? Number.NaN : 0;
    });
    if (x instanceof DataArray || columns) return new DataArray(densities, { dims, shape, coords });
    return typeof x === "number" ? densities[0] : densities;
  }

  /** The probability between two places, or the number of events there if the pdf is extended. */
  integrate(low: number, high: number, options: PdfOptions = {}): number {
    checkOptions(options, ["params", "range"], "integrate");
    this.#requireOneVariable("integrate");
    if (typeof low !== "number" || typeof high !== "number" || !(low <= high)) {
      throw mustBe("the ends of an integral", "two numbers, the lower one first", [low, high]);
    }
    return this.#bind(options).mixture.amounts({ x: Float64Array.of(low, high), binned: true })[0];
  }

  /** `count` random values, named `x`, along the dim `sample`. The same seed gives the same values. */
  sample(count: number, options: PdfOptions & { readonly seed?: number } = {}): DataArray<"sample"> {
    checkOptions(options, ["params", "range", "seed"], "sample");
    this.#requireOneVariable("sample");
    checkLimit(
      wholeNumber("the number of samples", count, 0),
      MAX_SAMPLES,
      "samples",
      "draw them in parts, with a seed each",
    );
    const random = seededRandom(options.seed);
    const { mixture, values } = this.#bind(options);
    if (!(mixture.total.value > 0)) throw invalidPdf(mixture, values);
    const sampler = new Sampler(mixture);
    if (sampler.negativeAt !== undefined) throw invalidPdf(mixture, values, [sampler.negativeAt]);
    return new DataArray(
      new Float64Array(count).map(() => sampler.draw(random)),
      { dims: ["sample"], name: "x" },
    );
  }
}
