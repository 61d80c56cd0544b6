import { DataArray, type Keys } from "../core.js";
import type { Piece } from "../io/index.js";
import { type PlainVariable, plainVariable } from "../src/array/convert/index.js";
import { type Variable, wrap } from "../src/array/index.js";
import { within } from "../src/array/select/index.js";
import { isCustom, plainAxis, settled } from "../src/axis/index.js";
import { checkOptions, flag, sizeOf, XhistError } from "../src/base/index.js";
import { type Box, memoryOrder, slabs, wholeBox } from "../src/buffer/index.js";
import type { Samples } from "../src/fill/index.js";
import {
  BINNING_OPTIONS,
  type DimsOf,
  type HistogramDims,
  type HistogramddOptions,
  type HistogramOptions,
  layOut,
  type PlainPart,
  specsOf,
  type Values,
} from "../src/histogram/filling/index.js";
import { COUNTS, framed, histogramName, newBinning, WEIGHTED_COUNTS } from "../src/histogram/index.js";
import { addPiece, unlabelledTotal } from "./job/piece-total.js";
import { checkRunOptions, RUN_OPTIONS, Run, type RunOptions } from "./job/run.js";
import { rowsOfPiece, type Task } from "./task/task.js";

/** Slabs are many enough to share out evenly, large enough to dwarf a message, and small enough to copy. */
const [SLABS, LEAST_SAMPLES, MOST_SAMPLES] = [32, 2 ** 20, 2 ** 23];
/** A slab has at least this many samples for each bin, or adding its histogram to the total would be most of the work. */
const SAMPLES_PER_BIN = 16;

/** Slabs that follow the memory of the first variable. Dims that no variable runs along are cut last. */
function slabsOf({ variables }: Samples, bins: number): Box[] {
  const [{ dims, shape, view }] = variables;
  const isLayer = (d: number): boolean => variables.every((variable) => variable.view.stride[d] === 0);
  const order = memoryOrder(view.stride).sort((a, b) => Number(isLayer(a)) - Number(isLayer(b)));
  const whole = wholeBox(
    order.map((d) => dims[d]),
    order.map((d) => shape[d]),
  );
  const layers = Math.max(1, sizeOf(shape.filter((_, d) => isLayer(d))));
  const share = Math.min(MOST_SAMPLES, 2 ** Math.ceil(Math.log2(sizeOf(shape) / layers / SLABS)));
  return [...slabs(whole, layers * Math.max(share, LEAST_SAMPLES, SAMPLES_PER_BIN * bins))];
}

/**
 * `histogram` of one array, or `histogramdd` of a list of them, on all cores. Data in a SharedArrayBuffer is read where it
 * lies; other data is copied to the threads a slab at a time. Do not change it until the promise settles.
 *
 * @example
 * (await histogramParallel(sst, { bins: 72 })).equals(histogram(sst, { bins: 72 })); // → true
 */
export function histogramParallel<
  D extends string = never,
  Summed extends D | Extra = D,
  Extra extends string = never,
  By extends Keys = Keys,
>(
  x: Values<D>,
  options?: HistogramOptions<Summed, Extra, By> & RunOptions,
): Promise<DataArray<HistogramDims<D, Summed, Extra, By>>>;
export function histogramParallel<
  Input extends Values,
  Summed extends DimsOf<Input> | Extra = DimsOf<Input>,
  Extra extends string = never,
  By extends Keys = Keys,
>(
  variables: readonly Input[],
  options?: HistogramddOptions<Summed, Extra, By> & RunOptions,
): Promise<DataArray<HistogramDims<DimsOf<Input>, Summed, Extra, By>>>;
export async function histogramParallel(
  data: unknown,
  given: (HistogramOptions | HistogramddOptions) & RunOptions = {},
): Promise<DataArray> {
  checkOptions(given, [...BINNING_OPTIONS, "density", ...RUN_OPTIONS], "histogramParallel");
  checkRunOptions(given);
  const several =
    Array.isArray(data) &&
    data.some((item) => item instanceof DataArray || ArrayBuffer.isView(item) || Array.isArray(item));
  const specs = several ? specsOf(given as HistogramddOptions, data.length) : [given as HistogramOptions];
  const density = flag("density", given.density ?? false);
  const { inputs, axes, frame } = layOut(several ? data : [data], specs, given);
  const { samples, names } = inputs;
  const binnings = axes.map((axis, k) => newBinning(names[k], settled(axis)));
  const [bins, plain] = [sizeOf(axes.map(({ extent }) => extent)), binnings.map(({ axis }) => plainAxis(axis))];
  const boxes = slabsOf(samples, bins);
  const pieces = boxes.map(({ dims, start, shape }) => ({
    ranges: dims.map((dim, d) => [dim, start[d], start[d] + shape[d]] as const),
  }));
  const keptDims = samples.variables[0].dims.filter((_, d) => samples.kept[d]);
  // The groups of a period are named like the time, but every slab has all of them.
  const keptOf = ({ ranges = [] }: Piece = {}): Piece => ({
    ranges: ranges.filter(([dim]) => keptDims.includes(dim)),
  });
  const taskAt = (i: number): Task => {
    const part = (variable: Variable): PlainVariable => ({
      ...plainVariable(within(variable.withVariances(undefined), boxes[i])),
      attrs: {},
    });
    // Whatever a key runs along is summed over, and its codes have been broadcast to the kept dims too.
    const keyPart = (codes: Variable): PlainVariable => part(keptDims.reduce((own, dim) => own.pick(dim, 0), codes));
    const source = {
      variables: samples.variables.map(part),
      weights: samples.weights && part(samples.weights),
      where: samples.mask && part(samples.mask),
      groups: samples.groups?.map(
        ({ codes }, k, all) =>
          [inputs.dims.at(k - all.length) ?? "", keyPart(codes), inputs.shape.at(k - all.length) ?? 0] as const,
      ),
      dims: samples.variables[0].dims.filter((_, d) => !samples.kept[d]),
      nan: given.nan ?? "skip",
    };
    return { kind: "fill", source, axes: plain };
  };
  const [total, slots] = unlabelledTotal(inputs, binnings, samples.weights ? WEIGHTED_COUNTS : COUNTS);
  await Run.during(given, axes.some(isCustom) ? "axis.custom" : undefined, async (run) => {
    run.expect(pieces.length);
    let i = 0;
    for await (const outcome of run.inOrder(
      0,
      pieces.length,
      taskAt,
      16 * bins * rowsOfPiece(inputs, keptOf(pieces[0])),
    )) {
      if ("fault" in outcome) throw new XhistError(outcome.fault.code, outcome.fault.message);
      addPiece(total, outcome.answer as PlainPart, slots, keptOf(pieces[i++]), binnings);
      run.advance(1);
    }
  });
  const [sums, squares = sums] = total.fields;
  const counts = wrap(framed(frame, histogramName(names, false), sums, squares));
  return density ? counts.hist.normalize(names) : counts;
}
