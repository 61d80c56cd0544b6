import { binsDim, DataArray, XhistError } from "../../core.js";
import { checkLimit, checkOptions, list, MAX_ELEMENTS, show, unknownName, wholeNumber } from "../../src/base/index.js";
import { evenlySpaced } from "../numerics/grid.js";
import type { Cells } from "../pdfs/part.js";
import type { Pdf } from "../pdfs/pdf.js";
import type { Range } from "../pdfs/shape.js";
import type { Fitted } from "../solution.js";
import { type Inner, innerOf } from "../steps.js";
import type { Binning, Source } from "./data/source.js";
import type { ShapeLikelihood } from "./likelihood.js";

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
  readonly model: Pdf;
  /** The names of the fitted variables. */
  readonly variables: readonly string[];
  /** Whether the data are a histogram. */
  readonly binned: boolean;
  readonly #source: Source;
  readonly #fitted: Fitted;
  readonly #likelihood: (step: number) => ShapeLikelihood;
  /** The positions of `variables` among those of the data. */
  readonly #positions: readonly number[];
  #spans: readonly Range[] | undefined;

  /** @internal */
  constructor(
    source: Source,
    model: Pdf,
    fitted: Fitted,
    likelihood: (step: number) => ShapeLikelihood,
    positions: readonly number[] = [...source.variables.keys()],
  ) {
    this.model = model;
    this.variables = positions.map((v) => source.variables[v]);
    this.binned = source.binned;
    this.#source = source;
    this.#fitted = fitted;
    this.#likelihood = likelihood;
    this.#positions = positions;
  }

  /** The position of the only variable. */
  get #only(): number {
    if (this.#positions.length === 1) return this.#positions[0];
    throw new XhistError(
      "AMBIGUOUS",
      `this fit has the variables ${list(this.variables)}; ask one of them, such as projection(${show(this.variables[0])})`,
    );
  }

  /** What was fitted: the bins within the range, or the raw values as they were given. */
  get data(): DataArray {
    return this.binned ? this.observed() : this.#source.data[this.#only];
  }

  /** The name of the fitted variable. */
  get variable(): string {
    return this.#source.variables[this.#only];
  }

  /** The data and the fit in one of the variables, summed over the others. */
  projection(variable: string): FittedShape {
    const at = this.variables.indexOf(variable);
    if (at < 0) throw unknownName("variable", variable, "the fit", this.variables);
    return new FittedShape(this.#source, this.model, this.#fitted, this.#likelihood, [this.#positions[at]]);
  }

  get #ranges(): readonly Range[] {
    this.#spans ??= this.#positions.map((v): Range => {
      let [low, high] = [Infinity, -Infinity];
      for (let step = 0; step < this.#fitted.steps.count; step++) {
        const [from, to] = this.#likelihood(step).sample.projections[v].span;
        [low, high] = [Math.min(low, from), Math.max(high, to)];
      }
      const [start, stop] = this.binned ? [low, high] : this.#source.ranges[v];
      if (Number.isFinite(start)) low = start;
      if (Number.isFinite(stop)) high = stop;
      const only = [low, high].find(Number.isFinite) ?? 0.5;
      return low < high ? [low, high] : [only - 0.5, only + 0.5];
    });
    return this.#spans;
  }

  /** The finite range that was fitted: the outer edges of the bins, or `range`, with the outermost data for an open end. */
  get range(): Range {
    return this.#ranges[this.#positions.indexOf(this.#only)];
  }

  /** The data as a histogram, in the same bins as `expected`. */
  observed(options: BinningOptions = {}): DataArray {
    checkOptions(options, ["bins"], "observed");
    return this.#source.histogram(this.#positions, options.bins, this.binned ? [] : this.#ranges);
  }

  #amounts(cells: Cells, inner: Inner, component: string | undefined): DataArray {
    const { steps, solutions } = this.#fitted;
    const variable = this.#positions.length === 1 ? this.#positions[0] : undefined;
    const rows = solutions.map(({ estimate }, step) => {
      const likelihood = this.#likelihood(step);
      if (estimate === undefined || !likelihood.bind(estimate.x)) return undefined;
      return likelihood.workspace.mixture.amounts(cells, component, variable).map((amount) => amount * likelihood.norm);
    });
    return steps.stack(rows, inner);
  }

  #binner(options: BinningOptions, owner: string): (component?: string) => DataArray {
    checkOptions(options, ["bins"], owner);
    const observed = this.observed(options);
    const variables = this.variables.map((name) => ({
      x: Float64Array.from(observed.hist.edges(name).values, Number),
      binned: true,
    }));
    const inner = innerOf(observed, this.variables.map(binsDim));
    return (component) => this.#amounts({ ...variables[0], variables }, inner, component);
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
