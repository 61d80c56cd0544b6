// Dropping missing values, and filling them in.

import { checkOptions, oneOf } from "../../base/index.js";
import { isNullable, upTo } from "../../buffer/index.js";
import { cast } from "../convert/cast.js";
import { Labelled } from "../labelled.js";
import { selectAlong } from "../select/isel.js";
import { match } from "../select/match.js";
import { takePoints } from "../select/take.js";
import { Variable } from "../variable.js";
import { invert, isnull, truth } from "./logic.js";
import { transformLanes } from "./map-lanes.js";
import { checkMonotonic, positionsAlong } from "./positions.js";
import { reduce } from "./reduce.js";
import { fillna, where } from "./where.js";

/** Options of `dropna`. */
export interface DropOptions {
  /** Drop a label where `"any"` value is missing (the default), or only where `"all"` are. */
  readonly how?: "any" | "all";
}

/** A count or a sum over all the dims but one. */
function tally(kind: "count" | "sum", variable: Variable, dim: string): Float64Array {
  const others = variable.dims.filter((own) => own !== dim);
  return reduce(kind, new Labelled(variable), others, {}).variable.floats();
}

/** The positions along `dim` that `dropna` keeps, judged by all the arrays together. */
export function positionsPresent(arrays: readonly Labelled[], dim: string, options: DropOptions): Int32Array {
  checkOptions(options, ["how"], "dropna");
  const how = oneOf("how", options.how ?? "any", ["any", "all"]);
  const size = arrays[0].variable.sizeAlong(arrays[0].checkDim(dim));
  const counts = arrays.map(({ variable }) => tally("count", variable, dim));
  return upTo(size).filter((i) =>
    how === "all"
      ? counts.some((own) => own[i] > 0)
      : counts.every((own, k) => own[i] * size === arrays[k].variable.size),
  );
}

/** `where`, without the labels along the condition's dims at which it is nowhere true. */
export function whereAndDrop(array: Labelled, condition: unknown, other: unknown): Labelled {
  if (!(condition instanceof Labelled)) return where(array, condition, other);
  const operands = match([array, condition, ...(other instanceof Labelled ? [other] : [])]).arrays;
  const mask = truth(operands[1], "a condition");
  const kept = mask.dims.map((dim) => {
    const counts = tally("sum", mask, dim);
    return upTo(counts.length).filter((i) => counts[i] > 0);
  });
  const [own, met, rest] = operands.map((operand) =>
    mask.dims.reduce(
      (part, dim, d) => (part.variable.dims.includes(dim) ? selectAlong(part, dim, kept[d]) : part),
      operand,
    ),
  );
  return where(own, met, rest ?? other);
}

/** Floats from lanes, with the dtype and attrs of what they were made of. */
function like(source: Variable, floats: Variable): Variable {
  const { dims, view } = source.dtype === "float32" ? cast(floats, "float32") : floats;
  return new Variable(dims, view, source.dtype, source.attrs);
}

function carried(variable: Variable, dim: string, step: 1 | -1): Variable {
  const size = variable.sizeAlong(dim);
  return transformLanes(variable, dim, size, (data, start, result, at) => {
    let last = Number.NaN;
    for (let i = step > 0 ? 0 : size - 1; i >= 0 && i < size; i += step) {
      if (!Number.isNaN(data[start + i])) last = data[start + i];
      result[at + i] = last;
    }
  });
}

/** Fills each gap with the value before it along `dim`, or with `step` -1, the one after it. */
export function carry(array: Labelled, dim: string, step: 1 | -1): Labelled {
  const { variable } = array;
  const size = variable.sizeAlong(array.checkDim(dim));
  if (!isNullable(variable.dtype)) return array;
  if (variable.dtype !== "string" && !variable.varianceView)
    return array.with(like(variable, carried(variable, dim, step)));
  // Lanes hold only numbers, so the positions are carried, and bring their texts or variances.
  const own = new Labelled(Variable.along(dim, upTo(size), "int32").broadcast(variable.dims, variable.shape));
  const present = where(own, new Labelled(invert(isnull(variable))), null).variable;
  const sources = fillna(new Labelled(carried(present, dim, step)), -1).variable;
  return array.with(takePoints(variable, new Map([[dim, cast(sources, "int32")]])));
}

/** Fills each gap that has a value on both sides, linearly in the labels of `dim`. */
export function interpolateNa(array: Labelled, dim: string): Labelled {
  const variable = array.checkNumeric("interpolateNa", true);
  const x = positionsAlong(array, dim, "interpolateNa");
  checkMonotonic(array, dim, "interpolateNa");
  if (!isNullable(variable.dtype)) return array;
  const filled = transformLanes(variable, dim, x.length, (data, start, result, at) => {
    for (let i = 0, last = -1; i < x.length; i++) {
      result[at + i] = data[start + i];
      if (Number.isNaN(data[start + i])) continue;
      for (let k = last + 1; last >= 0 && k < i; k++)
        result[at + k] =
          data[start + last] + ((data[start + i] - data[start + last]) * (x[k] - x[last])) / (x[i] - x[last]);
      last = i;
    }
  });
  // A value that was there keeps its variance, and one that was filled in has none that is known.
  const variances =
    variable.variances && where(new Labelled(variable.variances), new Labelled(invert(isnull(variable))), null);
  return array.with(like(variable, filled).withVariances(variances?.variable));
}
