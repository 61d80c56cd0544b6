import { quantile, type ReduceOptions, type Reduction, reduce, weightedReduce } from "./compute/reduce.js";
import type { DataArray } from "./data-array.js";
import { type Groups, reduceGroups } from "./group/groups.js";
import { reduceWindows, type Window } from "./group/windows.js";
import type { DimList, Labelled } from "./labelled.js";
import type { Average, Without } from "./types.js";

/** Makes the DataArray of a result. It is handed in because DataArray imports this file. */
export type Wrap = <D extends string, T>(array: Labelled) => DataArray<D, T>;

/** Groups from `groupby` or `resample`, waiting for a reduction. It runs over the grouped dim, and any others in `dims`. */
export class Grouped<D extends string = string, T = number> {
  readonly #array: Labelled;
  readonly #groups: Groups;
  readonly #wrap: Wrap;

  /** @internal */
  constructor(array: Labelled, groups: Groups, wrap: Wrap) {
    this.#array = array;
    this.#groups = groups;
    this.#wrap = wrap;
  }

  #reduce<R>(kind: Reduction, dims: DimList<string> | null | undefined, options: ReduceOptions = {}): DataArray<D, R> {
    const each = (group: Labelled, over: readonly string[]): Labelled => reduce(kind, group, over, options);
    return this.#wrap(reduceGroups(this.#array, this.#groups, dims, each, kind === "count" ? 0 : null));
  }

  /** The sum of each group. */
  sum(dims?: DimList<string> | null, options?: ReduceOptions): DataArray<D> {
    return this.#reduce("sum", dims, options);
  }
  /** The mean of each group. */
  mean(dims?: DimList<string> | null, options?: ReduceOptions): DataArray<D, Average<T>> {
    return this.#reduce("mean", dims, options);
  }
  /** The variance of each group. */
  var(dims?: DimList<string> | null, options?: ReduceOptions): DataArray<D> {
    return this.#reduce("var", dims, options);
  }
  /** The standard deviation of each group. */
  std(dims?: DimList<string> | null, options?: ReduceOptions): DataArray<D> {
    return this.#reduce("std", dims, options);
  }
  /** The least value of each group. */
  min(dims?: DimList<string> | null, options?: ReduceOptions): DataArray<D, T> {
    return this.#reduce("min", dims, options);
  }
  /** The largest value of each group. */
  max(dims?: DimList<string> | null, options?: ReduceOptions): DataArray<D, T> {
    return this.#reduce("max", dims, options);
  }
  /** The number of values in each group that are not missing. */
  count(dims?: DimList<string> | null): DataArray<D> {
    return this.#reduce("count", dims);
  }
  /** The median of each group. */
  median(dims?: DimList<string> | null, options?: ReduceOptions): DataArray<D, Average<T>> {
    return this.#reduce("median", dims, options);
  }
  /** Quantiles of each group; several add a leading `quantile` dim. */
  quantile(
    q: number | readonly number[],
    dims?: DimList<string> | null,
    options: ReduceOptions = {},
  ): DataArray<string, Average<T>> {
    return this.#wrap(
      reduceGroups(this.#array, this.#groups, dims, (group, over) => quantile(group, q, over, options)),
    );
  }
}

/** Windows from `rolling`, waiting for a reduction. */
export class Rolling<D extends string = string, T = number> {
  readonly #reduce: <R>(kind: Reduction, options?: ReduceOptions) => DataArray<D, R>;

  /** @internal */
  constructor(array: Labelled, window: Window, wrap: Wrap) {
    this.#reduce = (kind, options = {}) => wrap(reduceWindows(kind, array, window, options));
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
}

/** An array and its weights, from `weighted`. A missing value or weight leaves that place out. */
export class Weighted<D extends string = string> {
  readonly #reduce: <R extends string>(
    kind: "sum" | "mean",
    dims?: DimList<string> | null,
    options?: ReduceOptions,
  ) => DataArray<R>;

  /** @internal */
  constructor(array: Labelled, weights: Labelled, wrap: Wrap) {
    this.#reduce = (kind, dims, options = {}) => wrap(weightedReduce(kind, array, weights, dims, options));
  }

  /** Σwx over `dims`. */
  sum<R extends D = D>(dims?: DimList<R> | null, options?: ReduceOptions): DataArray<Without<D, R>> {
    return this.#reduce("sum", dims, options);
  }
  /** Σwx / Σw over `dims`. */
  mean<R extends D = D>(dims?: DimList<R> | null, options?: ReduceOptions): DataArray<Without<D, R>> {
    return this.#reduce("mean", dims, options);
  }
}
