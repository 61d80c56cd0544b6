import { applyMath, arithmetic, reduce, where } from "../../src/array/compute/index.js";
import { Labelled, type Variable } from "../../src/array/index.js";
import { list, XhistError } from "../../src/base/index.js";
import {
  areasOf,
  asTotalOf,
  type Binning,
  binningsOf,
  contentOf,
  densitiesOf,
  hasBins,
  knownErrors,
  massesAlong,
  massesOf,
  variancesOf,
  warnUnlessAddsUp,
  withContent,
  withErrors,
  withLostErrors,
  withoutFlow,
} from "../../src/histogram/index.js";
import { asStatistic, Distribution } from "./distribution.js";
import { mean, spread } from "./moments.js";

function nameOf(binnings: readonly Binning[], what: string): string {
  return [...binnings.map(({ variable }) => variable), what].join("_");
}

/** Each value times its area along some variables. What is a density along the others stays one. */
function timesArea(array: Labelled, binnings: readonly Binning[]): Variable {
  if (!binnings.every(({ normalized }) => normalized))
    return arithmetic("mul", array, new Labelled(areasOf(binnings))).variable;
  const all = binningsOf(array);
  const others = all.filter(({ dim }) => !binnings.some((binning) => binning.dim === dim));
  return densitiesOf(massesOf(array.variable, all), others);
}

export function integral(array: Labelled, binnings: readonly Binning[], width: boolean, flow: boolean): Labelled {
  if (!width)
    warnUnlessAddsUp(
      array,
      "hist.integral",
      binnings.map(({ dim }) => dim),
    );
  const values = width ? array.with(timesArea(array, binnings)) : array;
  const sums = reduce(
    "sum",
    flow ? values : withoutFlow(values, binnings),
    binnings.map(({ dim }) => dim),
    {},
  );
  const { variable } = sums;
  const marked = hasBins(sums)
    ? withContent(variable.varianceView ? variable : withLostErrors(variable), contentOf(array.variable))
    : variable;
  return asTotalOf(array, sums.with(marked, nameOf(binnings, "integral")));
}

export function errors(array: Labelled): Labelled {
  return asStatistic(
    array.with(applyMath("sqrt", variancesOf(array, "hist.errors")).variable, nameOf(binningsOf(array), "errors")),
    "error",
  );
}

/** (Σw)² / Σw², which is 0 for an empty histogram. */
export function effectiveEntries(array: Labelled, binnings: readonly Binning[], flow: boolean): Labelled {
  const masses = massesAlong(withErrors(array, "hist.effectiveEntries"), binnings);
  const total = integral(array.with(masses), binnings, false, flow);
  const squares = variancesOf(total, "hist.effectiveEntries");
  const ratio = arithmetic("div", arithmetic("pow", total, 2), where(squares, squares, Infinity));
  return asStatistic(ratio.with(ratio.variable, nameOf(binnings, "effective_entries")), "effective entries");
}

/** The mean of the other variable in each bin of this one, with its squared standard error where errors are known. */
export function profile(array: Labelled, binning: Binning): Labelled {
  const others = binningsOf(array).filter(({ dim }) => dim !== binning.dim);
  if (others.length !== 1) {
    const variables = list([binning, ...others].map(({ variable }) => variable));
    throw new XhistError(
      "INVALID_ARGUMENT",
      `hist.profile needs two variables, but ${array.title} has ${variables}; use hist.project, or the function profile`,
    );
  }
  const distribution = new Distribution(array, others[0], "profile", { method: "centers" }, false);
  const means = mean(distribution);
  if (knownErrors(array) === undefined) return means;
  const variances = arithmetic("div", spread(distribution, "var"), effectiveEntries(array, others, false));
  return means.with(means.variable.withVariances(variances.variable));
}
