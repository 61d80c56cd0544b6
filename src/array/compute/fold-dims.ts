import { sizeOf } from "../../base/index.js";
import { extremeOfView, sumView } from "../../buffer/index.js";
import { Variable } from "../variable.js";

/** The dims that a reduction leaves, their sizes, and how many values go into each result. */
export function remaining(
  variable: Variable,
  dims: readonly string[],
): { dims: string[]; shape: number[]; length: number } {
  const kept = variable.dims.filter((dim) => !dims.includes(dim));
  return {
    dims: kept,
    shape: kept.map((dim) => variable.sizeAlong(dim)),
    length: sizeOf(dims.map((dim) => variable.sizeAlong(dim))),
  };
}

function flagsOf(variable: Variable, dims: readonly string[]): boolean[] {
  return variable.dims.map((dim) => dims.includes(dim));
}

/** {@link sumView} along named dims. */
export function foldSum(
  variable: Variable,
  dims: readonly string[],
  finish: (sum: number, count: number, missing: number) => number,
  centres?: Float64Array,
): Variable {
  const kept = remaining(variable, dims);
  return Variable.packed(kept.dims, kept.shape, sumView(variable.view, flagsOf(variable, dims), finish, centres));
}

/** The least or largest value that is not missing, in the Variable's own dtype. No reduced dim may be empty. */
export function foldExtreme(variable: Variable, dims: readonly string[], largest: boolean): Variable {
  const bare = new Variable(variable.dims, variable.view, variable.dtype);
  const result = dims.reduce((first, dim) => first.pick(dim, 0), bare).copy();
  extremeOfView(variable.view, flagsOf(variable, dims), result.view.data, largest);
  return result;
}
