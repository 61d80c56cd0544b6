import { probability, XhistError } from "../../base/index.js";
import { allocateFloats, selectRanks, sortedQuantile } from "../../buffer/index.js";
import { isList } from "../convert/input.js";
import { coordsWithin, Labelled } from "../labelled.js";
import { Variable } from "../variable.js";
import { type Over, remaining } from "./fold-dims.js";
import { type LaneFunction, mapLanes } from "./map-lanes.js";

/** Appends those of `count` values that are not NaN to the first `found` of `values`, and gives the new number. */
function appendPresent(data: Float64Array, start: number, count: number, values: Float64Array, found: number): number {
  let end = found | 0;
  for (let i = start | 0, stop = (start + count) | 0; i < stop; i = (i + 1) | 0) {
    const value = data[i];
    values[end] = value;
    end = (end + +(value <= Infinity)) | 0;
  }
  return end;
}

/** Checks one q, or several. */
export function checkQuantiles(q: number | ArrayLike<number>): number[] {
  return (isList(q) ? Array.from(q) : [q]).map((value) => probability("q", value));
}

/** The quantiles of each lane. Several add a last dim, `quantile`. */
export function quantiles(variable: Variable, over: Over, q: number | ArrayLike<number>, skipna: boolean): Variable {
  const levels = checkQuantiles(q);
  const { dims, groups } = over;
  const { length } = remaining(variable, over);
  // A lane is a run of `inner` values for each position along the first dim.
  const inner = groups ? length / Math.max(groups.codes.length, 1) : length;
  const [order, starts, count] = groups ? [groups.order, groups.starts, groups.count] : [[0], [0, 1], 1];
  let longest = 0;
  for (let g = 0; g < count; g++) longest = Math.max(longest, starts[g + 1] - starts[g]);
  const values = allocateFloats(longest * inner + 1);
  const visit: LaneFunction = (data, start, result, at) => {
    for (let g = 0; g < count; g++) {
      let found = 0;
      for (let member = starts[g]; member < starts[g + 1]; member++)
        found = appendPresent(data, start + order[member] * inner, inner, values, found);
      if (!skipna && found < (starts[g + 1] - starts[g]) * inner) found = 0;
      const places = levels.map((level) => level * (found - 1));
      selectRanks(values, 0, found, places.map(Math.floor).concat(places.map(Math.ceil)));
      for (const level of levels) result[at++] = sortedQuantile(values, found, level);
    }
  };
  const result = mapLanes(variable, dims, visit, { dim: "", size: count * levels.length });
  const [names, shape] = [result.dims.slice(0, -1), result.shape.slice(0, -1)];
  if (groups) [names[names.length], shape[shape.length]] = [dims[0], count];
  if (typeof q !== "number") [names[names.length], shape[shape.length]] = ["quantile", levels.length];
  return Variable.packed(names, shape, result.view.data);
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
