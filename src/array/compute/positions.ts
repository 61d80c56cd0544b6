import { show, XhistError } from "../../base/index.js";
import { DAY, scaleOf } from "../../time/index.js";
import { instantsOf } from "../convert/times.js";
import type { Labelled } from "../labelled.js";
import { showLabels } from "../labels.js";
import { LabelIndex } from "../select/label-index.js";

/** Where the places along a dim lie: its labels, times in days from the first, or without labels 0, 1, 2 and so on. */
export function positionsAlong(array: Labelled, dim: string, action: string): Float64Array {
  const labels = array.index(array.checkDim(dim));
  if (labels === undefined) return new Float64Array(array.variable.sizeAlong(dim)).map((_, i) => i);
  if (labels.dtype === "string" || !labels.floats().every(Number.isFinite))
    throw new XhistError(
      "INVALID_ARGUMENT",
      `${action} needs finite numbers or times as the labels of ${show(dim)}, not ${showLabels(labels)}; select those, or use dropCoords to count places`,
    );
  const scale = scaleOf(labels);
  return scale ? instantsOf(labels, scale).map((instant, _, all) => (instant - all[0]) / DAY) : labels.floats();
}

/** Refuses labels that turn back or repeat, between which there is no one way. */
export function checkMonotonic(array: Labelled, dim: string, action: string): void {
  const labels = array.index(dim);
  const index = labels && LabelIndex.of(labels);
  if (!labels || (index?.direction !== 0 && index?.keys.every((key, i, keys) => key !== keys[i - 1]))) return;
  throw new XhistError(
    "INVALID_ARGUMENT",
    `${action} needs labels of ${show(dim)} that rise or fall throughout, not ${showLabels(labels)}; use sortBy, and groupby for those that repeat`,
  );
}
