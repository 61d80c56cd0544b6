// Reductions beyond the sums, extremes and quantiles of reduce.ts.

import { mustBe, show, XhistError } from "../../base/index.js";
import { cast } from "../convert/cast.js";
import { type DimList, Labelled } from "../labelled.js";
import { take } from "../select/take.js";
import { Variable } from "../variable.js";
import { foldSum, remaining } from "./fold-dims.js";
import { truth } from "./logic.js";
import { mapLanes } from "./map-lanes.js";
import { positionsAlong } from "./positions.js";
import { argExtreme } from "./quantiles.js";
import { type ReduceOptions, reduceOptions, weightedReduce } from "./reduce.js";

type Dims = DimList<string> | null | undefined;

export function anyOrAll(kind: "any" | "all", array: Labelled, dims: Dims): Labelled {
  const finish = (trues: number, count: number): number => Number(kind === "any" ? trues > 0 : trues === count);
  return array.with(cast(foldSum(truth(array, kind), { dims: array.checkDims(dims) }, finish), "bool"));
}

export function product(array: Labelled, dims: Dims, options: ReduceOptions): Labelled {
  const [{ skipna }, variable, over] = [
    reduceOptions("prod", options),
    array.checkNumeric("prod"),
    array.checkDims(dims),
  ];
  const { length } = remaining(variable, { dims: over });
  return array.with(
    mapLanes(variable, over, (data, start, result, at) => {
      let value = 1;
      for (let i = start; i < start + length; i++) if (!skipna || !Number.isNaN(data[i])) value *= data[i];
      result[at] = value;
    }),
  );
}

/** The trapezoidal rule, as a sum in which each place weighs half the way between its neighbours. */
export function integrate(array: Labelled, dim: string): Labelled {
  array.checkNumeric("integrate");
  const x = positionsAlong(array, dim, "integrate");
  const weights = x.map((own, i) => ((x[i + 1] ?? own) - (x[i - 1] ?? own)) / 2);
  return weightedReduce("sum", array, new Labelled(Variable.along(dim, weights)), dim, { skipna: false });
}

/** Hands a function each lane. It gets a copy, which it may sort or keep. */
export function reduceWith(array: Labelled, summarise: (lane: Float64Array) => unknown, dims: Dims): Labelled {
  if (typeof summarise !== "function") throw mustBe("the first argument of reduce", "a function of a lane", summarise);
  const [variable, over] = [array.checkNumeric("reduce", true), array.checkDims(dims)];
  const { length } = remaining(variable, { dims: over });
  return array.with(
    mapLanes(variable, over, (data, start, result, at) => {
      const value = summarise(data.slice(start, start + length)) ?? Number.NaN;
      if (typeof value !== "number" && typeof value !== "boolean")
        throw mustBe("what the function of reduce gives", "a number", value);
      result[at] = Number(value);
    }),
  );
}

/** The label of the first least or largest value along `dim`; missing where all are. */
export function labelOfExtreme(array: Labelled, dim: string, largest: boolean): Labelled {
  const labels = array.index(array.checkDim(dim));
  if (labels === undefined)
    throw new XhistError(
      "INVALID_ARGUMENT",
      `${show(dim)} has no labels; use ${largest ? "argmax" : "argmin"} for positions`,
    );
  const { variable, coords } = argExtreme(array, dim, largest);
  const picks = Int32Array.from(variable.floats(), (place) => (Number.isNaN(place) ? -1 : place));
  return new Labelled(take(labels, dim, picks).reshaped(variable.dims, variable.shape), coords, dim);
}
