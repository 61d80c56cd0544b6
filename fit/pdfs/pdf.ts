import { DataArray, XhistError } from "../../core.js";
import {
  checkLimit,
  checkOptions,
  entriesOf,
  isDate,
  list,
  mustBe,
  seededRandom,
  show,
  wholeNumber,
} from "../../src/base/index.js";
import { numeric } from "../inputs.js";
import { finite, indexOfParameter, type ParameterValues } from "../parameters.js";
import { type Argument, type Formula, invalidPdf, Mixture, type Term } from "./mixture.js";
import { Sampler } from "./sampler.js";
import type { Range, Shape } from "./shape.js";

const MAX_SAMPLES = 2 ** 28;
export const MAX_PDF_PARAMETERS = 200;

/** What a pdf needs to give numbers. */
export interface PdfOptions {
  /** A value for each parameter. */
  readonly params?: ParameterValues;
  /** Where the pdf is normalized, and outside which it is zero. Default: its whole support. */
  readonly range?: RangeInput;
}

/** The two ends of a range; `null` leaves one open. */
export type RangeInput = readonly (number | Date | null)[];

/** Checks a range, and fills its open ends from `whole`. */
export function resolveRange(range: unknown, whole: Range = [-Infinity, Infinity]): Range {
  if (range === undefined) return whole;
  const ends = Array.isArray(range) ? range.map((end, k) => (isDate(end) ? end.getTime() : (end ?? whole[k]))) : [];
  if (ends.length === 2 && ends.every((end) => typeof end === "number") && ends[0] < ends[1]) return [ends[0], ends[1]];
  throw mustBe("range", "[low, high] with low below high", range);
}

/** Refuses a value that an argument of a shape cannot take. */
export function checkArgument(shape: Shape, position: number, arg: Argument, value: number): void {
  const name = shape.argumentNames[position];
  const what = `${name} of pdf.${shape.kind}${typeof arg === "string" ? ` (parameter ${show(arg)})` : ""}`;
  if (shape.positive.includes(position) && value <= 0) throw mustBe(what, "above 0", value);
}

/** A probability density with named parameters. Make one with {@link pdf}. */
export class Pdf {
  /** The names of its parameters. */
  readonly parameters: readonly string[];
  /** The names of its outermost components: the yields of a sum, or the kinds of shape. */
  readonly components: readonly string[];
  /** Whether it has yields, so that its integral is a number of events rather than 1. */
  readonly extended: boolean;
  /** @internal */
  readonly formula: Formula;

  /** @internal */
  constructor(terms: readonly Term[], extended: boolean) {
    const args = [
      ...terms.flatMap((term) => term.args),
      ...terms.flatMap((term) => term.factors.flatMap((factor) => factor.args)),
    ];
    this.parameters = [...new Set(args.filter((arg) => typeof arg === "string"))];
    checkLimit(this.parameters.length, MAX_PDF_PARAMETERS, "parameters in one pdf", "fix some, or use templateModel");
    this.components = [...new Set(terms.map(({ component }) => component))];
    this.extended = extended;
    this.formula = { terms, parameters: this.parameters, extended };
  }

  #bind({ params = {}, range }: PdfOptions): { mixture: Mixture; values: number[] } {
    for (const [name] of entriesOf("params", params)) indexOfParameter(this.parameters, name);
    const missing = this.parameters.filter((name) => !Object.hasOwn(params, name));
    if (missing.length > 0)
      throw new XhistError("INVALID_ARGUMENT", `the pdf needs a value for ${list(missing)} in params`);
    const values = this.parameters.map((name) => finite(`parameter ${show(name)}`, params[name]));
    for (const { shape, args } of this.formula.terms) {
      for (const [k, arg] of args.entries()) if (typeof arg === "string") checkArgument(shape, k, arg, params[arg]);
    }
    const mixture = new Mixture(this.formula, resolveRange(range));
    if (!mixture.bind(values, false)) throw invalidPdf(mixture, values);
    const negative = mixture.range.every(Number.isFinite) ? mixture.negativeAt(mixture.range) : undefined;
    if (negative !== undefined) throw invalidPdf(mixture, values, negative);
    return { mixture, values };
  }

  /** The density at `x`, in events for each unit of x if the pdf is extended. */
  evaluate(x: number, options?: PdfOptions): number;
  evaluate<D extends string>(x: DataArray<D>, options?: PdfOptions): DataArray<D>;
  evaluate(x: ArrayLike<number>, options?: PdfOptions): Float64Array;
  evaluate(x: number | DataArray | ArrayLike<number>, options: PdfOptions = {}): number | DataArray | Float64Array {
    checkOptions(options, ["params", "range"], "evaluate");
    const { mixture, values } = this.#bind(options);
    const array = numeric("x", typeof x === "number" ? [x] : x);
    const points = Float64Array.from(array.astype("float64").values);
    const densities = mixture.amounts({ x: points, binned: false }).map((value, i) => {
      if (value < -1e-12 * Math.abs(mixture.total.value)) throw invalidPdf(mixture, values, points[i]);
      return Number.isFinite(points[i]) ? value : Number.isNaN(points[i]) ? Number.NaN : 0;
    });
    if (x instanceof DataArray) return new DataArray(densities, { dims: x.dims, shape: x.shape, coords: x.coords });
    return typeof x === "number" ? densities[0] : densities;
  }

  /** The probability between two places, or the number of events there if the pdf is extended. */
  integrate(low: number, high: number, options: PdfOptions = {}): number {
    checkOptions(options, ["params", "range"], "integrate");
    if (typeof low !== "number" || typeof high !== "number" || !(low <= high)) {
      throw mustBe("the ends of an integral", "two numbers, the lower one first", [low, high]);
    }
    return this.#bind(options).mixture.amounts({ x: Float64Array.of(low, high), binned: true })[0];
  }

  /** `count` random values, named `x`, along the dim `sample`. The same seed gives the same values. */
  sample(count: number, options: PdfOptions & { readonly seed?: number } = {}): DataArray<"sample"> {
    checkOptions(options, ["params", "range", "seed"], "sample");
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
    if (sampler.negativeAt !== undefined) throw invalidPdf(mixture, values, sampler.negativeAt);
    return new DataArray(
      new Float64Array(count).map(() => sampler.draw(random)),
      { dims: ["sample"], name: "x" },
    );
  }
}
