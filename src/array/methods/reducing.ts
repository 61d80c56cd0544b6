import { anyOrAll, integrate, labelOfExtreme, product, reduceWith } from "../compute/lane-reductions.js";
import { quantile, type ReduceOptions, reduce } from "../compute/reduce.js";
import { polyfit } from "../compute/regression.js";
import { type DataArray, derive, unwrap, wrap } from "../data-array.js";
import { type CoarsenOptions, cutsOf, reduceBlocks } from "../group/coarsen.js";
import type { DimList } from "../labelled.js";
import { Rolling, type WindowReducer } from "../rolling.js";
import type { ByDim, Without } from "../types.js";

/** Further reductions of a DataArray. */
export class ReducingMethods<D extends string, T> {
  /** Whether any element is true. A missing one is not. */
  any<R extends D = D>(dims?: DimList<R> | null): DataArray<Without<D, R>, boolean> {
    return derive("any", this, (array) => anyOrAll("any", array, dims));
  }
  /** Whether all elements are true. A missing one is not. */
  all<R extends D = D>(dims?: DimList<R> | null): DataArray<Without<D, R>, boolean> {
    return derive("all", this, (array) => anyOrAll("all", array, dims));
  }
  /** The product. */
  prod<R extends D = D>(dims?: DimList<R> | null, options: ReduceOptions = {}): DataArray<Without<D, R>> {
    return derive("product", this, (array) => product(array, dims, options));
  }
  /** The integral over the labels of `dim`, by the trapezoidal rule; along a time, in days. A missing value makes it NaN. */
  integrate<R extends D>(dim: R): DataArray<Without<D, R>> {
    return derive("integrate", this, (array) => integrate(array, dim));
  }
  /**
   * Reduces with a function, which gets the values of each lane, missing ones too.
   *
   * @example
   * rain.reduce((days) => days.filter((mm) => mm > 1).length, "time");
   */
  reduce<R extends D = D>(
    summarise: (lane: Float64Array) => number,
    dims?: DimList<R> | null,
  ): DataArray<Without<D, R>> {
    return derive("reduction", this, (array) => reduceWith(array, summarise, dims));
  }
  /** The least-squares polynomial in the labels of `dim`, along a leading `degree`, highest first. A time counts in days from its first label. */
  polyfit<R extends D>(dim: R, degree: number): DataArray<Without<D, R> | "degree"> {
    return derive("polyfit", this, (array) => polyfit(array, dim, degree));
  }
  /** The label of the least value along `dim`; missing where all are. `Label` states the type of the labels. */
  idxmin<R extends D = D, Label = number>(dim?: R): DataArray<Without<D, R>, Label> {
    return derive("argmax", this, (array) => labelOfExtreme(array, dim ?? array.onlyDim(), false));
  }
  /** The label of the largest value along `dim`. */
  idxmax<R extends D = D, Label = number>(dim?: R): DataArray<Without<D, R>, Label> {
    return derive("argmax", this, (array) => labelOfExtreme(array, dim ?? array.onlyDim(), true));
  }
  /**
   * Blocks of so many places along dims, each labelled by the mean of its labels.
   *
   * @example
   * sst.coarsen({ lat: 5, lon: 5 }).mean();
   */
  coarsen(sizes: ByDim<D, number>, options: CoarsenOptions = {}): Rolling<D, T> {
    const cuts = cutsOf(unwrap(this), sizes, options);
    const reducer: WindowReducer = (kind, array, given, q) =>
      reduceBlocks(array, cuts, (blocks, dims) =>
        q === undefined ? reduce(kind, blocks, dims, given) : quantile(blocks, q, dims, given),
      );
    return new Rolling(unwrap(this), reducer, wrap);
  }
}
