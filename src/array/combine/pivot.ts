// From rows to a grid, where some columns hold the labels of each row's cell.

import { checkLimit, list, MAX_ELEMENTS, show, sizeOf, XhistError } from "../../base/index.js";
import { allocate, inverted, isMissing, isNullable, type Slots, type Storage } from "../../buffer/index.js";
import { compareKeys, keysOf, showLabel } from "../labels.js";
import { type Numbered, numbered, sortedOrder } from "../select/order.js";
import { take } from "../select/take.js";
import type { Variable } from "../variable.js";

/** A Map holds no more keys. */
const MAX_KEYS = 2 ** 24 - 1;

/** A few rows can span a vast grid; past this, it must be at least a quarter full. */
const MAX_SPARSE_CELLS = 100_000_000;

/** The labels of a dim, and the place of each row among them. */
export type PivotDim = Numbered;

/** Numbers the distinct labels in order of first appearance. */
export function distinctLabels(column: Variable, dim: string): PivotDim {
  return numbered(column, MAX_KEYS, `labels in ${show(dim)}`, "leave it out of dims");
}

export function reordered({ labels, places }: PivotDim, order: Int32Array): PivotDim {
  const rank = inverted(order, order.length);
  return { labels: take(labels, labels.dims[0], order), places: places.map((place) => rank[place]) };
}

/** Strings stay in order of appearance. Numbers and dates rise, unless they fall throughout a table in grid order. */
export function inNaturalOrder(axis: PivotDim, gridOrder: boolean): PivotDim {
  const keys = keysOf(axis.labels);
  const falls = gridOrder && keys.every((key, i) => i === 0 || compareKeys(keys[i - 1], key) > 0);
  return axis.labels.dtype === "string" || falls ? axis : reordered(axis, sortedOrder(axis.labels));
}

export function cellsOf(axes: readonly PivotDim[], strides: readonly number[], rows: number): Int32Array {
  const cells = new Int32Array(rows);
  for (const [d, { places }] of axes.entries())
    for (let row = 0; row < rows; row++) cells[row] += places[row] * strides[d];
  return cells;
}

export function checkDistinct(owner: string, axes: readonly PivotDim[], cells: Int32Array, size: number): void {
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
export function gridShape(axes: readonly PivotDim[], rows: number): number[] {
  const shape = axes.map(({ labels }) => labels.size);
  const most = Math.max(MAX_SPARSE_CELLS, Math.min(4 * rows, MAX_ELEMENTS));
  const dims = list(axes.map(({ labels }) => labels.dims[0]));
  checkLimit(sizeOf(shape), most, `cells in the grid of ${dims}`, "name fewer dims, or none to get rows");
  return shape;
}
