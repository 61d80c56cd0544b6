// From rows to a grid, where some columns hold the labels of each row's cell.

import { checkLimit, list, MAX_ELEMENTS, show, sizeOf, XhistError } from "../../base/index.js";
import { allocate, isMissing, isNullable, type Slots, type Storage } from "../../buffer/index.js";
import { compareKeys, keysOf, showLabel } from "../labels.js";
import { type Numbered, numbered, reordered, sortedOrder } from "../select/order.js";
import type { Variable } from "../variable.js";

/** A Map holds no more keys. */
const MAX_KEYS = 2 ** 24 - 1;

/** A few rows can span a vast grid; past this, it must be at least a quarter full. */
const MAX_SPARSE_CELLS = 100_000_000;

/** Numbers the distinct labels in order of first appearance. */
export function distinctLabels(column: Variable): Numbered {
  return numbered(column, MAX_KEYS, `labels in ${show(column.dims[0])}`, "leave it out of dims");
}

/** Strings stay in order of appearance. Numbers and dates rise, unless they fall throughout a table in grid order. */
export function inNaturalOrder(axis: Numbered, gridOrder: boolean): Numbered {
  const { labels } = axis;
  if (labels.dtype === "string") return axis;
  const falls = gridOrder && keysOf(labels).every((key, i, keys) => i === 0 || compareKeys(keys[i - 1], key) > 0);
  return falls ? axis : reordered(axis, sortedOrder(labels));
}

export function cellsOf(axes: readonly Numbered[], strides: readonly number[], rows: number): Int32Array {
  const cells = new Int32Array(rows);
  for (const [d, { places }] of axes.entries())
    for (let row = 0; row < rows; row++) cells[row] += places[row] * strides[d];
  return cells;
}

export function checkDistinct(owner: string, axes: readonly Numbered[], cells: Int32Array, size: number): void {
  const filled = new Uint8Array(size);
  const row = cells.findIndex((cell) => filled[cell]++ > 0);
  if (row < 0) return;
  const cell = axes.map(({ labels, places }) => `${labels.dims[0]} = ${showLabel(labels.at(places[row]), labels)}`);
  throw new XhistError(
    "AMBIGUOUS",
    `rows ${cells.indexOf(cells[row])} and ${row} of ${owner} are duplicates: both hold the cell (${list(cell)}); ` +
      "name in dims every column that tells rows apart, or aggregate the table first",
  );
}

/** Puts each row's value in its cell. Rows that share a cell, as those of a repeated coordinate do, must agree. */
export function scatter(column: Variable, cells: Int32Array, size: number, conflict: () => XhistError): Storage {
  const { values, dtype } = column;
  const target = allocate(dtype, size);
  const slots: Slots = target;
  if (isNullable(dtype) && dtype !== "string") for (let i = 0; i < size; i++) slots[i] = Number.NaN;
  const filled = new Uint8Array(size);
  for (let row = 0; row < cells.length; row++) {
    const [cell, value] = [cells[row], values[row]];
    if (filled[cell] === 1 && slots[cell] !== value && !(isMissing(value) && isMissing(slots[cell]))) throw conflict();
    filled[cell] = 1;
    slots[cell] = value;
  }
  return target;
}

/** The shape of the grid that some rows span. */
export function gridShape(axes: readonly Numbered[], rows: number): number[] {
  const shape = axes.map(({ labels }) => labels.size);
  const most = Math.max(MAX_SPARSE_CELLS, Math.min(4 * rows, MAX_ELEMENTS));
  const dims = list(axes.map(({ labels }) => labels.dims[0]));
  checkLimit(sizeOf(shape), most, `cells in the grid of ${dims}`, "name fewer dims, or none to get rows");
  return shape;
}
