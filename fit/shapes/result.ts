import { type DataArray, XhistError } from "../../core.js";
import type { Pdf } from "../pdfs/pdf.js";
import type { Range } from "../pdfs/shape.js";
import { FitResult } from "../result.js";
import type { Fitted } from "../solution.js";
import type { BinningOptions, CurveOptions, FittedShape } from "./fitted-shape.js";

/** The result of {@link fit}. With one data set, it also has the members of that set's {@link FittedShape}. */
export class ShapeFit extends FitResult {
  /** Each data set with its fitted pdf, in the order given. */
  readonly parts: readonly FittedShape[];

  /** @internal */
  constructor(fitted: Fitted, parts: readonly FittedShape[]) {
    super(fitted);
    this.parts = parts;
  }

  get #only(): FittedShape {
    if (this.parts.length === 1) return this.parts[0];
    throw new XhistError(
      "AMBIGUOUS",
      `this fit has ${this.parts.length} data sets; ask one of them, such as result.parts[0]`,
    );
  }

  /** What was fitted: the bins within the range, or the raw values. */
  get data(): DataArray {
    return this.#only.data;
  }
  /** The pdf. */
  get model(): Pdf {
    return this.#only.model;
  }
  /** The name of the fitted variable. */
  get variable(): string {
    return this.#only.variable;
  }
  /** The names of the fitted variables. */
  get variables(): readonly string[] {
    return this.#only.variables;
  }
  /** The data and the fit in one of the variables, summed over the others. */
  projection(variable: string): FittedShape {
    return this.#only.projection(variable);
  }
  /** The finite range that was fitted. */
  get range(): Range {
    return this.#only.range;
  }
  /** The data as a histogram, in the same bins as `expected`. */
  observed(options?: BinningOptions): DataArray {
    return this.#only.observed(options);
  }
  /** The fitted number of events in each bin, as a histogram. */
  expected(options?: BinningOptions): DataArray {
    return this.#only.expected(options);
  }
  /** The same for each of the pdf's components, by name. */
  components(options?: BinningOptions): Record<string, DataArray> {
    return this.#only.components(options);
  }
  /** The fitted events for each unit of the variable, at evenly spaced points. */
  curve(options?: CurveOptions): DataArray {
    return this.#only.curve(options);
  }
}
