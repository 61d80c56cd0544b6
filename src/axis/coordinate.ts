import { type Attrs, type Coordinate, keyOf, Variable } from "../array/index.js";
import { show, XhistError } from "../base/index.js";
import { allocate, type DType, isMissing, present, type Slots, type Storage } from "../buffer/index.js";
import type { Axis, Flow } from "./axis.js";
import { EdgeAxis } from "./edge-axis.js";
import { checkEdges, evenlySpaced, latticeEdges } from "./edges.js";
import { type Label, LabelAxis } from "./label-axis.js";

const SUFFIX = "_bins";
const FLOW_LABEL = "_flow_bin";
const [INT32_MIN, INT32_MAX] = [-(2 ** 31), 2 ** 31 - 1];
/** The `bin_type` of bins that a selection has taken out of order or left gaps between. */
export const SCATTERED = "Scattered";
const AXIS_ATTRS: readonly string[] = [
  "bin_type",
  "right_edge",
  "underflow",
  "overflow",
  "include_last",
  "transform",
  "circular",
  "growth",
];

/** The name of the dim that holds a variable's bins. */
export function binsDim(variable: string): string {
  return variable + SUFFIX;
}

/** The variable that a `<variable>_bins` dim bins; undefined for any other dim. */
export function binnedVariable(dim: string): string | undefined {
  return dim.endsWith(SUFFIX) ? dim.slice(0, -SUFFIX.length) : undefined;
}

/** The attrs of a bins coordinate that do not describe its axis: `units` and the like. */
export function otherAttrs(attrs: Attrs): Attrs {
  return Object.fromEntries(Object.entries(attrs).filter(([key]) => !AXIS_ATTRS.includes(key)));
}

/** The attrs that describe an axis whose flow bins are all in the array, and then `others`. */
export function binsAttrs(axis: Axis, others?: Attrs): Attrs {
  const attrs: Record<string, unknown> = {
    bin_type: axis.binType,
    underflow: Number(axis.underflow),
    overflow: Number(axis.overflow),
  };
  if (axis instanceof EdgeAxis) {
    attrs.right_edge = axis.edges[axis.size];
    if (axis.includeLast) attrs.include_last = 1;
    if (axis.transform !== undefined) attrs.transform = axis.transform;
    if (axis.circular) attrs.circular = 1;
  }
  if (axis.growth) attrs.growth = 1;
  return others === undefined ? attrs : { ...attrs, ...others };
}

/** `values` between a value for each flow bin that there is. */
export function withFlowValues(values: Float64Array, flow: Flow, below: number, above: number): Float64Array {
  if (!flow.underflow && !flow.overflow) return values;
  const all = new Float64Array(values.length + Number(flow.underflow) + Number(flow.overflow));
  all.set(values, Number(flow.underflow));
  if (flow.underflow) all[0] = below;
  if (flow.overflow) all[all.length - 1] = above;
  return all;
}

function integerLabels(labels: ArrayLike<Label>, { underflow, overflow }: Flow): [Storage, DType] {
  let small = true;
  for (let i = 0; i < labels.length; i++) small &&= Number(labels[i]) > INT32_MIN && Number(labels[i]) < INT32_MAX;
  const [least, most] = small ? [INT32_MIN, INT32_MAX] : [-(2n ** 63n), 2n ** 63n - 1n];
  const first = Number(underflow);
  const data = allocate(small ? "int32" : "int64", first + labels.length + Number(overflow));
  const slots: Slots = data;
  for (let i = 0; i < labels.length; i++) slots[first + i] = small ? Number(labels[i]) : BigInt(labels[i]);
  if (underflow) slots[0] = least;
  if (overflow) slots[data.length - 1] = most;
  return [data, small ? "int32" : "int64"];
}

function binLabels(axis: Axis): [Storage, DType] {
  if (axis instanceof EdgeAxis) {
    const lefts = axis.edges.subarray(0, axis.size);
    if (axis.binType === "Integer") return integerLabels(lefts, axis);
    return [withFlowValues(lefts, axis, -Infinity, Infinity), axis.dates ? "datetime" : "float64"];
  }
  const { labels } = axis as LabelAxis;
  if (axis.binType === "IntCategory") return integerLabels(labels, axis);
  if (axis.binType === "Boolean") return [Uint8Array.from(labels, Number), "bool"];
  return [[...labels.map(String), ...(axis.overflow ? [FLOW_LABEL] : [])], "string"];
}

