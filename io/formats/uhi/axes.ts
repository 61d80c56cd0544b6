import type { Attrs, Variable } from "../../../src/array/index.js";
import {
  type Axis,
  boolean,
  categoryType,
  checkBinCount,
  checkEdges,
  checkRange,
  EdgeAxis,
  LabelAxis,
  latticeEdges,
} from "../../../src/axis/index.js";
import { show, XhistError } from "../../../src/base/index.js";
import { DATES } from "../../../src/time/index.js";
import type { Json } from "../../codecs/index.js";
import { annotate, invalid } from "./annotations.js";
import type { UHIAxis } from "./schema.js";

function flagIn(json: Json, key: string): boolean {
  const value = json[key];
  if (typeof value === "boolean") return value;
  throw invalid(`the ${key} of a ${json.type} axis must be true or false, not ${show(value)}`);
}

export function listIn(value: unknown, what: string): unknown[] {
  if (Array.isArray(value)) return value;
  if (ArrayBuffer.isView(value)) return Array.from(value as Float64Array);
  if (typeof value !== "string") throw invalid(`${what} must be an array, not ${show(value)}`);
  throw new XhistError("UNSUPPORTED", `${what} is kept elsewhere (${show(value)}); open the zip file that holds both`);
}

export function numberIn(value: unknown, what: string): number {
  if (typeof value === "number" || typeof value === "bigint") return Number(value);
  throw invalid(`${what} must be a number, not ${show(value)}`);
}

/** The bins that an axis claims, flow included, found without making its edges. */
export function extentOf(json: Json): number {
  const { type } = json;
  if (type === "boolean") return 2;
  if (type === "category_str" || type === "category_int") {
    return listIn(json.categories, "categories").length + Number(flagIn(json, "flow"));
  }
  if (type !== "regular" && type !== "variable") {
    throw invalid(`an axis has the type ${show(type)}, not regular, variable, category_str, category_int or boolean`);
  }
  const size = checkBinCount(type === "regular" ? json.bins : listIn(json.edges, "edges").length - 1);
  return size + Number(flagIn(json, "underflow")) + Number(flagIn(json, "overflow"));
}

function edgesIn(json: Json): Float64Array {
  if (json.type === "variable")
    return Float64Array.from(listIn(json.edges, "edges"), (edge) => numberIn(edge, "an edge"));
  const [start, stop] = checkRange(numberIn(json.lower, "lower"), numberIn(json.upper, "upper"));
  return latticeEdges({ n: checkBinCount(json.bins), start, stop });
}

/** Reads an axis that {@link extentOf} has accepted. */
export function axisFrom(json: Json, notes: Json): Axis {
  const growth = notes.growth === true;
  if (json.type === "boolean") return boolean();
  if (json.type === "category_str" || json.type === "category_int") {
    const labels = listIn(json.categories, "categories") as (string | number)[];
    const binType = json.type === "category_str" ? "StrCategory" : "IntCategory";
    if (labels.length > 0 && categoryType(labels) !== binType) throw invalid(`a ${json.type} axis has ${show(labels)}`);
    return new LabelAxis({ binType, labels, overflow: flagIn(json, "flow"), growth });
  }
  const unbounded = (edge: number): number =>
    notes.infinite_edges === true && Math.abs(edge) === Number.MAX_VALUE ? edge * Infinity : edge;
  const edges = checkEdges(edgesIn(json).map(unbounded), "the edges of a UHI axis must rise");
  const theirs = Object.values(json.writer_info ?? {}).some((info) => info?.orig_type === "Integer");
  const whole = (theirs || notes.bin_type === "Integer") && edges.every((edge, i) => edge === Math.floor(edges[0]) + i);
  return new EdgeAxis({
    binType: whole ? "Integer" : json.type === "regular" || notes.bin_type === "Regular" ? "Regular" : "Variable",
    edges,
    underflow: flagIn(json, "underflow"),
    overflow: flagIn(json, "overflow"),
    circular: json.circular !== undefined && flagIn(json, "circular"),
    growth,
    includeLast: notes.include_last === true,
    time: notes.dates === true ? DATES : undefined,
    transform: typeof notes.transform === "string" ? notes.transform : undefined,
  });
}

/** An axis is written as regular only if that gives back the very same edges. */
function edgeAxisTo(axis: EdgeAxis, variable: string, attrs: Attrs): UHIAxis {
  const { edges, size, binType, underflow, overflow, circular, growth, dates, transform } = axis;
  const [lower, upper] = [edges[0], edges[size]];
  const even = binType !== "Variable" && size > 0 && Number.isFinite(upper - lower);
  const regular = even && latticeEdges({ n: size, start: lower, stop: upper }).every((edge, i) => edge === edges[i]);
  const implied = regular ? "Regular" : "Variable";
  const notes = { bin_type: binType !== implied && binType, include_last: axis.includeLast, growth, dates, transform };
  const rest = { underflow, overflow, circular, ...annotate(attrs, notes, variable) };
  return regular
    ? { type: "regular", lower, upper, bins: size, ...rest }
    : { type: "variable", edges: [...edges], ...rest };
}

export function axisTo(axis: Axis, variable: string, attrs: Attrs): UHIAxis {
  if (axis instanceof EdgeAxis) return edgeAxisTo(axis, variable, attrs);
  const { labels, binType, overflow: flow, growth } = axis as LabelAxis;
  const rest = annotate(attrs, { growth }, variable);
  if (binType === "StrCategory") return { type: "category_str", categories: labels.map(String), flow, ...rest };
  if (binType === "Boolean" && String(labels) === "false,true") return { type: "boolean", ...rest };
  const categories = labels.map((label) => (typeof label === "bigint" ? label : Number(label)));
  return { type: "category_int", categories, flow, ...rest };
}

/** A dim that is not binned, as categories: its labels where those can be, and otherwise its positions. */
export function keptAxis(dim: string, size: number, labels: Variable | undefined): UHIAxis {
  const own = Array.from<unknown>(labels?.values ?? []);
  const rest = { flow: false, ...annotate({}, { kept: true }, dim) };
  const distinct = size > 0 && new Set(own).size === size;
  if (distinct && own.every((label) => typeof label === "string"))
    return { type: "category_str", categories: own, ...rest };
  const categories =
    distinct && own.every(Number.isSafeInteger) ? own.map(Number) : Array.from({ length: size }, (_, i) => i);
  return { type: "category_int", categories, ...rest };
}
