import { cast, toVariable } from "../../src/array/convert/index.js";
import { Labelled, unwrapAny, Variable } from "../../src/array/index.js";
import { match, Slice, selectAlong } from "../../src/array/select/index.js";
import { binnedVariable, EdgeAxis } from "../../src/axis/index.js";
import { entriesOf, isRecord, mustBe, show, wholeNumber, XhistError } from "../../src/base/index.js";
import { copyInto } from "../../src/buffer/index.js";
import { areCounts, type Binning, binningsOf } from "../../src/histogram/index.js";
import { edgeAxis, named } from "../target.js";
import { nameAfter, summedOver } from "./project.js";
import { cutsByFactor, joined, rebinned } from "./rebin.js";
import { type BinAction, Locator, tag } from "./tag.js";

/** What to take of each variable: a bin's index, a tag, or a slice of those. */
export type BinSelection = Readonly<Record<string, number | Locator | BinAction | Slice<number | Locator, BinAction>>>;

/** Bins `start` up to `stop`, where -1 is the underflow. A single bin drops the dim. */
interface Picked {
  readonly start: number;
  readonly stop: number;
  readonly single: boolean;
  readonly action?: BinAction;
  /** Whether it runs across the end of a circular axis. */
  readonly turns?: boolean;
}

function binOf(index: unknown, { axis, variable }: Binning): number {
  if (!(index instanceof Locator)) {
    const bin = wholeNumber(`a bin of ${show(variable)} (for a value, use tag.loc)`, index);
    return bin < 0 ? bin + axis.size : bin;
  }
  if (axis instanceof EdgeAxis && index.value !== undefined) axis.position(index.value, "the value of tag.loc");
  const bin = index.binOn(axis);
  const unknown = !(axis instanceof EdgeAxis) && index.value !== undefined && axis.index(index.value) === axis.size;
  if (Number.isNaN(bin) || unknown)
    throw new XhistError("NOT_FOUND", `${show(variable)} has no bin for ${show(index.value)}; see hist.bins()`);
  return bin;
}

function pick(given: unknown, binning: Binning): Picked {
  const { axis, variable } = binning;
  const [least, most] = [axis.underflow ? -1 : 0, axis.size + Number(axis.overflow)];
  const index = isRecord(given) && "action" in given ? new Slice(null, null, given) : given;
  if (!(index instanceof Slice)) {
    const bin = binOf(index, binning);
    const inside =
      index instanceof Locator && index !== tag.end ? bin >= least && bin < most : bin >= 0 && bin < axis.size;
    if (inside) return { start: bin, stop: bin + 1, single: true };
    const what =
      index instanceof Locator
        ? "that bin is not in the array; for flow bins, fill with { flow: true }"
        : `${index} is no index of them`;
    throw new XhistError("OUT_OF_RANGE", `${show(variable)} has ${axis.size} bins, and ${what}`);
  }
  const { step } = index;
  if (step !== null && !(isRecord(step) && (step.action === "sum" || step.action === "rebin"))) {
    throw mustBe("the step of a slice of bins", "tag.rebin(n) or tag.sum", step);
  }
  const end = (bound: unknown, open: number): number => {
    if (bound === null) return open;
    const bin = binOf(bound, binning);
    return bound instanceof Locator ? Math.min(most, Math.max(least, bin)) : Math.min(axis.size, Math.max(0, bin));
  };
  const whole = axis instanceof EdgeAxis || index.start === null;
  const start = end(index.start, least);
  const stop =
    axis instanceof EdgeAxis
      ? stopOnEdges(index, axis, start, end(index.stop, most))
      : end(index.stop, whole ? most : axis.size);
  if (stop < start) {
    throw new XhistError(
      "OUT_OF_RANGE",
      `the slice of ${show(variable)} runs backwards, from bin ${start} to bin ${stop}; put its lower end first`,
    );
  }
  const turns = axis instanceof EdgeAxis && axis.circular && stop > end(index.stop, most) && stop > axis.size;
  return { start, stop, single: false, action: step ?? undefined, turns };
}

/** Where a slice stops. The last edge stops after the last bin, and on a circle it may stop in the next turn. */
function stopOnEdges({ start: from, stop: to }: Slice, axis: EdgeAxis, start: number, stop: number): number {
  const [low, high] = [from, to].map((end) =>
    end instanceof Locator && end.value !== undefined ? axis.position(end.value, "the value of tag.loc") : undefined,
  );
  const [first, last] = [axis.edges[0], axis.edges[axis.size]];
  if (!axis.circular) return high === last && axis.includeLast && stop < axis.size ? stop + 1 : stop;
  const around = high !== undefined && (high - (low ?? first) >= last - first || high < (low ?? -Infinity));
  return stop < start || (stop === start && around) ? stop + axis.size : stop;
}

/** The bins of a circular axis, turned so that bin `first` comes first. Those before it lie a whole turn further on. */
function turned(array: Labelled, binning: Binning, first: number): Labelled {
  const axis = edgeAxis(binning, "select");
  const { edges: old, size } = axis;
  const edges = old.map((_, k) => (first + k <= size ? old[first + k] : old[first + k - size] + (old[size] - old[0])));
  return rebinned(array, binning, axis.changed({ edges }), (bin) => (bin < size ? (bin - first + size) % size : bin));
}

