import jStat from "jstat";
import { operands } from "../src/array/compute/index.js";
import { type DataArray, Dataset, Variable, wrap } from "../src/array/index.js";
import { checkOptions, list, mustBe, oneOf, warn, XhistError } from "../src/base/index.js";
import { contentAttrs, countsOf, variablesOf } from "../src/histogram/index.js";

/** Options of `efficiency`. */
export interface EfficiencyOptions {
  /** Default: "clopper-pearson" for plain counts, "normal" for weighted ones. */
  readonly method?: "clopper-pearson" | "wilson" | "normal";
  /** The probability that the interval covers. Default: one standard deviation, 0.6827. */
  readonly confidence?: number;
}

const ONE_SIGMA = 0.6826894921370859;

/** The ends of an interval for a ratio `e` of `n` trials; `tail` is the probability beyond each, `z` that in deviations. */
type Interval = (e: number, n: number, variance: number, tail: number, z: number) => [number, number];

const INTERVALS: Record<NonNullable<EfficiencyOptions["method"]>, Interval> = {
  "clopper-pearson"(e, n, _, tail) {
    if (!(e >= 0 && e <= 1 && n < Infinity)) return [Number.NaN, Number.NaN];
    // With none or all passed there is a closed form, and the search in jStat stops short.
    if (e === 0) return [0, -Math.expm1(Math.log(tail) / n)];
    if (e === 1) return [tail ** (1 / n), 1];
    const lower = (k: number): number => jStat.ibetainv(tail, k, n - k + 1);
    return [lower(e * n), 1 - lower((1 - e) * n)];
  },
  wilson(e, n, _, __, z) {
    const pull = (z * z) / n;
    const reach = Math.sqrt(pull * e * (1 - e) + (pull * pull) / 4);
    return [e === 0 ? 0 : (e + pull / 2 - reach) / (1 + pull), e === 1 ? 1 : (e + pull / 2 + reach) / (1 + pull)];
  },
  normal(e, _, variance, __, z) {
    const reach = z * Math.sqrt(variance);
    // Negative weights can put the ratio itself outside [0, 1], and the interval then has to follow it.
    return e >= 0 && e <= 1 ? [Math.max(0, e - reach), Math.min(1, e + reach)] : [e - reach, e + reach];
  },
};

/**
 * The share of `total` that is in `passed`, bin by bin: a Dataset of `efficiency`, with variances, and the ends `low`
 * and `high` of its interval, beside `passed` and `total`. An empty bin gives NaN. `passed` may have more dims, such as one cut after another.
 *
 * @example
 * const [p, bins] = [new DataArray([1, 2, 6, 7]), [0, 5, 10]];
 * efficiency(histogram(p, { bins, where: p.gt(1) }), histogram(p, { bins })).get("efficiency").toArray(); // → [0.5, 1]
 */
export function efficiency(passed: DataArray, total: DataArray, options: EfficiencyOptions = {}): Dataset {
  checkOptions(options, ["method", "confidence"], "efficiency");
  const { confidence = ONE_SIGMA } = options;
  if (!(typeof confidence === "number" && confidence > 0 && confidence < 1))
    throw mustBe("confidence", "a number between 0 and 1", confidence);
  const arrays = [countsOf(passed, "passed", "efficiency"), countsOf(total, "total", "efficiency")];
  const [some, all] = arrays.map((array) => list(variablesOf(array).sort()));
  if (some !== all)
    throw new XhistError("MISMATCH", `passed is a histogram of ${some} and total one of ${all}; bin both alike`);
  const { variables, label } = operands(arrays[0], arrays[1]);
  const [k, n] = variables.map((variable) => variable.floats());
  const [kSquares, nSquares] = variables.map((variable) => (variable.variances ?? variable).floats());
  const unweighted = k.every((value, i) => Object.is(value, kSquares[i]) && Object.is(n[i], nSquares[i]));
  const excess = unweighted ? k.findIndex((value, i) => value > n[i]) : -1;
  if (excess >= 0) {
    throw new XhistError(
      "OUT_OF_RANGE",
      `${k[excess]} passed of a total of ${n[excess]} in cell ${excess}; passed must be a part of total, and comes first`,
    );
  }
  const method = oneOf<keyof typeof INTERVALS>(
    "method",
    options.method ?? (unweighted ? "clopper-pearson" : "normal"),
    ["clopper-pearson", "wilson", "normal"],
  );
  const tail = (1 - confidence) / 2;
  const z = Math.SQRT2 * jStat.erfcinv(2 * tail);
  const ratios = k.map((value, i) => (n[i] === 0 ? Number.NaN : value / n[i]));
  const variances = ratios.map((e, i) => Math.abs((1 - 2 * e) * kSquares[i] + e * e * nSquares[i]) / n[i] ** 2);
  // The other methods give such bins an interval, and `hist.lookup` warns if it hands on their variance.
  if (method === "normal" && variances.includes(0)) {
    const remedy = 'method "wilson" gives them an interval';
    warn("SUSPECT", `the error of an efficiency comes out as 0 in bins where none or all passed; ${remedy}`);
  }
  const [low, high] = [ratios.slice(), ratios.slice()];
  ratios.forEach((e, i) => {
    if (!Number.isNaN(e)) [low[i], high[i]] = INTERVALS[method](e, n[i] ** 2 / nSquares[i], variances[i], tail, z);
  });
  const result = (values: Float64Array, own?: Float64Array): DataArray =>
    wrap(label(Variable.packed(variables[0].dims, variables[0].shape, values, "float64", contentAttrs("ratio"), own)));
  return new Dataset(
    {
      efficiency: result(ratios, variances),
      low: result(low),
      high: result(high),
      passed: wrap(arrays[0]),
      total: wrap(arrays[1]),
    },
    { attrs: { method, confidence } },
  );
}

/** The parts of an efficiency that add up, and the options that make it again; undefined for any other Dataset. */
export function efficiencyParts(dataset: Dataset): { counts: Dataset; options: EfficiencyOptions } | undefined {
  const { efficiency: ratio, passed, total } = dataset.dataVars;
  if (!Object.hasOwn(dataset.dataVars, "efficiency") || !ratio) return undefined;
  if (!passed || !total) {
    throw new XhistError(
      "INVALID_ARGUMENT",
      "efficiencies do not add up, and this one lacks its passed and total; make it again from those",
    );
  }
  const { method, confidence } = dataset.attrs;
  const known = Object.keys(INTERVALS).find((name) => name === method) as EfficiencyOptions["method"];
  return {
    counts: new Dataset({ passed, total }),
    options: { method: known, confidence: typeof confidence === "number" ? confidence : undefined },
  };
}

/** An efficiency like `like`, of these counts. */
export function efficiencyOf(counts: Dataset, like: Dataset, options: EfficiencyOptions): Dataset {
  const { dataVars, attrs } = efficiency(counts.get("passed"), counts.get("total"), options);
  return new Dataset(dataVars, { attrs: { ...like.attrs, ...attrs } });
}

/** An efficiency, made again from its changed counts. */
export function pooledEfficiency(dataset: Dataset, change: (counts: Dataset) => Dataset): Dataset {
  const parts = efficiencyParts(dataset);
  return parts ? efficiencyOf(change(parts.counts), dataset, parts.options) : change(dataset);
}
