import { type LaneFunction, mapLanes } from "../../src/array/compute/index.js";
import { type Attrs, type Labelled, Variable } from "../../src/array/index.js";
import { sortedOrder, take } from "../../src/array/select/index.js";
import { EdgeAxis, NO_FLOW, withFlowValues } from "../../src/axis/index.js";
import { oneOf, show, warn } from "../../src/base/index.js";
import { type Binning, hasBins, massesAlong, warnUnlessAddsUp, withContent } from "../../src/histogram/index.js";
import { categoryValues, positionType } from "../bins/geometry.js";
import { type FlowOption, wantsFlow } from "../target.js";

/** Options of the statistics. */
export interface StatisticOptions extends FlowOption {
  /** Where the values of a bin are taken to lie: evenly over it (the default), or all at its centre. */
  readonly method?: "uniform" | "centers";
}

/** Checks the options, and fills in the defaults. */
export function statisticOptions(options: StatisticOptions): Required<StatisticOptions> {
  return {
    method: oneOf("method", options.method ?? "uniform", ["uniform", "centers"]),
    flow: wantsFlow(options, false),
  };
}

/** Every histogram of an array along one variable, as masses spread over rising intervals. A point has no width. */
export class Distribution {
  readonly array: Labelled;
  readonly binning: Binning;
  readonly lefts: Float64Array;
  readonly rights: Float64Array;
  readonly #masses: Variable;

  /** `flow` is whether the statistic can make use of flow bins, should the options ask for them. */
  constructor(array: Labelled, binning: Binning, statistic: string, options: StatisticOptions, flow: boolean) {
    const { axis, dim } = binning;
    const wanted = statisticOptions(options);
    warnUnlessAddsUp(array, `hist.${statistic}`, [dim]);
    const centers = wanted.method === "centers";
    const used = wanted.flow && flow && axis instanceof EdgeAxis ? axis : NO_FLOW;
    const start = Number(axis.underflow && !used.underflow);
    const masses = massesAlong(array.with(array.variable.withVariances(undefined)), [binning]).range(
      dim,
      start,
      axis.withFlow(used).extent,
    );
    this.array = array;
    this.binning = binning;
    if (axis instanceof EdgeAxis) {
      const points = axis.binType === "Integer" ? axis.edges.subarray(0, -1) : centers ? axis.centers : undefined;
      this.lefts = withFlowValues(points ?? axis.edges.subarray(0, -1), used, -Infinity, axis.edges[axis.size]);
      this.rights = withFlowValues(points ?? axis.edges.subarray(1), used, axis.edges[0], Infinity);
      this.#masses = masses;
    } else {
      const values = categoryValues(binning, statistic);
      this.lefts = this.rights = values.toSorted();
      this.#masses = take(masses, dim, sortedOrder(Variable.along(dim, values)));
    }
  }

  /** Runs `visit` on the masses of each histogram. */
  evaluate(visit: LaneFunction, output?: { readonly dim: string; readonly size: number }): Variable {
    return mapLanes(this.#masses, [this.binning.dim], visit, output);
  }

  /** A result that is a value of the variable: it has its units, and is a date if that is. */
  asPosition({ dims, view, varianceView }: Variable): Variable {
    return new Variable(dims, view, positionType(this.binning), this.binning.attrs, varianceView);
  }

  /** The units of a spread. Those of a time lose their date. */
  get units(): Attrs {
    const { units } = this.binning.attrs;
    return units === undefined
      ? {}
      : { units: typeof units === "string" && this.axis?.time ? units.replace(/\s+since\b.*/is, "") : units };
  }

  /** The axis, if it has edges. */
  get axis(): EdgeAxis | undefined {
    return this.binning.axis instanceof EdgeAxis ? this.binning.axis : undefined;
  }

  /** For a statistic that knows only of a line. */
  warnIfCircular(statistic: string): void {
    if (!this.axis?.circular) return;
    const line = `takes the circular bins of ${show(this.binning.variable)} as a line from ${this.axis.edges[0]}`;
    warn(
      "ASSUMED",
      `hist.${statistic} ${line}; hist.select can start them elsewhere, and hist.mean and hist.std go around`,
    );
  }

  /** The dims that tell its histograms apart. */
  get kept(): string[] {
    return this.#masses.dims.filter((dim) => dim !== this.binning.dim);
  }

  label(result: Variable, statistic: string): Labelled {
    return asStatistic(this.array.with(result, `${this.binning.variable}_${statistic}`), statistic);
  }
}

/** A statistic in each bin of other variables is no amount, and does not add up along those. */
export function asStatistic(result: Labelled, kind: string): Labelled {
  return hasBins(result) ? result.with(withContent(result.variable, { kind, addsAlong: [] })) : result;
}
