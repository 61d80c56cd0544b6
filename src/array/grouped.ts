import { mustBe } from "../base/index.js";
import type { Arithmetic } from "./compute/arithmetic.js";
import type { Members } from "./compute/fold-dims.js";
import { quantile, type ReduceOptions, type Reduction, reduce, type SumOptions } from "./compute/reduce.js";
import type { DataArray } from "./data-array.js";
import { extras } from "./extras.js";
import { type Groups, reduceGroups } from "./group/groups.js";
import type { GroupLabel } from "./group/members.js";
import type { DimList, Labelled } from "./labelled.js";
import { applyOperation } from "./operation.js";
import type { AnyArray, Average, Unwrap, Wrap } from "./types.js";

/**
 * Groups from `groupby` or `resample`, and what can be done with each. A reduction runs over the grouped dims, and any others in `dims`.
 *
 * @example
 * const months = rain.groupby("time.month");
 * const anomaly = months.sub(months.mean());
 */
export class Grouped<D extends string = string, T = number> {
  readonly #array: Labelled;
  readonly #groups: Groups;
  readonly #wrap: Wrap;
  readonly #unwrap: Unwrap;

  /** @internal */
  constructor(array: Labelled, groups: Groups, wrap: Wrap, unwrap: Unwrap) {
    this.#array = array;
    this.#groups = groups;
    this.#wrap = wrap;
    this.#unwrap = unwrap;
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

  #combine(kind: Arithmetic, other: AnyArray): DataArray {
    const work = (array: Labelled, own: unknown): Labelled =>
      extras.groupArithmetic(kind, array, this.#groups, own as Labelled);
    return this.#wrap(
      applyOperation(kind, this.#array, work, [this.#unwrap(other, `the operand of a group's ${kind}`)]),
    );
  }

  /** The sum of each group. */
  sum(dims?: DimList<string> | null, options?: SumOptions): DataArray<D> {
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

  /** Adds to each member what `other`, an array along the groups, has for its group. The result has the original's dims. */
  add(other: AnyArray): DataArray {
    return this.#combine("add", other);
  }
  /** Subtracts from each member what `other` has for its group, as for anomalies. */
  sub(other: AnyArray): DataArray {
    return this.#combine("sub", other);
  }
  /** Multiplies each member by what `other` has for its group. */
  mul(other: AnyArray): DataArray {
    return this.#combine("mul", other);
  }
  /** Divides each member by what `other` has for its group. */
  div(other: AnyArray): DataArray {
    return this.#combine("div", other);
  }

  /** Applies a function to each group. Results that keep the members go back to their places; others lie along the groups. */
  map<Result>(
    change: (group: DataArray<string, T>, label: GroupLabel) => DataArray<string, Result>,
  ): DataArray<string, Result> {
    if (typeof change !== "function") throw mustBe("the argument of map", "a function", change);
    const results = Array.from(this, ([label, group]) =>
      this.#unwrap(change(group, label), "what the function of map gives"),
    );
    return this.#wrap(extras.mapGroups(this.#array, this.#groups, results));
  }
  /** Runs through the groups that have members, as `[label, array]`. */
  *[Symbol.iterator](): Generator<[GroupLabel, DataArray<string, T>]> {
    for (const { label, of } of extras.membersOf(this.#groups)) yield [label, this.#wrap(of(this.#array))];
  }
}
