import { checkLimit, MAX_LABELS, show, XhistError } from "../../base/index.js";
import { allocate, isMissing, type Slots } from "../../buffer/index.js";
import { cast, commonType } from "../convert/cast.js";
import { kindOf } from "../coordinate-kind.js";
import type { Labelled } from "../labelled.js";
import { anyFloat32, compareKeys, type Key, keysOf, sameValues, showLabel, showLabels } from "../labels.js";
import { selectAlong } from "../select/isel.js";
import { LabelIndex } from "../select/label-index.js";
import { checkKind, match, placesOf } from "../select/match.js";
import { Variable } from "../variable.js";

/** Which labels `align` keeps: those in every array, in any, in the first, in the last; or it insists that they agree. */
export type Join = "inner" | "outer" | "left" | "right" | "exact";

export const JOINS: readonly Join[] = ["inner", "outer", "left", "right", "exact"];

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
