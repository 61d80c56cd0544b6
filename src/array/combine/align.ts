import { checkLimit, MAX_LABELS, show, XhistError } from "../../base/index.js";
import { inverted } from "../../buffer/index.js";
import { scaleOf } from "../../time/index.js";
import { labelsLike } from "../convert/times.js";
import { kindOf } from "../coordinate-kind.js";
import type { Labelled } from "../labelled.js";
import { compareKeys, sameValues, showLabels } from "../labels.js";
import { selectAlong } from "../select/isel.js";
import { checkKind, match } from "../select/match.js";
import { sortedOrder } from "../select/order.js";
import { take } from "../select/take.js";
import { Variable } from "../variable.js";
import { joinVariables } from "./concat.js";
import { allFall, checkDistinctLabels, LabelUnion } from "./label-union.js";

/** Which labels `align` keeps: those in every array, in any, in the first, in the last; or it insists that they agree. */
export type Join = "inner" | "outer" | "left" | "right" | "exact";

export const JOINS: readonly Join[] = ["inner", "outer", "left", "right", "exact"];

/** All the labels in order, and the place among them of each label of each index. */
type Joined = [Variable, Int32Array[]];

function anyUnion(dim: string, indexes: readonly Variable[]): Joined {
  const union = new LabelUnion(dim);
  for (const index of indexes) checkDistinctLabels(dim, index, union.add(index));
  return [union.settle("sorted").labels, indexes.map((index) => union.find(index))];
}

/** Labels of one kind need no table: sorted together, equal ones are neighbours. They fall if every index's do. */
function sortedUnion(dim: string, indexes: readonly Variable[]): Joined | undefined {
  const [first] = indexes;
  if (!indexes.every((index) => index.dtype === first.dtype && scaleOf(index) === scaleOf(first))) return undefined;
  for (const index of indexes) {
    checkLimit(index.size, MAX_LABELS, "labels to match", "join a part at a time");
    checkKind(dim, first, index);
  }
  const sizes = indexes.map(({ size }) => size);
  const joined = joinVariables(indexes, dim, sizes);
  const [{ values }, order] = [joined, sortedOrder(joined)];
  if (allFall(indexes)) order.reverse();
  const places = new Int32Array(order.length);
  for (let k = 1; k < order.length; k++)
    places[order[k]] = places[order[k - 1]] + Math.abs(compareKeys(values[order[k - 1]], values[order[k]]));
  const count = places[order[order.length - 1]] + 1;
  checkLimit(count, MAX_LABELS, "labels to match", "join a part at a time");
  const all = take(joined, dim, inverted(places, count));
  let end = 0;
  const parts = indexes.map((index) => {
    end += index.size;
    const own = places.subarray(end - index.size, end);
    checkDistinctLabels(dim, index, own);
    return own;
  });
  return [Variable.along(dim, all.values, first.dtype, first.attrs), parts];
}

function alignAlong(arrays: readonly Labelled[], dim: string, join: Join): readonly Labelled[] {
  const indexes = arrays.flatMap((array) => array.index(dim) ?? []);
  const other = indexes.find((index) => !sameValues(indexes[0], labelsLike(indexes[0], index, dim)));
  if (other === undefined) return arrays;
  if (join === "exact") {
    throw new XhistError(
      "MISMATCH",
      `labels along ${show(dim)} differ: ${[indexes[0], other].map(showLabels).join(" and ")}; use another join`,
    );
  }
  const [all, places] = sortedUnion(dim, indexes) ?? anyUnion(dim, indexes);
  const positions = places.map((own) => inverted(own, all.size));
  const kept = {
    outer: undefined,
    left: places[0],
    right: places[places.length - 1],
    inner: places[0].filter((place) => positions.every((own) => own[place] >= 0)),
  }[join];
  const picks = positions.map((own) => kept?.map((place) => own[place]) ?? own);
  const bare = kept ? take(all, dim, kept).withAttrs(indexes[0].attrs) : all;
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
