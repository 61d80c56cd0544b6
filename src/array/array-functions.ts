import { checkOptions, mustBe, oneOf, wholeNumber } from "../base/index.js";
import { align as alignArrays, JOINS, type Join } from "./combine/align.js";
import { concat as concatArrays } from "./combine/concat.js";
import { combineParts, concatParts, type Part } from "./combine/datasets.js";
import type { CombineOptions } from "./combine/tiling.js";
import { covariance } from "./compute/regression.js";
import { type DataArray, unwrap, wrap } from "./data-array.js";
import { contentsOf, Dataset, wrapDataset } from "./dataset.js";
import type { DimList, Labelled } from "./labelled.js";
import { applyOperation, applyToAll } from "./operation.js";
import { broadcast as broadcastArrays } from "./select/match.js";
import type { AnyArray, Without } from "./types.js";

/** The contents of one or more DataArrays. */
export function unwrapAll(arrays: readonly unknown[], owner: string): Labelled[] {
  if (!Array.isArray(arrays) || arrays.length === 0)
    throw mustBe(`the argument of ${owner}`, "one or more DataArrays in an array", arrays);
  return arrays.map((array) => unwrap(array, `each array given to ${owner}`));
}

function partsOf(datasets: readonly unknown[], owner: string): Part[] {
  if (!Array.isArray(datasets) || datasets.length === 0)
    throw mustBe(`the argument of ${owner}`, "one or more Datasets in an array", datasets);
  return datasets.map((dataset, k) => {
    if (dataset instanceof Dataset) return { title: `dataset ${k}`, arrays: contentsOf(dataset).arrays };
    throw mustBe(`each of the datasets given to ${owner}`, "a Dataset", dataset);
  });
}

/**
 * Joins arrays along one of their dims, or along a new first one, which scalar coordinates of its name then label.
 * Of Datasets, it joins each variable; one that lacks the dim and is the same in all stays as it is.
 *
 * @example
 * concat([sst.isel({ month: 0 }), sst.isel({ month: 6 })], "month").sizes.month; // → 2
 */
export function concat(datasets: readonly Dataset[], dim: string): Dataset;
export function concat<D extends string, T, Dim extends string>(
  arrays: readonly DataArray<D, T>[],
  dim: Dim,
): DataArray<D | Dim, T>;
export function concat(given: readonly (AnyArray | Dataset)[], dim: string): AnyArray | Dataset {
  if (typeof dim !== "string") throw mustBe("the dim of concat", "a name", dim);
  if (given?.[0] instanceof Dataset)
    return wrapDataset(concatParts(partsOf(given, "concat"), dim).arrays, given[0].attrs);
  const operands = unwrapAll(given, "concat");
  const run = (all: readonly unknown[]): Labelled => concatArrays(all as Labelled[], dim);
  return wrap(applyToAll({ name: "concat", operands, run }));
}

/**
 * Puts Datasets together by their labels, in whatever order they come, as xarray's `combine_by_coords` does. Parts that
 * overlap, leave a hole in the grid or a gap along a dim are refused. The attrs are those of the first.
 *
 * @example
 * const [north, south] = [slice(0, 90), slice(-90, 0)].map((lat) => new Dataset({ sst }).sel({ lat }));
 * combine([north, south]).get("sst").equals(sst); // → true
 */
export function combine(datasets: readonly Dataset[], options: CombineOptions = {}): Dataset {
  checkOptions(options, ["gaps"], "combine");
  return wrapDataset(combineParts(partsOf(datasets, "combine"), options), datasets[0].attrs);
}

/**
 * Gives arrays or Datasets the same labels along the dims that they share. The default join is `"inner"`; new places are missing.
 *
 * @example
 * const [left, right] = align([sst.sel({ lat: slice(-30, 30) }), air.sel({ lat: slice(0, 60) })]);
 * left.sizes.lat === right.sizes.lat; // → true
 */
export function align<const Arrays extends readonly (AnyArray | Dataset)[]>(
  arrays: Arrays,
  options: { readonly join?: Join } = {},
): Arrays {
  checkOptions(options, ["join"], "align");
  const join = oneOf("join", options.join ?? "inner", JOINS);
  const all = Array.isArray(arrays)
    ? arrays.flatMap((own) => (own instanceof Dataset ? Object.values(own.dataVars) : [own]))
    : arrays;
  const aligned = alignArrays(unwrapAll(all, "align"), join).values();
  const next = (): Labelled => aligned.next().value as Labelled;
  const results: readonly (AnyArray | Dataset)[] = arrays.map((own) =>
    own instanceof Dataset ? own.map(() => wrap(next())) : wrap(next()),
  );
  return results as Arrays;
}

/**
 * Views of the arrays that each have the dims of all.
 *
 * @example
 * const [lat, lon] = broadcast([sst.coords.lat, sst.coords.lon]);
 * [lat.dims, lon.dims]; // → [["lat", "lon"], ["lat", "lon"]]
 */
export function broadcast<D extends string, T>(arrays: readonly DataArray<D, T>[]): DataArray<D, T>[] {
  return broadcastArrays(unwrapAll(arrays, "broadcast")).map(wrap<D, T>);
}

function together<D extends string>(
  a: AnyArray,
  b: AnyArray,
  dims: DimList<string> | null | undefined,
  ddof?: number,
): DataArray<D> {
  const [first, second] = unwrapAll([a, b], ddof === undefined ? "corr" : "cov");
  return wrap(applyOperation("reduction", first, (x, y) => covariance(x, y as Labelled, dims, ddof), [second]));
}

/**
 * Pearson's correlation over `dims`, or all of them, of the pairs in which neither value is missing.
 *
 * @example
 * corr(sst, air, "month").dims; // → ["lat", "lon"]
 */
export function corr<A extends string, B extends string, R extends A | B = A | B>(
  a: AnyArray<A>,
  b: AnyArray<B>,
  dims?: DimList<R> | null,
): DataArray<Without<A | B, R>> {
  return together(a, b, dims);
}

/** The covariance of the same pairs, divided by their number less `ddof`, which is 1 by default. */
export function cov<A extends string, B extends string, R extends A | B = A | B>(
  a: AnyArray<A>,
  b: AnyArray<B>,
  dims?: DimList<R> | null,
  options: { readonly ddof?: number } = {},
): DataArray<Without<A | B, R>> {
  checkOptions(options, ["ddof"], "cov");
  return together(a, b, dims, wholeNumber("ddof", options.ddof ?? 1, 0));
}
