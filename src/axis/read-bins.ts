// From a `_bins` coordinate to its axis. Other programs slice arrays and leave their attrs as they were, so attrs are
// checked against the labels: mended where those settle the matter, and otherwise refused.

import { type Attrs, type Coordinate, keyOf } from "../array/index.js";
import { isFromHandler, show, warn, XhistError } from "../base/index.js";
import { type DType, integerRange, isInteger, isMissing, present } from "../buffer/index.js";
import { scaleOf } from "../time/index.js";
import type { Axis, Flow } from "./axis.js";
import { FLOW_LABEL, SCATTERED } from "./coordinate.js";
import { EdgeAxis } from "./edge-axis.js";
import { checkEdges, evenlySpaced, latticeEdges, type TransformFunctions, transformNamed } from "./edges.js";
import { type Label, LabelAxis } from "./label-axis.js";

/** An attr as a number. Files give one as a bigint, a boolean, a Date or an array of one. */
export function numericAttr(attrs: Attrs, key: string): number | undefined {
  const value = attrs[key];
  if (value === undefined || value === null) return undefined;
  return typeof value === "string" && /^(true|false)$/i.test(value) ? Number(value.length === 4) : Number(value);
}

function refuse(reason: string): never {
  throw new XhistError("NOT_A_HISTOGRAM", reason);
}

const UNCHANGED: TransformFunctions = { forward: (value) => value, inverse: (value) => value };

/** Where the bins end if they are equal, by themselves or after one of these transforms. */
function endOfEqualBins(lefts: Float64Array, transforms: readonly unknown[], dtype: DType): number | undefined {
  const last = lefts.length - 1;
  for (const transform of last < 1 ? [] : transforms) {
    const functions = transform === undefined ? UNCHANGED : transformNamed(transform);
    const even = functions && lefts.map(functions.forward);
    if (
      !even ||
      !evenlySpaced(even[0] > even[last] ? even.toReversed() : even, dtype === "float32" ? 2 ** -22 : undefined)
    )
      continue;
    const end = functions.inverse(latticeEdges({ n: last, start: even[0], stop: even[last] }, last + 1, last + 1)[0]);
    return transform === undefined ? end : Number(end.toPrecision(13));
  }
  return undefined;
}

function mended(what: string): void {
  warn("ASSUMED", `the attrs of some bins do not fit their labels, as after a slice in another program; ${what}`);
}

/** Whether bins are ever wider, or ever narrower, as a transform makes them. */
function changeSteadily(edges: Float64Array): boolean {
  const widths = edges.subarray(1).map((edge, i) => edge - edges[i]);
  const changes = widths.subarray(1).map((width, i) => Math.sign(width - widths[i]));
  return changes.every((change) => change !== 0 && change === changes[0]);
}

/** The end of the last bin. `cut` says that an overflow bin is known to have been cut off. */
function rightEdge(
  { attrs, dtype }: Coordinate,
  lefts: Float64Array,
  binType: EdgeAxis["binType"],
  cut: boolean,
): number {
  const [given, last] = [numericAttr(attrs, "right_edge"), lefts[lefts.length - 1]];
  if (binType === "Integer" && lefts.length > 0) return last + 1;
  // xarray-histogram calls transformed bins Regular too, and does not name the transform.
  const stated = attrs.bin_type === "Regular" && given !== undefined;
  const transforms =
    attrs.transform === undefined && stated && lefts.length > 2 ? [undefined, "log", "sqrt"] : [attrs.transform];
  const end =
    binType === "Regular" && (stated || given === undefined) ? endOfEqualBins(lefts, transforms, dtype) : undefined;
  if (given === undefined)
    return (
      end ??
      refuse("they have no right_edge attr, and only two or more evenly spaced bins tell where the last one ends")
    );
  if (end === undefined) {
    if (cut)
      refuse(
        "their overflow bin has been cut off, and perhaps others with it; set overflow to 0, and right_edge to fit",
      );
    if (stated && attrs.transform === undefined && !changeSteadily(Float64Array.from([...lefts, given])))
      refuse(
        'they are called Regular, but are not equal; if they have no gaps, set bin_type to "Variable" and right_edge to fit',
      );
    return given;
  }
  const slack = 0.01 * (end - last) + (dtype === "float32" ? 2 ** -21 * Math.abs(end) : 0);
  // Two labels are equally spaced on any scale, so they contradict only an end that is whole bins further on.
  const bins = (given - end) / (end - last);
  const unsure =
    lefts.length === 2 && attrs.transform === undefined && !(bins > 0.5 && Math.abs(bins - Math.round(bins)) < 1e-6);
  if (Math.abs(given - end) <= slack || unsure) return given;
  mended(`they are taken to end at ${end}, not at ${given}`);
  return end;
}

const INTEGER_ENDS: readonly number[] = [-(2 ** 63), -(2 ** 31), 2 ** 31 - 1, 2 ** 63];

