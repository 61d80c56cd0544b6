import {
  type AnyArray,
  type DataArray,
  Dataset,
  type Labelled,
  type MaybeWithout,
  type OneDim,
  unwrap,
  wrap,
} from "../src/array/index.js";
import type { Position } from "../src/axis/index.js";
import { checkOptions, flag, held, hold } from "../src/base/index.js";
import type { Scalar } from "../src/buffer/index.js";
import type { Values } from "../src/histogram/filling/index.js";
import {
  binningsOf,
  hasBins,
  normalize,
  variablesOf,
  variancesOf,
  withoutFlow,
  withStatedErrors,
} from "../src/histogram/index.js";
import { applyFunc, scaleEdges } from "./bins/apply-func.js";
import { areas, bins, centers, edges, widths } from "./bins/geometry.js";
import { lookup } from "./bins/lookup.js";
import { cumulative, project } from "./bins/project.js";
import { foldFlow, rebin, rebinFactors, restrict } from "./bins/rebin.js";
import { binRecords } from "./bins/records.js";
import { assign, type BinSelection, select } from "./bins/select.js";
import { bayesianEdges } from "./statistics/bayesian-blocks.js";
import { Distribution, type StatisticOptions, statisticOptions } from "./statistics/distribution.js";
import { mean, moment, spread } from "./statistics/moments.js";
import { cdf, mode, pdf } from "./statistics/probability.js";
import { interval, median, quantile } from "./statistics/quantile.js";
import { sample } from "./statistics/sample.js";
import { correlation, entropy, mutualInformation, standardMoment } from "./statistics/shape.js";
import { effectiveEntries, errors, integral, profile } from "./statistics/totals.js";
import { edgeAxis, type FlowOption, type OneVariable, one, type SomeVariables, some, wantsFlow } from "./target.js";

/** The last argument of a statistic. */
export type StatisticArgument = OneVariable<StatisticOptions>;

/** The dims of a result over one variable: with no argument there was only one, and no bins dim is left. */
export type Summarised<D extends string, Argument> = undefined extends Argument
  ? string extends D
    ? string
    : Exclude<D, `${string}_bins`>
  : D;

/** The dims of a result that may have fewer variables. */
export type MaybeUnbinned<D extends string> = string extends D ? string : MaybeWithout<D, `${string}_bins`>;

type Labels<D extends string> = D extends unknown
  ? "labels" extends keyof D
    ? NonNullable<D["labels"]>
    : never
  : never;

/** The type of the values that were binned, where `histogram` knew it. */
export type Binned<D extends string> = [Labels<D>] extends [never] ? number : Labels<D>;

/** The type of a place along the bins, such as a median: a Date for dates. */
export type Located<D extends string> = [Binned<D>] extends [Date] ? Date : number;

/** One position, or a list of them. */
export type Points = Position | ArrayLike<Position> | AnyArray;

function arrayOf(accessor: object): Labelled {
  return held(accessor);
}

function distributionOf(
  array: Labelled,
  statistic: string,
  argument: StatisticArgument | undefined,
  usesFlow: boolean,
): Distribution {
  const [binning, options] = one(array, argument, statistic, ["flow", "method"]);
  return new Distribution(array, binning, statistic, options, usesFlow);
}

function shown(array: Labelled, method: string, options: FlowOption): Labelled {
  checkOptions(options, ["flow"], `hist.${method}`);
  const binnings = binningsOf(array);
  return wantsFlow(options, true) ? array : withoutFlow(array, binnings);
}

/**
 * `array.hist`: what can be done with histograms. Every method works on all the histograms in the array at once.
 * The last argument names the variable, which a 1-D histogram does not need, or is `{ variable, flow, … }`.
 *
 * @example
 * const h = histogram(sst, { bins: 72, range: [-3, 33], dims: ["lat", "lon"] });
 * h.hist.rebin(4).hist.quantile([0.1, 0.9]).sizes; // → { month: 12, quantile: 2 }
 */
