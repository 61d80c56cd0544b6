import { checkOptions, flag } from "../../base/index.js";
import { stack, stackedDims, unstack } from "../combine/stack.js";
import { type DataArray, derive } from "../data-array.js";
import { roll, swapDims } from "../select/reshape.js";
import type { ByDim, OnlyDims, Renamed, Without } from "../types.js";

/** Further methods that rearrange a DataArray. */
export class ShapingMethods<D extends string, T> {
  /**
   * Makes several dims into one, which comes last. The old ones stay as coordinates along it.
   *
   * @example
   * sst.stack({ point: ["lat", "lon"] }).dropna("point").unstack("point");
   */
  stack<const Given extends Readonly<Record<string, readonly D[]>>>(
    dims: Given,
  ): DataArray<Without<D, Given[keyof Given][number]> | (keyof Given & string), T> {
    return derive("select", this, (array) => stack(array, dims));
  }
  /** Takes a dim from `stack` apart again, or all of them. Places that no point is left for hold missing values. */
  unstack(dim?: D): DataArray<string, T> {
    return derive("select", this, (array) => (dim === undefined ? stackedDims(array) : [dim]).reduce(unstack, array));
  }
  /** Makes other coordinates the labels of dims, which take their names: `swapDims({ level: "depth" })`. */
  swapDims<const Names extends ByDim<D, string>>(names: OnlyDims<Names, D>): DataArray<Renamed<D, Names>, T> {
    return derive("select", this, (array) => swapDims(array, names));
  }
  /** Moves the values along dims, and what leaves one end enters the other. With `rollCoords` the labels go with them. */
  roll(shifts: ByDim<D, number>, options: { readonly rollCoords?: boolean } = {}): DataArray<D, T> {
    checkOptions(options, ["rollCoords"], "roll");
    return derive("select", this, (array) => roll(array, shifts, flag("rollCoords", options.rollCoords ?? false)));
  }
}
