import { checkOptions, mustBe, oneOf } from "../base/index.js";
import { align as alignArrays, JOINS, type Join } from "./combine/align.js";
import { concat as concatArrays } from "./combine/concat.js";
import { type DataArray, unwrap, wrap } from "./data-array.js";
import type { Labelled } from "./labelled.js";
import { applyToAll } from "./operation.js";
import { broadcast as broadcastArrays } from "./select/match.js";
import type { AnyArray } from "./types.js";

/** The contents of one or more DataArrays. */
export function unwrapAll(arrays: readonly unknown[], owner: string): Labelled[] {
  if (!Array.isArray(arrays) || arrays.length === 0)
    throw mustBe(`the argument of ${owner}`, "one or more DataArrays in an array", arrays);
  return arrays.map((array) => unwrap(array, `each array given to ${owner}`));
}

/** Joins arrays along one of their dims, or along a new first one, which scalar coordinates of its name then label. */
export function concat<D extends string, T, Dim extends string>(
  arrays: readonly DataArray<D, T>[],
  dim: Dim,
): DataArray<D | Dim, T> {
  if (typeof dim !== "string") throw mustBe("the dim of concat", "a name", dim);
  const operands = unwrapAll(arrays, "concat");
  const run = (all: readonly unknown[]): Labelled => concatArrays(all as Labelled[], dim);
  return wrap(applyToAll({ name: "concat", operands, run }));
}

/** Gives arrays the same labels along the dims that they share. The default join is `"inner"`; new places are missing. */
export function align<const Arrays extends readonly AnyArray[]>(
  arrays: Arrays,
  options: { readonly join?: Join } = {},
): Arrays {
  checkOptions(options, ["join"], "align");
  const aligned: readonly AnyArray[] = alignArrays(
    unwrapAll(arrays, "align"),
    oneOf("join", options.join ?? "inner", JOINS),
  ).map(wrap);
  return aligned as Arrays;
}

/** Views of the arrays that each have the dims of all. */
export function broadcast<D extends string, T>(arrays: readonly DataArray<D, T>[]): DataArray<D, T>[] {
  return broadcastArrays(unwrapAll(arrays, "broadcast")).map(wrap<D, T>);
}