export class HistAccessor<D extends string = string> {
  /** @internal */
  constructor(array: AnyArray) {
    hold(this, hasBins(unwrap(array)) ? withStatedErrors(unwrap(array)) : unwrap(array));
  }

  /** The names of the binned variables. */
  get variables(): string[] {
    return variablesOf(arrayOf(this));
  }
  /** The bins coordinate: left edges, or labels. Here and below, flow bins are included unless `flow: false`. */
  bins<T = number>(variable?: OneVariable<FlowOption>): DataArray<string & OneDim, T> {
    const [binning, options] = one(arrayOf(this), variable, "bins", ["flow"]);
    return wrap(bins(arrayOf(this), binning, wantsFlow(options, true)));
  }
  /** All the edges, along `<variable>_edges`. Flow bins reach to ∓Infinity. */
  edges<Dims extends string = D>(
    this: HistAccessor<Dims>,
    variable?: OneVariable<FlowOption>,
  ): DataArray<string & OneDim, Located<Dims>> {
    const [binning, options] = one(arrayOf(this), variable, "edges", ["flow"]);
    return wrap(edges(binning, wantsFlow(options, true)));
  }
  /** The middle of each bin; ∓Infinity for flow bins. */
  centers<Dims extends string = D>(
    this: HistAccessor<Dims>,
    variable?: OneVariable<FlowOption>,
  ): DataArray<string & OneDim, Located<Dims>> {
    const [binning, options] = one(arrayOf(this), variable, "centers", ["flow"]);
    return wrap(centers(arrayOf(this), binning, wantsFlow(options, true)));
  }
  /** The width of each bin; 1 for flow bins and categories. */
  widths(variable?: OneVariable<FlowOption>): DataArray<string & OneDim> {
    const [binning, options] = one(arrayOf(this), variable, "widths", ["flow"]);
    return wrap(widths(arrayOf(this), binning, wantsFlow(options, true)));
  }
  /** The product of the widths; 1 for a cell that is flow along any variable. */
  areas(variables?: SomeVariables<FlowOption>): DataArray {
    const [binnings, options] = some(arrayOf(this), variables, "areas", ["flow"]);
    return wrap(areas(arrayOf(this), binnings, wantsFlow(options, true)));
  }

  /** A view without the flow bins. */
  removeFlow(variables?: SomeVariables): DataArray<D> {
    return wrap(withoutFlow(arrayOf(this), some(arrayOf(this), variables, "removeFlow")[0]));
  }
  /** A probability density: divided by area and by the in-range total along the given variables. */
  normalize(variables?: SomeVariables): DataArray<D> {
    return wrap(
      normalize(
        arrayOf(this),
        some(arrayOf(this), variables, "normalize")[0].map(({ variable }) => variable),
      ),
    );
  }
  /** Whether the values are densities along any of the given variables. */
  isNormalized(variables?: SomeVariables): boolean {
    return some(arrayOf(this), variables, "isNormalized")[0].some(({ normalized }) => normalized);
  }
  /** Moves the edges through a monotonic function. A falling one reverses the bins, and a density stays one. */
  applyFunc(change: (edge: number) => number | Date, variable?: OneVariable): DataArray<D> {
    return wrap(applyFunc(arrayOf(this), one(arrayOf(this), variable, "applyFunc")[0], change));
  }
  /** Multiplies the edges, as for a change of units. To multiply the contents, use `mul`. */
  scale(factor: number, variable?: OneVariable): DataArray<D> {
    return wrap(scaleEdges(arrayOf(this), one(arrayOf(this), variable, "scale")[0], factor));
  }

