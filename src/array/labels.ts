import { checkLimit, MAX_PRESIZED, MAX_STRINGS, show } from "../base/index.js";
import { type DType, isMissing, present, type Stored, upTo } from "../buffer/index.js";
import { scaleOf } from "../time/index.js";
import type { Variable } from "./variable.js";

/** A label in the form in which labels are compared. */
export type Key = Stored;

/** Makes equal labels identical: a float32 equals the float64 that rounds to it, and 3n equals 3. */
export function keyOf(label: Stored, float32: boolean): Key {
  if (typeof label === "bigint" && Number.isSafeInteger(Number(label))) return keyOf(Number(label), float32);
  return float32 && typeof label === "number" ? Math.fround(label) : label;
}

export function keysOf(labels: Variable, float32: boolean = false): Key[] {
  checkLimit(labels.size, MAX_STRINGS, "labels to search or sort", "select by position, with isel");
  const { values } = labels;
  const keys = new Array<Key>(Math.min(values.length, MAX_PRESIZED));
  for (let i = 0; i < values.length; i++) keys[i] = keyOf(values[i], float32);
  return keys;
}

export function anyFloat32(variables: readonly Variable[]): boolean {
  return variables.some(({ dtype }) => dtype === "float32");
}

/** Whether labels of these dtypes can be equal at all: a date is no number. */
export function comparable(a: DType, b: DType): boolean {
  return (a === "datetime") === (b === "datetime") && (a === "string") === (b === "string");
}

/** Whether two Variables hold the same values along the same dims; missing values are equal. */
export function sameValues(a: Variable, b: Variable, float32: boolean = anyFloat32([a, b])): boolean {
  if (a.dims.length !== b.dims.length || !comparable(a.dtype, b.dtype)) return false;
  const [scale, otherScale] = [scaleOf(a), scaleOf(b)];
  if (scale && otherScale && !scale.countsLike(otherScale)) return false;
  if (!a.dims.every((dim, d) => b.sizeAlong(dim) === a.shape[d])) return false;
  const other = b.broadcast(a.dims);
  if (a.view === other.view) return true;
  const [left, right] = [a.values, other.values];
  for (let i = 0; i < left.length; i++) {
    if (left[i] !== right[i] && !Object.is(keyOf(left[i], float32), keyOf(right[i], float32))) return false;
  }
  return true;
}

/** Orders labels of one dtype, with missing ones last. */
export function compareKeys(a: Key, b: Key): number {
  if (a === null || b === null || isMissing(a) || isMissing(b)) return Number(isMissing(a)) - Number(isMissing(b));
  return a < b ? -1 : Number(a > b);
}

/** One label of a variable, as a message quotes it. */
export function showLabel(label: Stored, like: Pick<Variable, "dtype" | "attrs">): string {
  return scaleOf(like)?.format(Number(label), like.dtype === "float32") ?? show(present(label, like.dtype));
}

/** Stands for the positions that {@link edgePositions} leaves out. */
export const GAP: number = -1;

/** The first and last few positions, or all of a short row. */
export function edgePositions(size: number, first: number, last: number = first): number[] {
  return size <= 2 * first ? [...upTo(size)] : [...upTo(first), GAP, ...upTo(last, size - last)];
}

/** The first and last few labels. */
export function showLabels(labels: Variable): string {
  const shown = edgePositions(labels.size, 3, 1).map((i) => (i === GAP ? "…" : showLabel(labels.at(i), labels)));
  return `[${shown.join(", ")}]`;
}
