import { show, XhistError } from "../../base/index.js";
import { inverted, isBigInt } from "../../buffer/index.js";
import { scaleOf } from "../../time/index.js";
import { cast } from "../convert/cast.js";
import { labelsLike } from "../convert/times.js";
import { kindOf } from "../coordinate-kind.js";
import type { Labelled } from "../labelled.js";
import { sameValues, showLabels } from "../labels.js";
import { selectAlong } from "../select/isel.js";
import { match } from "../select/match.js";
import { take } from "../select/take.js";
import { Variable } from "../variable.js";
import { joinVariables } from "./concat.js";
import { checkDistinctLabels, LabelUnion } from "./label-union.js";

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

/** Rising numbers of one kind need no table. */
function risingUnion(dim: string, indexes: readonly Variable[]): Joined | undefined {
  const [{ dtype, attrs }] = indexes;
  const alike = indexes.every((index) => index.dtype === dtype && scaleOf(index) === scaleOf(indexes[0]));
  if (!alike || dtype === "string" || isBigInt(dtype)) return undefined;
  const lists = indexes.map((index) => index.floats());
  if (!lists.every((own) => own.every((label, i) => label > (own[i - 1] ?? -Infinity)))) return undefined;
  const sorted = joinVariables(
    indexes,
    dim,
    lists.map(({ length }) => length),
  )
    .floats()
    .sort();
  const all = sorted.filter((label, i) => label !== sorted[i - 1]);
  const places = lists.map((own) => {
    let place = 0;
    return new Int32Array(own.length).map((_, i) => {
      while (all[place] < own[i]) place++;
      return place;
    });
  });
  return [cast(Variable.along(dim, all), dtype).withAttrs(attrs), places];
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
  const [all, places] = risingUnion(dim, indexes) ?? anyUnion(dim, indexes);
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
