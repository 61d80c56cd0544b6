import { type ReduceOptions, weightedReduce } from "./compute/reduce.js";
import type { DataArray } from "./data-array.js";
import type { DimList, Labelled } from "./labelled.js";
import { applyOperation } from "./operation.js";
import type { Without, Wrap } from "./types.js";

/** An array and its weights, from `weighted`. A missing value or weight leaves that place out. */
export class Weighted<D extends string = string> {
  readonly #reduce: <R extends string>(
    kind: "sum" | "mean",
    dims?: DimList<string> | null,
    options?: ReduceOptions,
  ) => DataArray<R>;

  /** @internal */
  constructor(array: Labelled, weights: Labelled, wrap: Wrap) {
    this.#reduce = (kind, dims, options = {}) =>
      wrap(applyOperation(`weighted ${kind}`, array, (own) => weightedReduce(kind, own, weights, dims, options)));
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