/** The flow bins that the labels show. */
function flowOf({ attrs, dtype, values, size }: Coordinate, binType: unknown): Flow {
  const [promisedBelow, promisedAbove] = ["underflow", "overflow"].map((key) => Boolean(numericAttr(attrs, key)));
  if (binType === "Boolean") return { underflow: promisedBelow, overflow: promisedAbove };
  const [first, second, beforeLast, last] = [0, 1, size - 2, size - 1].map((i) => Number(values[i]));
  const [least, above] = isInteger(dtype) ? integerRange(dtype) : [-Infinity, Infinity];
  const isEnd = (label: number): boolean => label === least || label >= above - 1 || INTEGER_ENDS.includes(label);
  const whole = binType === "Integer";
  const shown = {
    underflow: promisedBelow
      ? size > 0 && (isEnd(first) || (whole && second > first + 1))
      : binType === "Regular" && first === -Infinity,
    overflow:
      dtype === "string"
        ? promisedAbove && values[size - 1] === FLOW_LABEL
        : last === Infinity || (promisedAbove && size > 0 && (isEnd(last) || (whole && last > beforeLast + 1))),
  };
  if (size === 1 && shown.underflow && shown.overflow) return { underflow: first < 0, overflow: first > 0 };
  if ((promisedBelow && !shown.underflow) || (promisedAbove && !shown.overflow))
    mended("they are read without the flow bins that are gone");
  return shown;
}

function readEdges(
  coordinate: Coordinate,
  labels: ArrayLike<unknown>,
  binType: EdgeAxis["binType"],
  flow: Flow,
): EdgeAxis {
  const { attrs, dtype } = coordinate;
  if (dtype === "string") refuse(`${binType} bins need numbers for labels, not strings`);
  const edges = new Float64Array(labels.length + 1);
  for (let i = 0; i < labels.length; i++) edges[i] = Number(labels[i]);
  const lefts = checkEdges(edges.subarray(0, -1), "the labels are left edges");
  const end = rightEdge(coordinate, lefts, binType, Boolean(numericAttr(attrs, "overflow")) && !flow.overflow);
  edges[labels.length] = end;
  checkEdges(edges, "the labels are left edges, and the right_edge attr ends the last bin");
  if (binType === "Integer" && edges.some((edge, i) => edge !== edges[0] + i))
    refuse("Integer bins must be consecutive integers");
  // Bins that have lost their end are no whole axis.
  const whole = end === (numericAttr(attrs, "right_edge") ?? end);
  const [includeLast, circular, growth] = ["include_last", "circular", "growth"].map(
    (key) => whole && Boolean(numericAttr(attrs, key)),
  );
  const transform = typeof attrs.transform === "string" ? attrs.transform : undefined;
  return new EdgeAxis({ ...flow, binType, edges, includeLast, circular, growth, transform, time: scaleOf(coordinate) });
}

function readAxis(coordinate: Coordinate): Axis {
  const { attrs, dtype, values, size } = coordinate;
  const binType = attrs.bin_type ?? (dtype === "string" ? "StrCategory" : dtype === "bool" ? "Boolean" : "Regular");
  if (binType === SCATTERED) {
    refuse("a selection has reordered them or left gaps; take a contiguous slice, or use hist.select or hist.rebin");
  }
  const flow = flowOf(coordinate, binType);
  const [first, end] = [Number(flow.underflow), size - Number(flow.overflow)];
  const labels = values.slice(first, end);
  if (binType === "Regular" || binType === "Variable" || binType === "Integer")
    return readEdges(coordinate, labels, binType, flow);
  if (binType !== "IntCategory" && binType !== "StrCategory" && binType !== "Boolean") {
    refuse(`their bin_type is ${show(binType)}, not Regular, Variable, Integer, IntCategory, StrCategory or Boolean`);
  }
  if (flow.underflow || (flow.overflow && binType === "Boolean")) refuse(`${binType} bins cannot have that flow bin`);
  if ((binType === "StrCategory") !== (dtype === "string") && size > 0)
    refuse(`${binType} bins cannot have ${dtype} labels`);
  const names = Array.from(labels as ArrayLike<string | number | bigint>, (label) => {
    if (isMissing(label)) refuse("one of their labels is missing");
    return (binType === "Boolean" ? present(Number(label), "bool") : keyOf(label, false)) as Label;
  });
  return new LabelAxis({
    binType,
    labels: names,
    overflow: flow.overflow,
    growth: Boolean(numericAttr(attrs, "growth")),
  });
}

const axes: WeakMap<Coordinate, Axis | XhistError> = new WeakMap();

/** The axis that a coordinate describes, with the flow bins that are in the array; or why it describes none. */
export function tryReadBins(coordinate: Coordinate): Axis | XhistError {
  let axis = axes.get(coordinate);
  try {
    axis ??= readAxis(coordinate);
  } catch (error) {
    if (!(error instanceof XhistError) || isFromHandler(error)) throw error;
    axis = error;
  }
  axes.set(coordinate, axis);
  return axis;
}

export function readBins(dim: string, coordinate: Coordinate): Axis {
  const axis = tryReadBins(coordinate);
  if (!(axis instanceof XhistError)) return axis;
  throw new XhistError("NOT_A_HISTOGRAM", `cannot read the bins of ${show(dim)}: ${axis.message}`);
}
