// Putting labels in order, and numbering the distinct ones.

import { checkLimit } from "../../base/index.js";
import { inverted, isMissing, upTo } from "../../buffer/index.js";
import { compareKeys, type Key, keyOf, keysOf } from "../labels.js";
import type { Variable } from "../variable.js";
import { take } from "./take.js";

/** A quicker sort for some labels, which a bundle of `histogram` alone does without. */
export const SORTS: { quick?(labels: Variable): Int32Array | undefined } = {};

/** The positions of the labels from the least to the largest, with missing ones last. Equal ones keep their order. */
export function sortedOrder(labels: Variable): Int32Array {
  const quick = SORTS.quick?.(labels);
  if (quick) return quick;
  const keys = keysOf(labels);
  return upTo(keys.length).sort((i, j) => compareKeys(keys[i], keys[j]) || i - j);
}

/** The positions of the labels that are not missing, from the least label to the largest. */
export function orderOfPresent(labels: Variable): Int32Array {
  return sortedOrder(labels).filter((i) => !isMissing(labels.at(i)));
}

/** Distinct labels, and the place among them of each element of a column. */
export interface Numbered {
  readonly labels: Variable;
  readonly places: Int32Array;
}

/** Numbers the distinct labels of a 1-D column in order of first appearance. More than `limit` are refused. */
export function numbered(column: Variable, limit: number, what: string, remedy: string): Numbered {
  const { values } = column;
  const seen = new Map<Key, number>();
  const firstRows: number[] = [];
  const places = new Int32Array(values.length);
  for (let row = 0; row < values.length; row++) {
    let place = row > 0 && values[row] === values[row - 1] ? places[row - 1] : seen.get(keyOf(values[row], false));
    if (place === undefined) {
      place = firstRows.push(row) - 1;
      checkLimit(firstRows.length, limit, what, remedy);
      seen.set(keyOf(values[row], false), place);
    }
    places[row] = place;
  }
  return { labels: take(column, column.dims[0], Int32Array.from(firstRows)), places };
}

/** Puts the labels in this order. The place of an element whose label it leaves out is -1. */
export function reordered({ labels, places }: Numbered, order: Int32Array): Numbered {
  const rank = inverted(order, labels.size);
  const moved = new Int32Array(places.length);
  for (let i = 0; i < places.length; i++) moved[i] = rank[places[i]];
  return { labels: take(labels, labels.dims[0], order), places: moved };
}