  /** The mean; around the circle, for circular bins. Here and below, values are uniform within a bin, and flow is left out. */
  mean<Argument extends StatisticArgument | undefined = undefined, Dims extends string = D>(
    this: HistAccessor<Dims>,
    variable?: Argument,
  ): DataArray<Summarised<D, Argument>, Located<Dims>> {
    return wrap(mean(distributionOf(arrayOf(this), "mean", variable, false)));
  }
  /** The variance of the distribution. */
  var<Argument extends StatisticArgument | undefined = undefined>(
    variable?: Argument,
  ): DataArray<Summarised<D, Argument>> {
    return wrap(spread(distributionOf(arrayOf(this), "var", variable, false), "var"));
  }
  /** The standard deviation. */
  std<Argument extends StatisticArgument | undefined = undefined>(
    variable?: Argument,
  ): DataArray<Summarised<D, Argument>> {
    return wrap(spread(distributionOf(arrayOf(this), "std", variable, false), "std"));
  }
  /** The moment of an order, about zero. */
  moment<Argument extends StatisticArgument | undefined = undefined>(
    order: number,
    variable?: Argument,
  ): DataArray<Summarised<D, Argument>> {
    return wrap(moment(distributionOf(arrayOf(this), "moment", variable, false), order));
  }
  /** The skewness. */
  skew<Argument extends StatisticArgument | undefined = undefined>(
    variable?: Argument,
  ): DataArray<Summarised<D, Argument>> {
    return wrap(standardMoment(distributionOf(arrayOf(this), "skew", variable, false), "skew"));
  }
  /** The excess kurtosis: 0 for a normal distribution. */
  kurtosis<Argument extends StatisticArgument | undefined = undefined>(
    variable?: Argument,
  ): DataArray<Summarised<D, Argument>> {
    return wrap(standardMoment(distributionOf(arrayOf(this), "kurtosis", variable, false), "kurtosis"));
  }
  /** The differential entropy in nats; for categories and integer bins, that of the shares. */
  entropy<Argument extends OneVariable | undefined = undefined>(
    variable?: Argument,
  ): DataArray<Summarised<D, Argument>> {
    return wrap(entropy(arrayOf(this), one(arrayOf(this), variable, "entropy")[0]));
  }
  /** Pearson's correlation of two variables, at the centres of their bins. */
  correlation<Argument extends SomeVariables | undefined = undefined>(
    variables?: Argument,
  ): DataArray<Summarised<D, Argument>> {
    return wrap(correlation(arrayOf(this), some(arrayOf(this), variables, "correlation")[0]));
  }
  /** The mutual information of two variables' shares, in nats. */
  mutualInformation<Argument extends SomeVariables | undefined = undefined>(
    variables?: Argument,
  ): DataArray<Summarised<D, Argument>> {
    return wrap(mutualInformation(arrayOf(this), some(arrayOf(this), variables, "mutualInformation")[0]));
  }
  /** The median. With `flow: true` the flow bins count, here and in `quantile`, `interval` and `cdf`. */
  median<Argument extends StatisticArgument | undefined = undefined, Dims extends string = D>(
    this: HistAccessor<Dims>,
    variable?: Argument,
  ): DataArray<Summarised<D, Argument>, Located<Dims>> {
    return wrap(median(distributionOf(arrayOf(this), "median", variable, true)));
  }
  /** Quantiles. A list of `q` adds a leading `quantile` dim; a DataArray with several dims or a kept one pairs by name. */
  quantile<
    Q extends number | ArrayLike<number> | AnyArray,
    Argument extends StatisticArgument | undefined = undefined,
    Dims extends string = D,
  >(
    this: HistAccessor<Dims>,
    q: Q,
    variable?: Argument,
  ): DataArray<
    Summarised<D, Argument> | (Q extends number ? never : Q extends AnyArray ? string : "quantile"),
    Located<Dims>
  > {
    return wrap(quantile(distributionOf(arrayOf(this), "quantile", variable, true), q));
  }
  /** The central interval that holds a share of the values: `confidence_low` and `confidence_high`. */
  interval(confidence: number, variable?: StatisticArgument): Dataset {
    return interval(distributionOf(arrayOf(this), "interval", variable, true), confidence);
  }
  /** The share of the values at or below `x`. A list adds a leading dim; a DataArray with several dims or a kept one pairs by name. */
  cdf(x: Points, variable?: StatisticArgument): DataArray {
    return wrap(cdf(distributionOf(arrayOf(this), "cdf", variable, true), x));
  }
  /** The probability density at `x`; 0 outside the bins. */
  pdf(x: Points, variable?: StatisticArgument): DataArray {
    return wrap(pdf(distributionOf(arrayOf(this), "pdf", variable, true), x));
  }
  /** The centre, or the label, of the bin with the highest density. */
  mode<Argument extends StatisticArgument | undefined = undefined, Dims extends string = D>(
    this: HistAccessor<Dims>,
    variable?: Argument,
  ): DataArray<Summarised<D, Argument>, Binned<Dims>> {
    const [binning, options] = one(arrayOf(this), variable, "mode", ["flow", "method"]);
    statisticOptions(options);
    return wrap(mode(arrayOf(this), binning));
  }

