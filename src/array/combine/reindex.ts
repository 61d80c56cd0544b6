import { entriesOf, mustBe, show, XhistError } from "../../base/index.js";
import { scaleOf } from "../../time/index.js";
import { besideTime, checkNoYears } from "../convert/times.js";
import { kindOf } from "../coordinate-kind.js";
import type { Labelled } from "../labelled.js";
import { indexerValues, selectAlong } from "../select/isel.js";
import type { Variable } from "../variable.js";
import { checkDistinctLabels, LabelUnion } from "./label-union.js";

/** Where each of `wanted` lies among `labels`, none of which may occur twice; -1 for one that is not there. */
export function findLabels(dim: string, labels: Variable, wanted: Variable): Int32Array {
  if (wanted.size === 0) return new Int32Array(0);
  const union = new LabelUnion(dim);
  checkDistinctLabels(dim, labels, union.add(labels));
  return union.add(wanted).map((place) => (place < labels.size ? place : -1));
}

/** The labels of a dim that must have some. */
export function labelsAlong(array: Labelled, dim: string): Variable {
  const labels = array.index(array.checkDim(dim));
  if (labels) return labels;
  throw new XhistError(
    "INVALID_ARGUMENT",
    `${array.title} has no labels along ${show(dim)}; give it some with assignCoords`,
  );
}

/** Gives dims exactly these labels. New places hold missing values. */
export function reindex(array: Labelled, targets: Readonly<Record<string, unknown>>): Labelled {
  return entriesOf("the labels of reindex", targets).reduce((result, [dim, given]) => {
    const [own, listed] = [labelsAlong(result, dim), indexerValues(given, dim)];
    if (listed.dims.length === 0) throw mustBe(`the new labels of ${show(dim)}`, "a list", given);
    checkNoYears(own, listed);
    const wanted = besideTime(scaleOf(own), listed.reshaped([dim], listed.shape), `each label of ${show(dim)}`);
    const selected = selectAlong(result, dim, findLabels(dim, own, wanted));
    const attrs = kindOf(dim) ? selected.coordinate(dim).attrs : own.attrs;
    return selected.withCoord(dim, wanted.withAttrs(attrs));
  }, array);
}
