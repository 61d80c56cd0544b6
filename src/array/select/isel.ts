import { mustBe, show, wholeNumber, XhistError } from "../../base/index.js";
import { upTo } from "../../buffer/index.js";
import { toVariable } from "../convert/input.js";
import { kindOf, type Positions } from "../coordinate-kind.js";
import { Labelled, mapCoords } from "../labelled.js";
import type { Variable } from "../variable.js";
import { Slice } from "./slice.js";
import { take } from "./take.js";

/** One position, which drops the dim, or several. */
export type Selection = number | Positions;

/** Applies a checked selection to the data and to every coordinate along `dim`. */
export function selectAlong(array: Labelled, dim: string, selection: Selection): Labelled {
  const apply = (variable: Variable): Variable => {
    if (!variable.dims.includes(dim)) return variable;
    if (typeof selection === "number") return variable.pick(dim, selection);
    if (selection instanceof Int32Array) return take(variable, dim, selection);
    return variable.range(dim, selection.start, selection.count, selection.step);
  };
  const coords = mapCoords(array.coords, (coordinate, name) => {
    const kind = name === dim ? kindOf(name) : undefined;
    if (kind === undefined) return apply(coordinate);
    const positions = typeof selection === "number" ? { start: selection, count: 1, step: 1 } : selection;
    return apply(coordinate).withAttrs(kind.select(coordinate, positions));
  });
  // An array that is its own coordinate has the same attrs to keep true.
  const own = array.variable === array.coords.get(dim) ? coords.get(dim) : undefined;
  return new Labelled(own ?? apply(array.variable), coords, array.name);
}

function position(index: unknown, dim: string, size: number): number {
  const at = wholeNumber(`an index of ${show(dim)}`, typeof index === "bigint" ? Number(index) : index);
  if (at >= -size && at < size) return at < 0 ? at + size : at;
  const valid = size === 0 ? "it is empty" : `use ${-size} to ${size - 1}`;
  throw new XhistError("OUT_OF_RANGE", `index ${at} is outside dim ${show(dim)} of size ${size}; ${valid}`);
}

/** A slice's step, which must be a whole number other than 0. */
export function stepOf({ step }: Slice, dim: string): number {
  if (step === 0) throw mustBe(`the step along ${show(dim)}`, "a whole number other than 0", step);
  return wholeNumber(`the step along ${show(dim)}`, step ?? 1);
}

/** Python's reading of a slice: negative ends count from the back, and ends outside the dim are clipped. */
export function slicePositions(range: Slice, dim: string, size: number): Exclude<Positions, Int32Array> {
  const step = stepOf(range, dim);
  const [least, most] = step > 0 ? [0, size] : [-1, size - 1];
  const end = (bound: unknown, open: number): number => {
    if (bound === null) return open;
    const at = wholeNumber(`each end of a slice of ${show(dim)} by position`, bound);
    return Math.min(most, Math.max(least, at < 0 ? at + size : at));
  };
  const start = end(range.start, step > 0 ? least : most);
  const stop = end(range.stop, step > 0 ? most : least);
  return { start, count: Math.max(0, Math.ceil((stop - start) / step)), step };
}

/** An indexer's one value or list of values, as a Variable. */
export function indexerValues(indexer: unknown, dim: string): Variable {
  const variable = indexer instanceof Labelled ? indexer.variable : toVariable(indexer);
  if (variable.dims.length <= 1) return variable;
  throw new XhistError(
    "INVALID_ARGUMENT",
    `the selection along ${show(dim)} must be 1-D, not of shape ${show(variable.shape)}`,
  );
}

/** The positions where a mask along `dim` is true. */
export function maskPositions(mask: Variable, dim: string, size: number): Int32Array {
  if (mask.size !== size) {
    throw new XhistError(
      "MISMATCH",
      `a mask of ${mask.size} values cannot select along ${show(dim)}, which has ${size}`,
    );
  }
  const { values } = mask;
  return upTo(size).filter((i) => values[i] !== 0);
}

/** Checks an indexer by position against a dim of this size. */
export function resolveIndexer(indexer: unknown, dim: string, size: number): Selection {
  if (indexer instanceof Slice) return slicePositions(indexer, dim, size);
  if (typeof indexer !== "object" || indexer === null) return position(indexer, dim, size);
  const indices = indexerValues(indexer, dim);
  if (indices.dims.length === 0) return position(indices.at(0), dim, size);
  if (indices.dtype === "bool") return maskPositions(indices, dim, size);
  return new Int32Array(indices.size).map((_, i) => position(indices.at(i), dim, size));
}

/** Turns indexers into positions. */
export interface Resolver {
  along(array: Labelled, dim: string, indexer: unknown): Selection;
  /** One position for each of some 1-D values; -1 for none. */
  each(array: Labelled, dim: string, given: Variable): Int32Array;
}

export const BY_POSITION: Resolver = {
  along: (array, dim, indexer) => resolveIndexer(indexer, dim, array.variable.sizeAlong(dim)),
  // `argmax` has NaN where a lane is empty.
  each: (array, dim, given) =>
    new Int32Array(given.size).map((_, i) =>
      Number.isNaN(given.at(i)) ? -1 : position(given.at(i), dim, array.variable.sizeAlong(dim)),
    ),
};
