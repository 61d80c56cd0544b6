import { checkLimit, MAX_LABELS, show, XhistError } from "../../base/index.js";
import { inverted } from "../../buffer/index.js";
import { scaleOf } from "../../time/index.js";
import { labelsLike, sameLabels } from "../convert/times.js";
import { kindOf } from "../coordinate-kind.js";
import { type Coords, coordsWithin, Labelled } from "../labelled.js";
import { anyFloat32, comparable, compareKeys, type Key, keyOf, sameValues, showLabels } from "../labels.js";
import type { Variable } from "../variable.js";
import { selectAlong } from "./isel.js";
import { sortedOrder } from "./order.js";

/** Arrays whose labels agree, and the dims, sizes and coordinates that they have between them. */
export interface Matched {
  readonly arrays: readonly Labelled[];
  readonly dims: readonly string[];
  readonly shape: readonly number[];
  readonly coords: Coords;
}

/** Where each of `wanted` lies among as many labels, or undefined unless they are the same and none occurs twice. */
function permutation(labels: Variable, wanted: Variable): Int32Array | undefined {
  checkLimit(labels.size, MAX_LABELS, "labels to match", "give the arrays the same labels, in the same order");
  const float32 = anyFloat32([wanted, labels]);
  const [from, to] = [labels, wanted].map(sortedOrder);
  const picks = new Int32Array(labels.size);
  let last: Key | undefined;
  for (let k = 0; k < picks.length; k++) {
    const key = keyOf(labels.at(from[k]), float32);
    if (compareKeys(key, keyOf(wanted.at(to[k]), float32)) || (last !== undefined && !compareKeys(key, last))) return;
    picks[to[k]] = from[k];
    last = key;
  }
  return picks;
}

export function checkKind(dim: string, a: Variable, b: Variable): void {
  const reason = kindOf(dim)?.compare(a, b);
  if (reason !== undefined) throw new XhistError("MISMATCH", `cannot combine arrays along ${show(dim)}: ${reason}`);
}

/** Where each of `wanted` lies among `labels`, which must be the same in some order; undefined if it is the same order. */
export function positionsIn(dim: string, labels: Variable, given: Variable): Int32Array | undefined {
  checkKind(dim, labels, given);
  const wanted = labelsLike(labels, given, dim);
  if (sameValues(labels, wanted)) return undefined;
  const picks = wanted.size === labels.size && comparable(wanted.dtype, labels.dtype) && permutation(labels, wanted);
  if (picks) return picks;
  throw new XhistError(
    "MISMATCH",
    `labels along ${show(dim)} differ: ${labels.size} labels ${showLabels(labels)} and ${wanted.size} labels ${showLabels(wanted)}; ` +
      'use align(arrays, { join: "inner" or "outer" }) first',
  );
}

/** Puts `array` in the order of `labels`, which must be its own labels in some order. */
function reorder(array: Labelled, dim: string, own: Variable, labels: Variable): Labelled {
  const places = positionsIn(dim, labels, own);
  const ordered = places ? selectAlong(array, dim, inverted(places, places.length)) : array;
  return scaleOf(own) === scaleOf(labels) || !scaleOf(labels) ? ordered : ordered.withCoord(dim, labels);
}

export function checkSize(dim: string, expected: number, size: number, owner: string): void {
  if (size === expected) return;
  throw new XhistError(
    "MISMATCH",
    `dim ${show(dim)} has size ${expected} in one array and ${size} in ${owner}; select equal parts, or label the dim in both and use align`,
  );
}

/** The coordinates of all the arrays. One that is not a dim's own is dropped where they disagree on it. */
function mergeCoords(arrays: readonly Labelled[], dims: readonly string[]): Coords {
  const merged = new Map<string, Variable>();
  const conflicts: string[] = [];
  for (const { coords } of arrays) {
    for (const [name, coordinate] of coordsWithin(coords, dims)) {
      const earlier = merged.get(name);
      if (earlier === undefined) merged.set(name, coordinate);
      else if (!dims.includes(name) && !sameLabels(earlier, coordinate)) conflicts.push(name);
    }
  }
  for (const name of conflicts) merged.delete(name);
  return merged;
}

/** Matches arrays by label along every dim but `except`. Only a change of order is made; any other mismatch throws. */
export function match(arrays: readonly Labelled[], except?: string): Matched {
  if (arrays.length === 1) {
    const [{ variable, coords }] = arrays;
    return { arrays, dims: variable.dims, shape: variable.shape, coords };
  }
  const sizes = new Map<string, number>();
  const indexes = new Map<string, Variable>();
  const matched = arrays.map((given) => {
    let array = given;
    for (const dim of given.variable.dims) {
      const [size, own, labels] = [given.variable.sizeAlong(dim), given.index(dim), indexes.get(dim)];
      if (!sizes.has(dim)) sizes.set(dim, size);
      if (dim === except) continue;
      if (own && labels) array = reorder(array, dim, own, labels);
      else if (own) indexes.set(dim, own);
      checkSize(dim, sizes.get(dim) ?? size, size, given.title);
    }
    return array;
  });
  const dims = [...sizes.keys()];
  return { arrays: matched, dims, shape: [...sizes.values()], coords: mergeCoords(matched, dims) };
}

/** Views of the arrays that all have every dim. */
export function broadcast(arrays: readonly Labelled[]): Labelled[] {
  const { arrays: matched, dims, shape, coords } = match(arrays);
  const indexes = [...coords].filter(([name]) => dims.includes(name));
  return matched.map(({ variable, coords: own, name }) => {
    return new Labelled(variable.broadcast(dims, shape), new Map([...indexes, ...coordsWithin(own, dims)]), name);
  });
}
