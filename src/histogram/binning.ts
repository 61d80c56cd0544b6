import { type Attrs, Labelled, NO_ATTRS, Variable } from "../array/index.js";
import { selectAlong } from "../array/select/index.js";
import {
  type Axis,
  binnedVariable,
  binsDim,
  EdgeAxis,
  integer,
  NO_FLOW,
  numericAttr,
  otherAttrs,
  readBins,
  withFlowValues,
  writeBins,
} from "../axis/index.js";
import { list, show, XhistError } from "../base/index.js";
import type { Frame } from "./frame.js";

/** One binned variable of a histogram array. */
export interface Binning {
  readonly variable: string;
  readonly dim: string;
  /** Its flow bins are those that are in the array. */
  readonly axis: Axis;
  /** `units` and the like. */
  readonly attrs: Attrs;
  /** Whether the values are densities along this variable. */
  readonly normalized: boolean;
}

/** The binned variables of an array, in the order of its dims. */
export function variablesOf(array: Labelled): string[] {
  const variables = array.variable.dims.flatMap((dim) => binnedVariable(dim) ?? []);
  if (variables.length > 0) return variables;
  throw new XhistError(
    "NOT_A_HISTOGRAM",
    `${array.title} is no histogram: none of its dims (${list(array.variable.dims)}) ends in "_bins"; make one with histogram()`,
  );
}

export function binningOf(array: Labelled, variable: string): Binning {
  const dim = binsDim(variable);
  array.checkNumeric("a histogram");
  const coordinate = array.index(dim);
  const size = array.variable.sizeAlong(dim);
  const axis = coordinate ? readBins(dim, coordinate) : integer(0, size).changed({ binType: "Regular", ...NO_FLOW });
  const { normalized: _, ...attrs } = otherAttrs(coordinate?.attrs ?? {});
  return { variable, dim, axis, attrs, normalized: isNormalized(coordinate, array.name) };
}

/** Whether an array of this name is a density along the bins of a coordinate. */
export function isNormalized(coordinate: Variable | undefined, name: string | undefined): boolean {
  const stated = numericAttr(coordinate?.attrs ?? NO_ATTRS, "normalized");
  return stated === undefined ? (name?.endsWith("_pdf") ?? false) : Boolean(stated);
}

export function binningsOf(array: Labelled): Binning[] {
  return variablesOf(array).map((variable) => binningOf(array, variable));
}

/**
 * Labels values with the coordinates of `source` and these binnings. Once any is normalized, each says whether it is;
 * so does one in an array whose name alone would say so.
 */
export function relabel(
  source: Labelled,
  variable: Variable,
  binnings: readonly Binning[],
  name: string | undefined = source.name,
): Labelled {
  const marked = binnings.some(({ normalized }) => normalized) || (name?.endsWith("_pdf") ?? false);
  const fits = (coordinate: Variable): boolean =>
    coordinate.dims.every((dim) => variable.sizeAlong(dim) === coordinate.sizeAlong(dim));
  const coords = new Map([...source.coords].filter(([, coordinate]) => fits(coordinate)));
  for (const { dim, axis, attrs, normalized } of binnings) {
    coords.set(dim, writeBins(dim, axis, marked ? { ...attrs, normalized: Number(normalized) } : attrs));
  }
  return new Labelled(variable, coords, name);
}

/** A view without the flow bins of these variables. */
export function withoutFlow(array: Labelled, binnings: readonly Binning[]): Labelled {
  return binnings.reduce((inner, { dim, axis }) => {
    return axis.extent === axis.size
      ? inner
      : selectAlong(inner, dim, { start: Number(axis.underflow), count: axis.size, step: 1 });
  }, array);
}

/** The width of each bin in the array. Categories and flow bins have width 1. */
export function widthsOf({ axis }: Binning): Float64Array {
  return withFlowValues(axis instanceof EdgeAxis ? axis.widths : new Float64Array(axis.size).fill(1), axis, 1, 1);
}

/** The product of the widths, along the bins dims of these variables. A cell that is flow along any has area 1. */
export function areasOf(binnings: readonly Binning[]): Variable {
  let areas = Float64Array.of(1);
  for (const binning of binnings) {
    const widths = withFlowValues(
      widthsOf({ ...binning, axis: binning.axis.withFlow(NO_FLOW) }),
      binning.axis,
      Number.NaN,
      Number.NaN,
    );
    const outer = areas;
    areas = new Float64Array(outer.length * widths.length).map(
      (_, i) => outer[Math.floor(i / widths.length)] * widths[i % widths.length],
    );
  }
  const shape = binnings.map(({ axis }) => axis.extent);
  return Variable.packed(
    binnings.map(({ dim }) => dim),
    shape,
    areas.map((area) => (Number.isNaN(area) ? 1 : area)),
  );
}

/** The binning of a variable that is yet to be filled. */
export function newBinning(variable: string, axis: Axis, attrs: Attrs = NO_ATTRS): Binning {
  return { variable, dim: binsDim(variable), axis, attrs, normalized: false };
}

/** The frame of a part with these kept dims, and then these bins. */
export function partFrame({ dims, shape, coords }: Frame, binnings: readonly Binning[]): PartFrame {
  const taken = binnings.find(({ dim }) => dims.includes(dim));
  if (taken)
    throw new XhistError(
      "INVALID_ARGUMENT",
      `the data has a dim ${show(taken.dim)} already; rename it, or the variable`,
    );
  return {
    dims: [...dims, ...binnings.map(({ dim }) => dim)],
    shape: [...shape, ...binnings.map(({ axis }) => axis.extent)],
    coords,
    binnings,
  };
}

/** The dims, sizes and coordinates of a part, and the axes of its bins dims. */
export interface PartFrame extends Frame {
  readonly binnings: readonly Binning[];
}
