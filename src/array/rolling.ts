import { probability } from "../base/index.js";
import type { ReduceOptions, Reduction } from "./compute/reduce.js";
import type { DataArray } from "./data-array.js";
import type { Labelled } from "./labelled.js";
import { applyOperation } from "./operation.js";
import type { Average, Wrap } from "./types.js";

/** Reduces every window of an array. Given `q`, a "median" is that quantile. */
export type WindowReducer = (kind: Reduction, array: Labelled, options: ReduceOptions, q?: number) => Labelled;

/**
 * Windows from `rolling`, or blocks from `coarsen`, waiting for a reduction.
 *
 * @example
 * new DataArray([1, 2, 6], { dims: ["day"] }).rolling({ day: 2 }).mean().toArray(); // → [NaN, 1.5, 4]
 */
export class Rolling<D extends string = string, T = number> {
  readonly #reduce: <R>(kind: Reduction, options?: ReduceOptions, q?: number) => DataArray<D, R>;

  /** @internal */
  constructor(array: Labelled, reduce: WindowReducer, wrap: Wrap) {
    this.#reduce = (kind, options = {}, q = undefined) =>
      wrap(applyOperation(q === undefined ? kind : "quantile", array, (own) => reduce(kind, own, options, q)));
  }

  /** The sum of each window. */
  sum(options?: ReduceOptions): DataArray<D> {
    return this.#reduce("sum", options);
  }
  /** The mean of each window. */
  mean(options?: ReduceOptions): DataArray<D, Average<T>> {
    return this.#reduce("mean", options);
  }
  /** The variance of each window. */
  var(options?: ReduceOptions): DataArray<D> {
    return this.#reduce("var", options);
  }
  /** The standard deviation of each window. */
  std(options?: ReduceOptions): DataArray<D> {
    return this.#reduce("std", options);
  }
  /** The least value of each window. */
  min(options?: ReduceOptions): DataArray<D, Average<T>> {
    return this.#reduce("min", options);
  }
  /** The largest value of each window. */
  max(options?: ReduceOptions): DataArray<D, Average<T>> {
    return this.#reduce("max", options);
  }
  /** The number of values in each window that are not missing. */
  count(): DataArray<D> {
    return this.#reduce("count");
  }
  /** The median of each window. */
  median(options?: ReduceOptions): DataArray<D, Average<T>> {
    return this.#reduce("median", options);
  }
  /** One quantile of each window, interpolated linearly. */
  quantile(q: number, options?: ReduceOptions): DataArray<D, Average<T>> {
    return this.#reduce("median", options, probability("q", q));
  }
}