/** The picked bins that are not flow. */
function inner({ start, stop }: Picked, { axis, variable }: Binning): [number, number] {
  const [first, last] = [Math.max(0, start), Math.min(axis.size, stop)];
  if (first < last) return [first, last];
  throw new XhistError(
    "OUT_OF_RANGE",
    `the slice of ${show(variable)} from bin ${start} to bin ${stop} holds none of its ${axis.size} bins`,
  );
}

function selectOne(array: Labelled, binning: Binning, picked: Picked): Labelled {
  const { dim, axis, variable } = binning;
  if (picked.turns) {
    const around = turned(array, binning, picked.start);
    return selectOne(around, named(around, variable), {
      ...picked,
      start: 0,
      stop: picked.stop - picked.start,
      turns: false,
    });
  }
  const start = picked.start + Number(axis.underflow);
  if (picked.single) {
    const selected = selectAlong(array, dim, start);
    return selected.with(
      selected.variable,
      nameAfter(
        array,
        binningsOf(array).filter((other) => other.dim !== dim),
      ),
    );
  }
  if (picked.action?.action === "sum") {
    return summedOver(selectAlong(array, dim, { start, count: Math.max(0, picked.stop - picked.start), step: 1 }), [
      dim,
    ]);
  }
  const [first, last] = inner(picked, binning);
  const factor = picked.action?.factor ?? 1;
  if (!(axis instanceof EdgeAxis) && factor === 1) {
    return rebinned(array, binning, axis.part(first, last, axis), (bin) =>
      bin >= first && bin < last ? bin - first : last - first,
    );
  }
  // As in Boost.Histogram, bins that do not fill a last group are cut off, but only where an overflow bin can take them.
  const remainder = axis.overflow && last - first >= factor ? (last - first) % factor : 0;
  return joined(
    array,
    binning,
    edgeAxis(binning, "select with tag.rebin"),
    cutsByFactor(factor, first, last - remainder),
  );
}

export function select(array: Labelled, selection: BinSelection): Labelled {
  return entriesOf("the selection", selection).reduce((selected, [variable, index]) => {
    named(array, variable);
    const binning = named(selected, variable);
    return selectOne(selected, binning, pick(index, binning));
  }, array);
}

/** The dims along which plain values run: the last ones, as in NumPy, with the bins dims taken as last. */
function labelValues(values: unknown, dims: readonly string[]): Labelled {
  if (values === undefined || values === null)
    throw mustBe("the values of hist.assign", "a number or an array", values);
  const given = unwrapAny(values);
  if (given instanceof Labelled) return given;
  const { view, dtype, shape } = toVariable(given);
  if (shape.length > dims.length)
    throw new XhistError("MISMATCH", `values of shape ${show(shape)} have more dims than the selection, ${show(dims)}`);
  const plain = new Variable(dims.slice(dims.length - shape.length), view, dtype);
  // As in NumPy, a dim of size 1 repeats.
  return new Labelled(plain.dims.reduce((values, dim, d) => (shape[d] === 1 ? values.pick(dim, 0) : values), plain));
}

/** A copy with some bins set. An open end takes in its flow bin only if the values are that much longer. */
export function assign(array: Labelled, selection: BinSelection, values: unknown): Labelled {
  const picks = entriesOf("the selection", selection).map(([variable, index]) => {
    const binning = named(array, variable);
    const picked = pick(index, binning);
    if (picked.action)
      throw new XhistError("INVALID_ARGUMENT", "hist.assign sets bins as they are; leave out tag.rebin and tag.sum");
    if (picked.turns)
      throw new XhistError(
        "INVALID_ARGUMENT",
        "hist.assign cannot run across the end of a turn; set the two parts one after the other",
      );
    return { binning, picked };
  });
  const dims = array.variable.dims.filter(
    (dim) => !picks.some(({ binning, picked }) => picked.single && binning.dim === dim),
  );
  const isBins = (dim: string): number => Number(binnedVariable(dim) !== undefined);
  const given = labelValues(
    values,
    dims.toSorted((a, b) => isBins(a) - isBins(b)),
  );
  given.checkNumeric("hist.assign");
  const own = cast(array.variable, "float64");
  const counts =
    own.varianceView === own.view &&
    (given.variable.varianceView ?? (areCounts(given.variable) && given.variable.view)) === given.variable.view;
  const result = (counts ? own : own.withVariances(own.variances?.copy())).copy();
  const place = picks.reduce((part, { binning, picked }) => {
    const { dim, axis } = binning;
    if (picked.single) return selectAlong(part, dim, picked.start + Number(axis.underflow));
    const [start, stop] =
      given.variable.sizeAlong(dim) === picked.stop - picked.start
        ? [picked.start, picked.stop]
        : inner(picked, binning);
    return selectAlong(part, dim, { start: start + Number(axis.underflow), count: stop - start, step: 1 });
  }, array.with(result));
  place.checkDims(given.variable.dims);
  const { view, varianceView, shape } = place.variable;
  const source = match([place, given]).arrays[1].variable.broadcast(dims, shape);
  copyInto(view, source.view);
  if (varianceView && !counts) {
    // Nothing is known of the errors of a plain number, unless it is 0.
    const unknown = (): Variable =>
      Variable.packed(
        dims,
        shape,
        source.floats().map((value) => (value === 0 ? 0 : Number.NaN)),
      );
    copyInto(varianceView, (source.variances ?? unknown()).view);
  }
  return array.with(result);
}
