// Weighted spreads and quantiles. A missing value or weight leaves that place out.

import { XhistError } from "../../base/index.js";
import { cast } from "../convert/cast.js";
import { type DimList, Labelled } from "../labelled.js";
import { sortedOrder } from "../select/order.js";
import { Variable } from "../variable.js";
import { asNumbers } from "./arithmetic.js";
import { operands } from "./elementwise.js";
import { foldSum } from "./fold-dims.js";
import { mapLanePairs } from "./map-lanes.js";
import { checkQuantiles, labelQuantiles } from "./quantiles.js";
import { type ReduceOptions, reduceOptions, weightedReduce } from "./reduce.js";
import { asTimeIf } from "./time-arithmetic.js";

/** The values under the labels of both, and the weights in their shape. */
function weighed(array: Labelled, weights: Labelled, action: string): [Labelled, Variable] {
  array.checkNumeric(action, action.endsWith("quantile"));
  const { variables, label } = operands(
    array,
    weights.with(cast(weights.checkNumeric("weighting"), "float64").withAttrs({})),
  );
  const { variable, coords } = label(asNumbers(variables[0]).withVariances(undefined));
  return [new Labelled(variable, coords, array.name), variables[1]];
}

/** Σw(x − mean)² / (Σw − ddof), or its root. */
export function weightedSpread(
  kind: "var" | "std",
  array: Labelled,
  weights: Labelled,
  dims: DimList<string> | null | undefined,
  options: ReduceOptions,
): Labelled {
  const { ddof } = reduceOptions(kind, options);
  const [frame, { view }] = weighed(array, weights, `a weighted ${kind}`);
  const centres = weightedReduce("mean", frame, weights, dims, options).variable.floats();
  const finish = (squares: number, weight: number): number => {
    const variance = weight !== 0 && (ddof === 0 || weight > ddof) ? squares / (weight - ddof) : Number.NaN;
    return kind === "std" ? Math.sqrt(variance) : variance;
  };
  const result = foldSum(frame.variable, { dims: frame.checkDims(dims) }, finish, { centres, weights: view });
  // The fold passes over a product that is NaN, as all are around a mean that is not finite.
  const spreads = result.floats();
  for (let i = 0; i < spreads.length; i++) if (!Number.isFinite(centres[i])) spreads[i] = Number.NaN;
  return frame.with(result);
}

/**
 * Akinshin's estimator, as in xarray: with n = (Σw)²/Σw², the mean of the sorted values over the share of the weight
 * from q(n − 1)/n to 1/n beyond that. With equal weights it is the usual linear quantile.
 */
function quantilesOf(values: Float64Array, weights: Float64Array, levels: readonly number[]): number[] {
  const order = sortedOrder(Variable.along("", values));
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  const n = 1 / weights.reduce((sum, weight) => sum + (weight / total) ** 2, 0);
  return levels.map((q) => {
    const from = q * (n - 1);
    let [mean, taken, passed] = [0, 0, 0];
    for (let k = 0; k < order.length && taken < 1; k++) {
      passed += weights[order[k]];
      const share = (k === order.length - 1 ? 1 : Math.min(1, (passed / total) * n - from)) - taken;
      // A share that is only rounding must not bring in an infinite value.
      if (!(share > 1e-14)) continue;
      mean += share * values[order[k]];
      taken += share;
    }
    return mean / taken;
  });
}

export function weightedQuantile(
  array: Labelled,
  weights: Labelled,
  q: number | ArrayLike<number>,
  dims: DimList<string> | null | undefined,
  options: ReduceOptions,
): Labelled {
  const [{ skipna }, levels] = [reduceOptions("quantile", options), checkQuantiles(q)];
  const [frame, spread] = weighed(array, weights, "a weighted quantile");
  if (weights.variable.floats().some((weight) => weight < 0 || weight === Infinity))
    throw new XhistError(
      "OUT_OF_RANGE",
      "a weighted quantile needs finite weights of at least 0; use clip or where first",
    );
  const all = mapLanePairs(
    [frame.variable, spread],
    frame.checkDims(dims),
    (values, own, complete, result, at) => {
      const counted = values.filter((_, i) => own[i] > 0);
      if (!skipna && !complete) result.fill(Number.NaN, at, at + levels.length);
      else
        result.set(
          quantilesOf(
            counted,
            own.filter((weight) => weight > 0),
            levels,
          ),
          at,
        );
    },
    { dim: "quantile", size: levels.length },
  );
  const result = typeof q === "number" ? all.reshaped(all.dims.slice(0, -1), all.shape.slice(0, -1)) : all;
  return labelQuantiles(frame, asTimeIf(array.variable, result), q, array.name);
}
