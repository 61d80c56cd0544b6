import type { Members } from "./compute/fold-dims.js";
import { quantile, type ReduceOptions, type Reduction, reduce } from "./compute/reduce.js";
import type { DataArray } from "./data-array.js";
import { type Groups, reduceGroups } from "./group/groups.js";
import type { DimList, Labelled } from "./labelled.js";
import { applyOperation } from "./operation.js";
import type { Average, Wrap } from "./types.js";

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
    const each = (whole: Labelled, over: readonly string[], members: Members): Labelled =>
      reduce(kind, whole, over, options, members);
    return this.#wrap(
      applyOperation(kind, this.#array, (array) =>
        reduceGroups(array, this.#groups, dims, each, kind === "count" ? 0 : null),
      ),
    );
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
      applyOperation("quantile", this.#array, (array) =>
        reduceGroups(array, this.#groups, dims, (whole, over, members) => quantile(whole, q, over, options, members)),
      ),
    );
  }
}
