import { DataArray } from "../../core.js";
import { checkLimit, checkOptions, MAX_ELEMENTS, unknownName, wholeNumber } from "../../src/base/index.js";
import { evenlySpaced } from "../numerics/grid.js";
import type { Cells } from "../pdfs/mixture.js";
import type { Pdf } from "../pdfs/pdf.js";
import type { Range } from "../pdfs/shape.js";
import type { Fitted } from "../solution.js";
import { type Inner, innerOf } from "../steps.js";
import type { ShapeLikelihood } from "./likelihood.js";
import type { Binning, Source } from "./source.js";

/** The bins to show a fit in. */
export interface BinningOptions {
  /** For raw values: a number of bins over `range` (default 50), or edges. A binned fit keeps its own. */
  readonly bins?: Binning;
}

/** What {@link FittedShape.curve} takes. */
export interface CurveOptions {
  /** How many evenly spaced points, ends included. Default: 200. */
  readonly points?: number;
  /** One of the pdf's `components`. Default: their sum. */
  readonly component?: string;
}

/** One data set with the pdf that was fitted to it. */
export class FittedShape {
  /** What was fitted: the bins within the range, or the raw values as they were given. */
  readonly data: DataArray;
  readonly model: Pdf;
  /** The name of the fitted variable. */
  readonly variable: string;
  /** Whether the data are a histogram. */
  readonly binned: boolean;
  readonly #source: Source;
  readonly #fitted: Fitted;
  readonly #likelihood: (step: number) => ShapeLikelihood;
  #range: Range | undefined;

  /** @internal */
  constructor(source: Source, model: Pdf, fitted: Fitted, likelihood: (step: number) => ShapeLikelihood) {
    this.data = source.data;
    this.model = model;
    this.variable = source.variable;
    this.binned = source.binned;
    this.#source = source;
    this.#fitted = fitted;
    this.#likelihood = likelihood;
  }

  /** The finite range that was fitted: the outer edges of the bins, or `range`, with the outermost data for an open end. */
  get range(): Range {
    if (this.#range !== undefined) return this.#range;
    let [low, high] = [Infinity, -Infinity];
    for (let step = 0; step < this.#fitted.steps.count; step++) {
      const [from, to] = this.#likelihood(step).sample.span;
      [low, high] = [Math.min(low, from), Math.max(high, to)];
    }
    const [start, stop] = this.binned ? [low, high] : this.#source.range;
    if (Number.isFinite(start)) low = start;
    if (Number.isFinite(stop)) high = stop;
    const only = [low, high].find(Number.isFinite) ?? 0.5;
    this.#range = low < high ? [low, high] : [only - 0.5, only + 0.5];
    return this.#range;
  }

  /** The data as a histogram, in the same bins as `expected`. */
  observed(options: BinningOptions = {}): DataArray {
    checkOptions(options, ["bins"], "observed");
    return this.#source.histogram(options.bins, this.range);
  }

  #amounts(cells: Cells, inner: Inner, component: string | undefined): DataArray {
    const { steps, solutions } = this.#fitted;
    const rows = solutions.map(({ estimate }, step) => {
      const likelihood = this.#likelihood(step);
      if (estimate === undefined || !likelihood.bind(estimate.x)) return undefined;
      return likelihood.workspace.mixture.amounts(cells, component).map((amount) => amount * likelihood.norm);
    });
    return steps.stack(rows, inner);
  }

  #binner(options: BinningOptions, owner: string): (component?: string) => DataArray {
    checkOptions(options, ["bins"], owner);
    const observed = this.observed(options);
    const cells = { x: Float64Array.from(observed.hist.edges(this.variable).values, Number), binned: true };
    return (component) => this.#amounts(cells, innerOf(observed, [`${this.variable}_bins`]), component);
  }

  /** The fitted number of events in each bin, as a histogram with Poisson variances: it can be fitted as Asimov data. */
  expected(options: BinningOptions = {}): DataArray {
    const { values, dims, shape, coords, name, attrs } = this.#binner(options, "expected")();
    return new DataArray(values, { dims, shape, coords, name, attrs, variances: values });
  }

  /** The same for each of the pdf's components, by name. They add up to `expected`. */
  components(options: BinningOptions = {}): Record<string, DataArray> {
    const bin = this.#binner(options, "components");
    return Object.fromEntries(this.model.components.map((name) => [name, bin(name)]));
  }

  /** The fitted events for each unit of the variable, along a dim named after it. Times a bin's width, it overlays counts. */
  curve(options: CurveOptions = {}): DataArray {
    checkOptions(options, ["points", "component"], "curve");
    const { points = 200, component } = options;
    const { variable, data, model } = this;
    checkLimit(
      wholeNumber("points", points, 2) * this.#fitted.steps.count,
      MAX_ELEMENTS >>> 4,
      "points on curves",
      "ask for fewer",
    );
    if (component !== undefined && !model.components.includes(component)) {
      throw unknownName("component", component, "the pdf", model.components);
    }
    const x = evenlySpaced(...this.range, points);
    const described = this.binned ? (data.coords[`${variable}_bins`] ?? data) : data;
    const attrs = Object.fromEntries(
      Object.entries(described.attrs).filter(([key]) => key === "units" || key === "long_name"),
    );
    const coords = {
      [variable]: new DataArray(x, {
        dims: [variable],
        attrs,
        dtype: described.dtype === "datetime" ? "datetime" : "float64",
      }),
    };
    return this.#amounts(
      { x, binned: false },
      { dims: [variable], shape: [points], coords, name: component ?? "expected" },
      component,
    );
  }
}