/** The coordinate for an axis whose flow bins are all in the array. */
export function writeBins(dim: string, axis: Axis, others?: Attrs): Variable {
  const [labels, dtype] = binLabels(axis);
  return Variable.along(dim, labels, dtype, binsAttrs(axis, others));
}

/** An attr as a number. Files give one as a bigint, a boolean, a Date or an array of one. */
export function numericAttr(attrs: Attrs, key: string): number | undefined {
  const value = attrs[key];
  if (value === undefined || value === null) return undefined;
  return typeof value === "string" && /^(true|false)$/i.test(value) ? Number(value.length === 4) : Number(value);
}

function refuse(reason: string): never {
  throw new XhistError("NOT_A_HISTOGRAM", reason);
}

/** The right edge of bins that have none in their attrs: one width past the last, if all are as wide. */
function inferRightEdge(lefts: Float64Array, binType: string, dtype: DType): number {
  const last = lefts.length - 1;
  if (binType === "Integer" && last >= 0) return lefts[last] + 1;
  if (binType === "Variable" || last < 1 || !evenlySpaced(lefts, dtype === "float32" ? 2 ** -22 : undefined)) {
    refuse("they have no right_edge attr, and only two or more evenly spaced bins tell where the last one ends");
  }
  return latticeEdges({ n: last, start: lefts[0], stop: lefts[last] }, last + 1, last + 1)[0];
}

function readEdges(
  { attrs, dtype }: Coordinate,
  labels: ArrayLike<unknown>,
  binType: EdgeAxis["binType"],
  flow: Flow,
): EdgeAxis {
  if (dtype === "string") refuse(`${binType} bins need numbers for labels, not strings`);
  const edges = new Float64Array(labels.length + 1);
  for (let i = 0; i < labels.length; i++) edges[i] = Number(labels[i]);
  edges[labels.length] = numericAttr(attrs, "right_edge") ?? inferRightEdge(edges.subarray(0, -1), binType, dtype);
  checkEdges(edges, "the labels are left edges, and the right_edge attr ends the last bin");
  if (binType === "Integer" && edges.some((edge, i) => edge !== edges[0] + i))
    refuse("Integer bins must be consecutive integers");
  const [includeLast, circular, growth] = ["include_last", "circular", "growth"].map((key) =>
    Boolean(numericAttr(attrs, key)),
  );
  const transform = typeof attrs.transform === "string" ? attrs.transform : undefined;
  return new EdgeAxis({
    ...flow,
    binType,
    edges,
    includeLast,
    circular,
    growth,
    transform,
    dates: dtype === "datetime",
  });
}

function readAxis(coordinate: Coordinate): Axis {
  const { attrs, dtype, values, size } = coordinate;
  const binType = attrs.bin_type ?? (dtype === "string" ? "StrCategory" : dtype === "bool" ? "Boolean" : "Regular");
  if (binType === SCATTERED) {
    refuse("a selection has reordered them or left gaps; take a contiguous slice, or use hist.select or hist.rebin");
  }
  const flow = {
    underflow: Boolean(numericAttr(attrs, "underflow")),
    overflow: Boolean(numericAttr(attrs, "overflow")),
  };
  const [first, end] = [Number(flow.underflow), size - Number(flow.overflow)];
  if (first > end) refuse(`their attrs promise flow bins, but there are only ${size} labels`);
  // Other programs keep the attrs when they cut a flow bin off.
  const edged = binType === "Regular" || binType === "Variable";
  for (const label of [...values.slice(0, first), ...values.slice(end)]) {
    if (dtype === "string" ? label !== FLOW_LABEL : edged && dtype.startsWith("float") && Number.isFinite(label)) {
      refuse(
        `their attrs promise a flow bin where the label is ${show(label)}; set underflow, overflow and right_edge to fit`,
      );
    }
  }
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
    if (!(error instanceof XhistError)) throw error;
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
