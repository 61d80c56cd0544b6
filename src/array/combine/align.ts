import { show, XhistError } from "../../base/index.js";
import { inverted } from "../../buffer/index.js";
import { labelsLike } from "../convert/times.js";
import { kindOf } from "../coordinate-kind.js";
import type { Labelled } from "../labelled.js";
import { sameValues, showLabels } from "../labels.js";
import { selectAlong } from "../select/isel.js";
import { match } from "../select/match.js";
import { take } from "../select/take.js";
import { checkDistinctLabels, LabelUnion } from "./label-union.js";

/** Which labels `align` keeps: those in every array, in any, in the first, in the last; or it insists that they agree. */
export type Join = "inner" | "outer" | "left" | "right" | "exact";

export const JOINS: readonly Join[] = ["inner", "outer", "left", "right", "exact"];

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
  const union = new LabelUnion(dim);
  for (const index of indexes) checkDistinctLabels(dim, index, union.add(index));
  const { labels: all } = union.settle("sorted");
  const places = indexes.map((index) => union.find(index));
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
