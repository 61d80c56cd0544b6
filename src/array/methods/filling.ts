import type { Scalar } from "../../buffer/index.js";
import { reindex } from "../combine/reindex.js";
import { interp } from "../compute/interp.js";
import { carry, type DropOptions, interpolateNa, positionsPresent } from "../compute/missing.js";
import { type DataArray, derive, unwrapEach } from "../data-array.js";
import { selectAlong } from "../select/isel.js";
import type { AnyArray, Average, ByDim, Interpolated, OnlyDims } from "../types.js";

/** The methods of a DataArray that drop missing values, or find values where it has none. */
export class FillingMethods<D extends string, T> {
  /** Drops the labels along `dim` at which any value is missing, or with `how: "all"`, every one. */
  dropna(dim: D, options: DropOptions = {}): DataArray<D, T> {
    return derive("select", this, (array) => selectAlong(array, dim, positionsPresent([array], dim, options)));
  }
  /** Fills each gap along `dim` with the value before it. */
  ffill(dim: D): DataArray<D, T> {
    return derive("select", this, (array) => carry(array, dim, 1));
  }
  /** Fills each gap along `dim` with the value after it. */
  bfill(dim: D): DataArray<D, T> {
    return derive("select", this, (array) => carry(array, dim, -1));
  }
  /** Fills each gap along `dim` linearly in its labels. Gaps at the ends stay. */
  interpolateNa(dim: D): DataArray<D, T> {
    return derive("interp", this, (array) => interpolateNa(array, dim));
  }
  /**
   * Interpolates linearly at new labels; NaN outside the old ones. Lists give a grid, and DataArrays that share a dim give points.
   *
   * @example
   * const ship = Dataset.fromRecords([{ hour: 0, lat: 40, lon: 320 }, { hour: 6, lat: 41, lon: 322 }], { dims: ["hour"] });
   * sst.interp({ lat: ship.get("lat"), lon: ship.get("lon") }).dims; // → ["month", "hour"]
   */
  interp<const Given extends ByDim<D, Scalar | ArrayLike<Scalar> | AnyArray>>(
    points: OnlyDims<Given, D>,
  ): DataArray<Interpolated<D, Given>, Average<T>> {
    return derive("interp", this, (array) => interp(array, unwrapEach("the points of interp", points)));
  }
  /** Gives dims exactly these labels. New places hold missing values. */
  reindex(labels: ByDim<D, ArrayLike<Scalar> | AnyArray>): DataArray<D, T> {
    return derive("select", this, (array) => reindex(array, unwrapEach("the labels of reindex", labels)));
  }
}
