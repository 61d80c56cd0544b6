import { probability, XhistError } from "../../base/index.js";
import { sortedQuantile } from "../../buffer/index.js";
import { isList } from "../convert/input.js";
import { coordsWithin, Labelled } from "../labelled.js";
import { Variable } from "../variable.js";
import { remaining } from "./fold-dims.js";
import { mapLanes } from "./map-lanes.js";

/** Checks one q, or several. */
export function checkQuantiles(q: number | ArrayLike<number>): number[] {
  return (isList(q) ? Array.from(q) : [q]).map((value) => probability("q", value));
}

/** The quantiles of each lane. Several add a last dim, `quantile`. */
export function quantiles(
  variable: Variable,
  dims: readonly string[],
  q: number | ArrayLike<number>,
  skipna: boolean,
): Variable {
  const levels = checkQuantiles(q);
  const { length } = remaining(variable, dims);
  const sorted = new Float64Array(length);
  const output = typeof q === "number" ? undefined : { dim: "quantile", size: levels.length };
  return mapLanes(
    variable,
    dims,
    (data, start, result, at) => {
      let count = 0;
      for (let i = start; i < start + length; i++) if (!Number.isNaN(data[i])) sorted[count++] = data[i];
      if (count < length && !skipna) count = 0;
      sorted.subarray(0, count).sort();
      for (let k = 0; k < levels.length; k++) result[at + k] = sortedQuantile(sorted, count, levels[k]);
    },
    output,
  );
}

/** Labels a result of quantiles: their dim comes first, and one q is a scalar coordinate. */
export function labelQuantiles(
  source: Labelled,
  result: Variable,
  q: number | ArrayLike<number>,
  name: string | undefined,
): Labelled {
  const levels = Float64Array.from(checkQuantiles(q));
  const others = typeof q === "number" ? result.dims : result.dims.slice(0, -1);
  if (others.includes("quantile")) {
    throw new XhistError("INVALID_ARGUMENT", `${source.title} has a dim "quantile" already; rename it first`);
  }
  const coords = coordsWithin(source.coords, others);
  if (typeof q === "number")
    return new Labelled(result, coords, name).withCoord("quantile", Variable.packed([], [], levels));
  return new Labelled(result.broadcast(["quantile", ...others]), coords, name).withCoord(
    "quantile",
    Variable.along("quantile", levels),
  );
}

/** The position of the first least or largest value along `dim`; NaN where all are missing. */
export function argExtreme(array: Labelled, dim: string, largest: boolean): Labelled {
  const variable = array.checkNumeric(largest ? "argmax" : "argmin", true);
  const size = variable.sizeAlong(array.checkDim(dim));
  const sign = largest ? 1 : -1;
  return array.with(
    mapLanes(variable, [dim], (data, start, result, at) => {
      let [best, place] = [Number.NaN, Number.NaN];
      for (let i = 0; i < size; i++) {
        const value = sign * data[start + i];
        if (value <= best || Number.isNaN(value)) continue;
        best = value;
        place = i;
      }
      result[at] = place;
    }),
  );
}
