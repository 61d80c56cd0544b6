import { checkOptions, flag, wholeNumber } from "../../base/index.js";
import { type Finish, isNullable } from "../../buffer/index.js";
import { scaleOf } from "../../time/index.js";
import { cast } from "../convert/cast.js";
import { type DimList, Labelled } from "../labelled.js";
import type { Variable } from "../variable.js";
import { arithmetic, asNumbers } from "./arithmetic.js";
import { operands } from "./elementwise.js";
import { foldExtreme, foldSum, type Members, type Over, remaining } from "./fold-dims.js";
import { invert, isnull } from "./logic.js";
import { labelQuantiles, quantiles } from "./quantiles.js";
import { asTimeIf } from "./time-arithmetic.js";
import { where } from "./where.js";

export type Reduction = "sum" | "mean" | "var" | "std" | "min" | "max" | "count" | "median";

/** Options of the reductions. */
export interface ReduceOptions {
  /** Leave missing values out (the default); otherwise one makes the result NaN. */
  readonly skipna?: boolean;
  /** `var` and `std` divide by the count less this. Default 0. */
  readonly ddof?: number;
}

/** Options of `sum`. */
export interface SumOptions extends ReduceOptions {
  /** With fewer values than this the sum is NaN. Default 0, so that a sum of nothing is 0. */
  readonly minCount?: number;
}

export function reduceOptions(kind: string, options: SumOptions): Required<SumOptions> {
  checkOptions(options, kind === "sum" ? ["skipna", "ddof", "minCount"] : ["skipna", "ddof"], kind);
  return {
    skipna: flag("skipna", options.skipna ?? true),
    ddof: wholeNumber("ddof", options.ddof ?? 0, 0),
    minCount: wholeNumber("minCount", options.minCount ?? 0, 0),
  };
}

/** The variances, with zero wherever the value is missing and so left out. */
export function variancesOfPresent(variable: Variable): Variable | undefined {
  const { variances } = variable;
  if (variances === undefined || !isNullable(variable.dtype)) return variances;
  return where(new Labelled(variances), new Labelled(invert(isnull(variable))), 0).variable;
}

function count(variable: Variable, over: Over): Variable {
  if (variable.dtype === "string") return foldSum(invert(isnull(variable)), over, (sum) => sum);
  return foldSum(asNumbers(variable), over, (_, n) => n);
}

function sumOrMean(
  variable: Variable,
  over: Over,
  mean: boolean,
  { skipna, minCount }: Required<SumOptions>,
): Variable {
  const result = foldSum(asNumbers(variable), over, (sum, n, missing) => {
    if ((missing > 0 && !skipna) || n < minCount) return Number.NaN;
    return mean ? sum / n : sum;
  });
  if (!mean && variable.varianceView === variable.view) return result.withVariances(result);
  const variances = skipna ? variancesOfPresent(variable) : variable.variances;
  if (variances === undefined) return result;
  const total = foldSum(variances, over, (sum, _, missing) => (missing > 0 ? Number.NaN : sum));
  const [values, sums, counts] = [result.floats(), total.floats(), mean ? count(variable, over).floats() : undefined];
  for (let i = 0; i < sums.length; i++)
    sums[i] = Number.isNaN(values[i]) ? Number.NaN : sums[i] / (counts?.[i] ?? 1) ** 2;
  return result.withVariances(total);
}

/** Two passes, so that values far from zero lose nothing. */
function spread(variable: Variable, over: Over, root: boolean, options: Required<SumOptions>): Variable {
  const numbers = asNumbers(variable).withVariances(undefined);
  const means = sumOrMean(numbers, over, true, options).floats();
  const finish = (squares: number, n: number): number => {
    const variance = n > options.ddof ? squares / (n - options.ddof) : Number.NaN;
    return root ? Math.sqrt(variance) : variance;
  };
  return foldSum(numbers, over, finish, { centres: means });
}

function extreme(variable: Variable, over: Over, largest: boolean, skipna: boolean): Variable {
  const { length } = remaining(variable, over);
  if (length === 0) {
    const missing = foldSum(isnull(variable), over, () => Number.NaN);
    return isNullable(variable.dtype) ? cast(missing, variable.dtype) : missing;
  }
  const result = foldExtreme(variable, over, largest);
  if (skipna || !isNullable(variable.dtype)) return result;
  const whole = foldSum(isnull(variable), over, (missing) => Number(missing === 0));
  return where(new Labelled(result), new Labelled(whole), null).variable;
}

export function reduce(
  kind: Reduction,
  array: Labelled,
  dims: DimList<string> | null | undefined,
  given: ReduceOptions,
  groups?: Members,
): Labelled {
  const options = reduceOptions(kind, given);
  const over = { dims: array.checkDims(dims), groups };
  const { variable } = array;
  if (kind === "count") return array.with(count(variable, over));
  if (kind === "min" || kind === "max")
    return array.with(asTimeIf(variable, extreme(variable, over, kind === "max", options.skipna)));
  array.checkNumeric(kind, kind !== "sum");
  if (kind === "var" || kind === "std") return array.with(spread(variable, over, kind === "std", options));
  const result =
    kind === "median"
      ? quantiles(variable, over, 0.5, options.skipna)
      : sumOrMean(variable, over, kind === "mean", options);
  return array.with(kind === "sum" && scaleOf(variable) ? result : asTimeIf(variable, result));
}

/** Σwx, or Σwx / Σw, over the places where both the value and its weight are present. */
export function weightedReduce(
  kind: "sum" | "mean",
  array: Labelled,
  weights: Labelled,
  dims: DimList<string> | null | undefined,
  options: ReduceOptions,
): Labelled {
  array.checkNumeric(`a weighted ${kind}`);
  weights.checkNumeric("weighting");
  const exact = weights.with(cast(weights.variable, "float64").withVariances(undefined));
  const { skipna } = reduceOptions(`a weighted ${kind}`, options);
  if (!array.variable.varianceView && (skipna || !exact.variable.floats().includes(Number.NaN))) {
    const { variables, label } = operands(array, exact);
    const frame = label(asNumbers(variables[0]));
    const finish: Finish = (sum, weight, missing) => {
      if (missing > 0 && !skipna) return Number.NaN;
      return kind === "sum" ? sum : sum / (weight || Number.NaN);
    };
    const result = foldSum(frame.variable, { dims: frame.checkDims(dims) }, finish, { weights: variables[1].view });
    return new Labelled(
      kind === "sum" ? result : asTimeIf(array.variable, result),
      frame.with(result).coords,
      array.name,
    );
  }
  const sum = reduce("sum", arithmetic("mul", array, exact), dims, options);
  if (kind === "sum") return new Labelled(sum.variable, sum.coords, array.name);
  const total = reduce("sum", arithmetic("mul", array.with(invert(isnull(array.variable))), exact), dims, {});
  const mean = arithmetic("div", sum, where(total, total, null));
  return new Labelled(mean.variable, mean.coords, array.name);
}

export function quantile(
  array: Labelled,
  q: number | ArrayLike<number>,
  dims: DimList<string> | null | undefined,
  options: ReduceOptions,
  groups?: Members,
): Labelled {
  const variable = array.checkNumeric("quantile", true);
  const result = quantiles(
    variable,
    { dims: array.checkDims(dims), groups },
    q,
    reduceOptions("quantile", options).skipna,
  );
  return labelQuantiles(array, asTimeIf(variable, result), q, array.name);
}
