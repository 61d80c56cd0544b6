import { type DataArray, type Keys, type Labelled, type OneDim, type Without, wrap } from "../../array/index.js";
import type { Axis } from "../../axis/index.js";
import { checkOptions, flag, mustBe, sizeOf } from "../../base/index.js";
import { fill } from "../../fill/index.js";
import { normalize } from "../density.js";
import { binnedFrame, type Frame, framed, histogramName, inherited } from "../frame.js";
import { axisForSamples, type Bins, hasCellEdges, perVariable, type Range } from "./choose-axes.js";
import { fillExtras } from "./extras.js";
import { type Inputs, readInputs, type SampleOptions, type Values } from "./inputs.js";

/** Options of `histogram`. */
export interface HistogramOptions<Summed extends string = string, Extra extends string = string, By extends Keys = Keys>
  extends SampleOptions<Summed, Extra> {
  /** A number of equal bins (default 10), their edges, a rule or an axis. A DataArray of several dims has edges for each cell. */
  readonly bins?: Bins;
  /** The ends of equal bins. Default: the least and the largest finite value. */
  readonly range?: Range | null;
  /** A histogram for each group of what `groupby` or `resample` takes, or of several such keys. Their dims are summed over too. */
  readonly by?: By;
  /** Give a probability density rather than counts. */
  readonly density?: boolean;
  /** Keep the underflow and overflow bins in the result. */
  readonly flow?: boolean;
}

/** Options of `histogram2d` and `histogramdd`. */
export interface HistogramddOptions<
  Summed extends string = string,
  Extra extends string = string,
  By extends Keys = Keys,
> extends Omit<HistogramOptions<Summed, Extra, By>, "bins" | "range"> {
  /** One spec for all variables; but an array is always one for each. */
  readonly bins?: Bins | readonly (Bins | null | undefined)[];
  /** One range, or `null`, for each variable. */
  readonly range?: readonly (Range | null | undefined)[] | null;
}

/** The dims of a histogram of data with dims `D`, summed over `Summed`, with weights or a mask along `Extra`. Keys settle theirs only at run time. */
export type HistogramDims<
  D extends string,
  Summed extends string,
  Extra extends string,
  By = Keys,
  Mark = unknown,
> = Keys extends By ? Without<D | Extra, Summed> | (`${string}_bins` & Mark) : string;

/** What the bins of an input are labelled with. */
export type LabelOf<Input> = Input extends { item(): infer Element }
  ? LabelOf<Element>
  : Input extends readonly (infer Item)[]
    ? LabelOf<NonNullable<Item>>
    : Input extends Date
      ? Date
      : Input extends string
        ? string
        : number;

/** The dims of any of these inputs. */
export type DimsOf<Input> = Input extends { readonly dims: readonly (infer D extends string)[] } ? D : never;

export const BINNING_OPTIONS: readonly string[] = ["bins", "range", "dims", "weights", "where", "by", "flow", "nan"];
const OPTIONS: readonly string[] = [...BINNING_OPTIONS, "density"];

/** How to bin one variable. */
export type Spec = Pick<HistogramOptions, "bins" | "range"> & { readonly shared?: boolean };

/** The spec of each of several variables. */
export function specsOf<Given = Bins>(
  {
    bins,
    range,
  }: Pick<HistogramddOptions, "range"> & { readonly bins?: Given | readonly (Given | null | undefined)[] },
  count: number,
): (Omit<Spec, "bins"> & { readonly bins: Given | undefined })[] {
  const ranges = perVariable<Range | null | undefined>("range", range ?? undefined, count, "[[0, 1], null]");
  return perVariable<Given | null | undefined>("bins", bins, count, "[10, [0, 1, 5]]").map((own, k) => ({
    bins: own ?? undefined,
    range: ranges[k],
    shared: count > 1 && typeof bins !== "object",
  }));
}

