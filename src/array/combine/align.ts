import { XhistError } from "../../base/error.js";
import { checkLimit, MAX_LABELS } from "../../base/limits.js";
import { show } from "../../base/messages.js";
import { allocate, isMissing, type Slots } from "../../buffer/dtype.js";
import { cast, commonType } from "../convert/cast.js";
import { kindOf } from "../coordinate-kind.js";
import { type Coords, coordsWithin, Labelled } from "../labelled.js";
import { anyFloat32, comparable, compareKeys, type Key, keysOf, sameValues, showLabel, showLabels } from "../labels.js";
import { selectAlong } from "../select/isel.js";
import { LabelIndex } from "../select/label-index.js";
import { Variable } from "../variable.js";

/** Which labels `align` keeps: those in every array, in any, in the first, in the last; or it insists that they agree. */
export type Join = "inner" | "outer" | "left" | "right" | "exact";

export const JOINS: readonly Join[] = ["inner", "outer", "left", "right", "exact"];

/** Arrays whose labels agree, and the dims, sizes and coordinates that they have between them. */
export interface Matched {
  readonly arrays: readonly Labelled[];
  readonly dims: readonly string[];
  readonly shape: readonly number[];
  readonly coords: Coords;
}

/** Where each label lies, or undefined if one occurs twice. */
function placesOf(keys: readonly Key[]): Map<Key, number> | undefined {
  checkLimit(keys.length, MAX_LABELS, "labels to match", "give the arrays the same labels, in the same order");
  const places = new Map<Key, number>();
  for (let i = 0; i < keys.length; i++) places.set(keys[i], i);
  return places.size === keys.length ? places : undefined;
}

function checkKind(dim: string, a: Variable, b: Variable): void {
  const reason = kindOf(dim)?.compare(a, b);
  if (reason !== undefined) throw new XhistError("MISMATCH", `cannot combine arrays along ${show(dim)}: ${reason}`);
}

/** Puts `array` in the order of `labels`, which must be its own labels in some order. */
function reorder(array: Labelled, dim: string, own: Variable, labels: Variable): Labelled {
  checkKind(dim, labels, own);
  if (sameValues(labels, own)) return array;
  const float32 = anyFloat32([own, labels]);
  const places =
    own.size === labels.size && comparable(own.dtype, labels.dtype) ? placesOf(keysOf(own, float32)) : undefined;
  const picks = Int32Array.from(keysOf(labels, float32), (key) => places?.get(key) ?? -1);
  if (places !== undefined && !picks.includes(-1) && new Set(picks).size === picks.length)
    return selectAlong(array, dim, picks);
  throw new XhistError(
    "MISMATCH",
    `labels along ${show(dim)} differ: ${labels.size} labels ${showLabels(labels)} and ${own.size} labels ${showLabels(own)}; ` +
      'use align(arrays, { join: "inner" or "outer" }) first',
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
      else if (!dims.includes(name) && !sameValues(earlier, coordinate)) conflicts.push(name);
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
      if (sizes.get(dim) !== size) {
        throw new XhistError(
          "MISMATCH",
          `dim ${show(dim)} has size ${sizes.get(dim)} in one array and ${size} in ${given.title}; ` +
            "select equal parts, or label the dim in both and use align",
        );
      }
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

function joinedKeys(indexes: readonly Variable[], keys: readonly Key[][], join: Join): Key[] {
  for (const own of keys) checkLimit(own.length, MAX_LABELS, "labels to match", "align a part at a time");
  if (join === "left" || join === "right") return keys[join === "left" ? 0 : keys.length - 1];
  if (join === "inner")
    return keys.map((own) => new Set(own)).reduce((kept, own) => kept.filter((key) => own.has(key)), keys[0]);
  const distinct = new Set<Key>();
  for (const own of keys) {
    for (const key of own) checkLimit(distinct.add(key).size, MAX_LABELS, "labels to match", "align a part at a time");
  }
  const all = [...distinct].sort(compareKeys);
  const directions = indexes.filter(({ size }) => size > 1).map((index) => LabelIndex.of(index).direction);
  return directions.length > 0 && directions.every((direction) => direction === -1) ? all.reverse() : all;
}

function alignAlong(arrays: readonly Labelled[], dim: string, join: Join): readonly Labelled[] {
  const indexes = arrays.flatMap((array) => array.index(dim) ?? []);
  const other = indexes.find((index) => !sameValues(index, indexes[0]));
  if (other === undefined) return arrays;
  if (join === "exact") {
    throw new XhistError(
      "MISMATCH",
      `labels along ${show(dim)} differ: ${[indexes[0], other].map(showLabels).join(" and ")}; use another join`,
    );
  }
  const dtype = commonType(
    indexes.map((index) => index.dtype),
    `align, along ${show(dim)},`,
  );
  const float32 = anyFloat32(indexes);
  const keys = indexes.map((index) => keysOf(index, float32));
  const joined = joinedKeys(indexes, keys, join);
  const values = allocate(dtype, joined.length);
  const slots: Slots = values;
  const picks = indexes.map((index, k) => {
    checkKind(dim, indexes[0], index);
    const places = placesOf(keys[k]);
    if (places === undefined) {
      const twice = keys[k]
        .toSorted(compareKeys)
        .find((key, i, sorted) => i > 0 && (key === sorted[i - 1] || isMissing(key)));
      throw new XhistError(
        "MISMATCH",
        `cannot align along ${show(dim)}: label ${showLabel(twice ?? null, dtype)} occurs twice`,
      );
    }
    return Int32Array.from(joined, (key) => places.get(key) ?? -1);
  });
  // Of two spellings of a label, the more precise is kept: it is written last.
  const byPrecision = [...indexes.keys()].sort(
    (j, k) => Number(indexes[j].dtype === dtype) - Number(indexes[k].dtype === dtype),
  );
  for (const k of byPrecision) {
    const own = cast(indexes[k], dtype).values;
    for (const [i, place] of picks[k].entries()) if (place >= 0) slots[i] = own[place];
  }
  const bare = Variable.along(dim, values, dtype, indexes[0].attrs);
  const labels = bare.withAttrs(kindOf(dim)?.join(indexes, bare) ?? bare.attrs);
  let next = 0;
  return arrays.map((array) =>
    array.index(dim) ? selectAlong(array, dim, picks[next++]).withCoord(dim, labels) : array,
  );
}

/** Gives the arrays the same labels along every dim that they share. New places hold missing values. */
export function align(arrays: readonly Labelled[], join: Join): readonly Labelled[] {
  const dims = new Set(arrays.flatMap(({ variable }) => variable.dims));
  const aligned = [...dims].reduce((current, dim) => alignAlong(current, dim, join), arrays);
  return match(aligned).arrays;
}