  /** Keeps the variables named and sums over the others, with their flow bins unless `flow: false`. */
  project(variables: SomeVariables<FlowOption>, options: FlowOption = {}): DataArray<MaybeUnbinned<D>> {
    checkOptions(options, ["flow"], "hist.project");
    const [kept, own] = some(arrayOf(this), variables, "project", ["flow"]);
    return wrap(project(arrayOf(this), kept, wantsFlow({ ...own, ...options }, true)));
  }
  /** Joins bins: every `factor` of them, those between some of the edges, or so many in each group. */
  rebin(
    how: number | ArrayLike<Position> | AnyArray | { readonly groups: readonly number[] },
    variable?: OneVariable,
  ): DataArray<D> {
    return wrap(rebin(arrayOf(this), one(arrayOf(this), variable, "rebin")[0], how));
  }
  /** The factors that `rebin` takes. */
  rebinFactors(variable?: OneVariable): number[] {
    return rebinFactors(edgeAxis(one(arrayOf(this), variable, "rebinFactors")[0], "rebinFactors").size);
  }
  /** Keeps the bins whose centre is in [low, high], and discards the rest, flow too. `null` is an open end. */
  restrict(low: Position | null, high: Position | null, variable?: OneVariable): DataArray<D> {
    return wrap(restrict(arrayOf(this), one(arrayOf(this), variable, "restrict")[0], low, high));
  }
  /** Adds the flow bins to the first and the last bin, and removes them. */
  foldFlow(variables?: SomeVariables): DataArray<D> {
    return wrap(foldFlow(arrayOf(this), some(arrayOf(this), variables, "foldFlow")[0]));
  }
  /** Running sums over the bins present, from the last one with `reverse`. A density gives probabilities. */
  cumulative(variables?: SomeVariables<{ readonly reverse?: boolean }>): DataArray<D> {
    const [binnings, { reverse = false }] = some(arrayOf(this), variables, "cumulative", ["reverse"]);
    return wrap(cumulative(arrayOf(this), binnings, flag("reverse", reverse)));
  }
  /** Unified Histogram Indexing, by variable. What a slice cuts off goes into the flow bins that the array has. */
  select(selection: BinSelection): DataArray<MaybeUnbinned<D>> {
    return wrap(select(arrayOf(this), selection));
  }
  /** A copy with the selected bins set. */
  assign(selection: BinSelection, values: Values): DataArray<D> {
    return wrap(assign(arrayOf(this), selection, values));
  }