/** The samples of a histogram, its axes with only the flow bins that its result has, and the frame of that result. */
export function layOut(
  variables: readonly unknown[],
  given: readonly Spec[],
  options: SampleOptions & Pick<HistogramOptions, "flow" | "by">,
  riders: readonly unknown[] = [],
): { inputs: Inputs; axes: Axis[]; frame: Frame } {
  const flow = flag("flow", options.flow ?? false);
  const { data, specs, valid } = given.some(({ bins }) => hasCellEdges(bins))
    ? fillExtras.byCellEdges(variables, given)
    : { data: variables, specs: given, valid: undefined };
  const inputs = readInputs(data, options, riders, undefined, options.nan === "overflow" ? valid : undefined);
  const { samples, names } = inputs;
  const axes = specs.map((spec, k) => axisForSamples(samples, k, names[k], spec, flow));
  return {
    inputs,
    axes,
    frame: binnedFrame(
      inputs,
      names,
      axes,
      samples.variables.map(({ attrs }) => inherited(attrs)),
    ),
  };
}

function count(
  variables: readonly unknown[],
  specs: readonly Spec[],
  options: Omit<HistogramOptions, keyof Spec>,
): Labelled {
  const density = flag("density", options.density ?? false);
  const { inputs, axes, frame } = layOut(variables, specs, options);
  const sums = new Float64Array(sizeOf(frame.shape));
  const squares = inputs.samples.weights && new Float64Array(sums.length);
  fill(inputs.samples, axes, { sums, squares, empty: true });
  const counts = framed(frame, histogramName(inputs.names, false), sums, squares ?? sums);
  return density ? normalize(counts, inputs.names) : counts;
}

/**
 * Counts the values of `x` in bins. The dims that are not summed over stay, with one histogram for each place along them.
 *
 * @example
 * const h = histogram(sst, { bins: 72, range: [-3, 33], dims: ["lat", "lon"] });
 * h.dims; // → ["month", "sst_bins"]
 */
export function histogram<
  D extends string = never,
  Summed extends D | Extra = D,
  Extra extends string = never,
  By extends Keys = Keys,
  Input = unknown,
>(
  x: Values<D> & Input,
  options: HistogramOptions<Summed, Extra, By> = {},
): DataArray<HistogramDims<D, Summed, Extra, By, OneDim<LabelOf<Input>>>> {
  checkOptions(options, OPTIONS, "histogram");
  return wrap(count([x], [options], options));
}

/**
 * The joint histogram of two variables, which broadcast against each other by dim name.
 *
 * @example
 * histogram2d(sst, air, { bins: [36, 40] }).dims; // → ["sst_bins", "air_bins"]
 */
export function histogram2d<
  X extends string = never,
  Y extends string = never,
  Summed extends X | Y | Extra = X | Y,
  Extra extends string = never,
  By extends Keys = Keys,
>(
  x: Values<X>,
  y: Values<Y>,
  options: HistogramddOptions<Summed, Extra, By> = {},
): DataArray<HistogramDims<X | Y, Summed, Extra, By>> {
  checkOptions(options, OPTIONS, "histogram2d");
  return wrap(count([x, y], specsOf(options, 2), options));
}

/**
 * The joint histogram of any number of variables.
 *
 * @example
 * histogramdd([sst, air, sst.coords.lat], { bins: [36, 40, 9] }).shape; // → [36, 40, 9]
 */
export function histogramdd<
  Input extends Values,
  Summed extends DimsOf<Input> | Extra = DimsOf<Input>,
  Extra extends string = never,
  By extends Keys = Keys,
>(
  variables: readonly Input[],
  options: HistogramddOptions<Summed, Extra, By> = {},
): DataArray<HistogramDims<DimsOf<Input>, Summed, Extra, By>> {
  checkOptions(options, OPTIONS, "histogramdd");
  if (!Array.isArray(variables) || variables.length === 0)
    throw mustBe("the variables", "an array of one or more arrays", variables);
  return wrap(count(variables, specsOf(options, variables.length), options));
}
