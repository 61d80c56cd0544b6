import { dropCoords } from "./combine/assign-coords.js";
import { type ReduceOptions, weightedReduce } from "./compute/reduce.js";
import type { DataArray } from "./data-array.js";
import { extras } from "./extras.js";
import type { DimList, Labelled } from "./labelled.js";
import { applyOperation } from "./operation.js";
import type { Without, Wrap } from "./types.js";

/**
 * An array and its weights, from `weighted`. A missing value or weight leaves that place out.
 *
 * @example
 * sst.weighted(sst.coords.lat.mul(Math.PI / 180).cos()).mean(["lat", "lon"]).dims; // → ["month"]
 */
export class Weighted<D extends string = string> {
  readonly #derive: <R extends string>(
    name: string,
    work: (array: Labelled, weights: Labelled) => Labelled,
  ) => DataArray<R>;

  /** @internal */
  constructor(array: Labelled, weights: Labelled, wrap: Wrap) {
    this.#derive = (name, work) => wrap(applyOperation(name, array, (own) => work(own, weights)));
  }

  /** Σwx over `dims`. */
  sum<R extends D = D>(dims?: DimList<R> | null, options: ReduceOptions = {}): DataArray<Without<D, R>> {
    return this.#derive("weighted sum", (array, weights) => weightedReduce("sum", array, weights, dims, options));
  }
  /** Σwx / Σw over `dims`. */
  mean<R extends D = D>(dims?: DimList<R> | null, options: ReduceOptions = {}): DataArray<Without<D, R>> {
    return this.#derive("weighted mean", (array, weights) => weightedReduce("mean", array, weights, dims, options));
  }
  /** Σw(x − mean)² / Σw over `dims`. `ddof` is taken off Σw. */
  var<R extends D = D>(dims?: DimList<R> | null, options: ReduceOptions = {}): DataArray<Without<D, R>> {
    return this.#derive("var", (array, weights) => extras.weightedSpread("var", array, weights, dims, options));
  }
  /** The square root of that. */
  std<R extends D = D>(dims?: DimList<R> | null, options: ReduceOptions = {}): DataArray<Without<D, R>> {
    return this.#derive("std", (array, weights) => extras.weightedSpread("std", array, weights, dims, options));
  }
  /** The quantile 0.5. */
  median<R extends D = D>(dims?: DimList<R> | null, options: ReduceOptions = {}): DataArray<Without<D, R>> {
    return this.#derive("median", (array, weights) =>
      dropCoords(extras.weightedQuantile(array, weights, 0.5, dims, options), ["quantile"]),
    );
  }
  /** Quantiles as xarray estimates them; equal weights give the plain ones. An array of `q` adds a leading `quantile` dim. */
  quantile<Q extends number | readonly number[], R extends D = D>(
    q: Q,
    dims?: DimList<R> | null,
    options: ReduceOptions = {},
  ): DataArray<Without<D, R> | (Q extends number ? never : "quantile")> {
    return this.#derive("quantile", (array, weights) => extras.weightedQuantile(array, weights, q, dims, options));
  }
}
