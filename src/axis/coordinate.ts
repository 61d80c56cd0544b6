import { attrsOn } from "../array/convert/index.js";
import { type Attrs, NO_ATTRS, Variable } from "../array/index.js";
import { allocate, type DType, type Slots, type Storage } from "../buffer/index.js";
import type { Axis, Flow } from "./axis.js";
import { EdgeAxis } from "./edge-axis.js";
import type { Label, LabelAxis } from "./label-axis.js";

const SUFFIX = "_bins";
export const FLOW_LABEL = "_flow_bin";
const INT32_MIN = -(2 ** 31);
const INT32_MAX = 2 ** 31 - 1;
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
  const time = axis instanceof EdgeAxis ? axis.time : undefined;
  return Variable.along(dim, labels, dtype, binsAttrs(axis, time ? attrsOn(time, others ?? NO_ATTRS) : others));
}
