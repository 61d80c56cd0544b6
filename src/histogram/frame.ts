import { checkDims } from "../array/convert/index.js";
import { type Attrs, type Coords, Labelled, NO_ATTRS, NO_COORDS, Variable } from "../array/index.js";
import { type Axis, binsDim, writeBins } from "../axis/index.js";
import { checkLimit, show, sizeOf, XhistError } from "../base/index.js";

/** The most cells in one result: 2 GiB of counts. */
export const MAX_CELLS = 2 ** 28;

/** The dims, sizes and coordinates of a result. */
export interface Frame {
  readonly dims: readonly string[];
  readonly shape: readonly number[];
  readonly coords: Coords;
}

export const NO_FRAME: Frame = { dims: [], shape: [], coords: NO_COORDS };

export function checkCells(cells: number): number {
  checkLimit(cells, MAX_CELLS, "cells in one histogram array", "use fewer bins, or sum over more dims");
  return cells;
}

export function histogramName(variables: readonly string[], normalized: boolean): string {
  return `${variables.join("_")}_${normalized ? "pdf" : "histogram"}`;
}

const INHERITED: readonly string[] = ["units", "long_name", "calendar", "timezone"];

/** What the bins of a variable inherit from it. */
export function inherited(attrs: Attrs): Attrs | undefined {
  if (attrs === NO_ATTRS) return undefined;
  const own = INHERITED.filter((key) => attrs[key] !== undefined);
  return own.length > 0 ? Object.fromEntries(own.map((key) => [key, attrs[key]])) : undefined;
}

/** The kept dims, then a bins dim for each axis, with all the flow bins that the axis has. */
export function binnedFrame(
  kept: Frame,
  names: readonly string[],
  axes: readonly Axis[],
  attrs: readonly (Attrs | undefined)[],
): Frame {
  const shape = kept.shape.slice();
  for (const { extent } of axes) shape.push(extent);
  checkCells(sizeOf(shape));
  const coords = kept.coords.size === 0 ? new Map<string, Variable>() : new Map(kept.coords);
  const dims = kept.dims.slice();
  for (let k = 0; k < names.length; k++) {
    const dim = binsDim(names[k]);
    if (dims.includes(dim))
      throw new XhistError("INVALID_ARGUMENT", `the data has a dim ${show(dim)} already; rename it, or the variable`);
    dims.push(dim);
    coords.set(dim, writeBins(dim, axes[k], attrs[k]));
  }
  checkDims(dims);
  return { dims, shape, coords };
}

export function framed(
  { dims, shape, coords }: Frame,
  name: string,
  values: Float64Array,
  variances?: Float64Array,
): Labelled {
  return new Labelled(Variable.packed(dims, shape, values, "float64", undefined, variances), coords, name);
}
