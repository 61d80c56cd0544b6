// The dims that the keys of `by` add to a result.

import type { VariableInfo } from "../../io/index.js";
import { constant } from "../../src/array/compute/index.js";
import { commonType } from "../../src/array/convert/index.js";
import type { Labelled } from "../../src/array/index.js";
import { take } from "../../src/array/select/index.js";
import { copyInto, inverted } from "../../src/buffer/index.js";
import { type Binning, newBinning } from "../../src/histogram/index.js";
import { scaleOf } from "../../src/time/index.js";
import { axisOfLabels, groupsOfKey, labelsOfTexts } from "../task/keys.js";
import type { Query } from "../task/task.js";
import type { Described } from "./agreement.js";

/** Until the end, each key is a variable with bins that grow. */
export function keyBinnings({ keys = [] }: Query): Binning[] {
  return keys.map((_, k) => newBinning(`\0${k}`, axisOfLabels(undefined)));
}

function typeOfLabels(files: readonly Described[], k: number): VariableInfo {
  const infos = files.map(({ keys }) => keys[k]);
  if (scaleOf(infos[0])) return { ...infos[0], dtype: infos[0].dtype === "datetime" ? "datetime" : "float64" };
  return {
    ...infos[0],
    dtype: commonType(
      infos.map(({ dtype }) => dtype),
      "group by",
    ),
  };
}

/** Gives each key its own dim and labels, in order. A period that no piece had holds `empty`. */
export function withKeyDims(array: Labelled, query: Query, files: readonly Described[], empty: number): Labelled {
  return keyBinnings(query).reduce((result, { dim: bins }, k) => {
    const [info, key] = [typeOfLabels(files, k), query.keys?.[k]];
    const [dim] = info.dims;
    const isPeriods = key !== undefined && "named" in key && typeof key.named !== "string";
    const found = labelsOfTexts(dim, result.coordinate(bins), info);
    const { labels, codes } = groupsOfKey(isPeriods ? key : { named: dim }, dim, found, query);
    const picks = inverted(codes.values as Int32Array, labels.size);
    const renamed = result.variable.rearranged(
      result.variable.dims.map((own) => (own === bins ? dim : own)),
      (view) => view,
    );
    const taken = take(renamed, dim, picks);
    for (const [i, pick] of picks.entries()) {
      const place = pick < 0 && taken.pick(dim, i);
      if (place) copyInto(place.view, constant(empty, place).view);
    }
    return result.with(taken).withCoord(dim, labels);
  }, array);
}