  /** The sum of the bins, each times its area with `width`. Flow is left out unless `flow: true`. */
  integral(variables?: SomeVariables<FlowOption & { readonly width?: boolean }>): DataArray<MaybeUnbinned<D>> {
    const [binnings, options] = some(arrayOf(this), variables, "integral", ["width", "flow"]);
    return wrap(integral(arrayOf(this), binnings, flag("width", options.width ?? false), wantsFlow(options, false)));
  }
  /** The variance of each bin. Whole values without `variances` are taken as counts; other values are refused. */
  variances(options: FlowOption = {}): DataArray<D> {
    return wrap(variancesOf(shown(arrayOf(this), "variances", options), "hist.variances"));
  }
  /** The square root of each bin's variance. */
  errors(options: FlowOption = {}): DataArray<D> {
    return wrap(errors(shown(arrayOf(this), "errors", options)));
  }
  /** (Σw)² / Σw²: the number of plain entries that would be as precise. */
  effectiveEntries(variables?: SomeVariables<FlowOption>): DataArray<MaybeUnbinned<D>> {
    const [binnings, options] = some(arrayOf(this), variables, "effectiveEntries", ["flow"]);
    return wrap(effectiveEntries(arrayOf(this), binnings, wantsFlow(options, false)));
  }
  /** The content and variance of the bin that holds each value; NaN outside, unless `flow: true` reads the flow bins. */
  lookup(values: Values | Readonly<Record<string, Values>>, options: FlowOption = {}): DataArray {
    checkOptions(options, ["flow"], "hist.lookup");
    return wrap(lookup(arrayOf(this), values, wantsFlow(options, false)));
  }
  /** In a histogram of two variables, the mean of the other in each bin of this one. */
  profile(variable: OneVariable): DataArray<MaybeUnbinned<D>> {
    return wrap(profile(arrayOf(this), one(arrayOf(this), variable, "profile")[0]));
  }
  /** Draws `n` values from each histogram, along a new `sample` dim. With `variables`, a Dataset of joint draws. */
  sample(n: number, options: { readonly variables: readonly string[]; readonly seed?: number }): Dataset;
  sample(n: number, variable?: OneVariable<{ readonly seed?: number }>): DataArray;
  sample(
    n: number,
    argument?: OneVariable<{ readonly variables?: readonly string[]; readonly seed?: number }>,
  ): DataArray | Dataset {
    if (typeof argument !== "object" || argument?.variables === undefined) {
      const [binning, { seed }] = one(arrayOf(this), argument, "sample", ["seed", "variables"]);
      return wrap(sample(arrayOf(this), [binning], n, seed)[0]);
    }
    const [binnings, { seed }] = some(arrayOf(this), argument, "sample", ["seed"]);
    return new Dataset(
      Object.fromEntries(sample(arrayOf(this), binnings, n, seed).map((draws) => [draws.name, wrap(draws)])),
    );
  }
  /** The edges of Bayesian blocks, ready for `rebin`. `falseAlarm` (0.05) is the chance of an edge that is only noise. */
  bayesianEdges(variable?: OneVariable<{ readonly falseAlarm?: number }>): DataArray {
    const [binning, { falseAlarm = 0.05 }] = one(arrayOf(this), variable, "bayesianEdges", ["falseAlarm"]);
    return wrap(bayesianEdges(arrayOf(this), binning, falseAlarm));
  }

  /** One object for each bin: the kept labels, `<variable>_low` and `_high` (or a category), `value` and `error`. */
  toRecords(): Record<string, Scalar | null>[] {
    return binRecords(arrayOf(this));
  }

  /** `removeFlow`, under xarray-histogram's name. */
  remove_flow(variables?: SomeVariables): DataArray<D> {
    return this.removeFlow(variables);
  }
  /** `applyFunc`, under xarray-histogram's name. */
  apply_func(change: (edge: number) => number | Date, variable?: OneVariable): DataArray<D> {
    return this.applyFunc(change, variable);
  }
  /** `isNormalized`, under xarray-histogram's name. */
  is_normalized(variables?: SomeVariables): boolean {
    return this.isNormalized(variables);
  }
  /** `quantile`, under SciPy's name. */
  ppf(q: number | ArrayLike<number> | AnyArray, variable?: StatisticArgument): DataArray {
    return this.quantile(q, variable) as DataArray;
  }
}
