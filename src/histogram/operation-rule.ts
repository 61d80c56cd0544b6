// What each operation of a DataArray makes of a histogram's errors, and of whether its bins add up. An operation that is
// named nowhere here keeps the mark of its operands, and has unknown errors unless it carries variances.

import { type ArrayOperation, Labelled, NO_ATTRS, type Variable } from "../array/index.js";
import { binnedVariable, numericAttr } from "../axis/index.js";
import { XhistError } from "../base/index.js";
import type { View } from "../buffer/index.js";
import { isNormalized } from "./binning.js";
import { type Content, contentAlong, contentOf, withContent } from "./contents.js";
import { asExact, hasBins, hasLostErrors, isBinLabels, withLostErrors, withStatedErrors } from "./errors.js";

/** These give numbers that have no error, and add up. */
const TALLIES: readonly string[] = ["count", "argmax"];
const STATISTICS: readonly string[] = ["min", "max", "var", "std", "median", "quantile", "product", "reduction"];

/** The histogram that each sum was taken of. */
const summed: WeakMap<View, Labelled> = new WeakMap();

/** Notes that `total` is a sum of the bins of `array`, and so not independent of them. */
export function asTotalOf(array: Labelled, total: Labelled): Labelled {
  summed.set(total.variable.view, array);
  return total;
}

function firstBin({ variable: { view, dims }, coords }: Labelled): number {
  return dims.reduce(
    (offset, dim, d) => offset + (numericAttr(coords.get(dim)?.attrs ?? NO_ATTRS, "underflow") ? view.stride[d] : 0),
    view.offset,
  );
}

/** As in `normalize`, a histogram's own total is taken as exact. Its error would count every entry twice. */
function asDivisorOf(array: unknown, divisor: unknown): unknown {
  const source = divisor instanceof Labelled ? summed.get(divisor.variable.view) : undefined;
  const isOwn =
    hasBins(array) && source?.variable.view.data === array.variable.view.data && firstBin(source) === firstBin(array);
  return isOwn && divisor instanceof Labelled ? divisor.with(asExact(divisor.variable)) : divisor;
}

function isMeasured({ variable }: Labelled): boolean {
  return variable.varianceView !== undefined || hasLostErrors(variable);
}

function contentAfter(
  { name, dim = "" }: ArrayOperation,
  operands: readonly unknown[],
  result: Variable,
): Content | undefined {
  const arrays = operands.filter(hasBins);
  const contents = arrays.map(({ variable }) => contentOf(variable));
  const marked = contents.filter((content) => content !== undefined);
  const [first, second] = operands;
  const joint = marked[0] && {
    ...marked[0],
    addsAlong: marked[0].addsAlong.filter((own) => marked.every(({ addsAlong }) => addsAlong.includes(own))),
  };
  if (STATISTICS.includes(name)) return { kind: name, addsAlong: [] };
  if (binnedVariable(dim) !== undefined) {
    if (name === "cumsum") return contentAlong("cumulative", withContent(result, joint), [dim]);
    if (joint?.kind === "cumulative") return undefined;
  }
  // The square of an error is a variance, which adds.
  if (joint?.kind === "error" && (name === "map" || second === 2 || arrays.length === 2)) return undefined;
  // Counts that are weighted by a mean or a ratio, or corrected for an efficiency, are amounts again.
  const factor = name === "mul" ? contents.findIndex(Boolean) : name === "div" ? 1 : -1;
  const isWeight =
    arrays.length === 2 && marked.length === 1 && ["mean", "ratio"].includes(contents[factor]?.kind ?? "");
  if (isWeight && isMeasured(arrays[1 - factor])) return undefined;
  // Widths and other exact factors are no histogram.
  if (name === "div" && hasBins(second) && isMeasured(second) && first instanceof Labelled)
    return contentAlong("ratio", withContent(result, joint), second.variable.dims);
  return joint;
}

/** Counts and a density, or densities along different variables, cannot share one coordinate. */
function checkAlikeNormalized(arrays: readonly Labelled[]): void {
  const along = arrays.map(({ variable, coords, name }) =>
    variable.dims
      .filter((dim) => binnedVariable(dim) !== undefined && isNormalized(coords.get(dim), name))
      .sort()
      .join(),
  );
  if (along.some((own) => own !== along[0]))
    throw new XhistError(
      "MISMATCH",
      "cannot join histograms of which only some are normalized; normalize all, or none",
    );
}

/** Integer bins hold exact values only if those of every operand do. */
function withCommonBins(result: Labelled, arrays: readonly Labelled[]): Labelled {
  return result.variable.dims.reduce((array, dim) => {
    if (array.index(dim)?.attrs.bin_type !== "Integer") return array;
    const intervals = arrays
      .map((own) => own.index(dim))
      .find((own) => ["Regular", "Variable"].includes(String(own?.attrs.bin_type)));
    return intervals?.size === array.variable.sizeAlong(dim) ? array.withCoord(dim, intervals) : array;
  }, result);
}

export function histogramRule(operation: ArrayOperation): Labelled {
  const { name, operands: given, run } = operation;
  if (!given.some(hasBins)) return run(given);
  const operands = given.map((operand) => (hasBins(operand) ? withStatedErrors(operand) : operand));
  const arrays = operands.filter(hasBins);
  if (name === "select") {
    const selected = run(given);
    const exact = !isMeasured(arrays[0]) && !isBinLabels(selected);
    return exact ? new Labelled(asExact(selected.variable), selected.coords, selected.name) : selected;
  }
  if (name === "concat") checkAlikeNormalized(arrays);
  if (name === "div") operands[1] = asDivisorOf(operands[0], operands[1]);
  const result = withCommonBins(run(operands), arrays);
  const isTally = TALLIES.includes(name) || result.variable.dtype === "bool";
  // The steps of running sums are no independent bins, so their differences would have too large errors.
  const undone =
    name === "diff" &&
    contentOf(arrays[0].variable)?.kind === "cumulative" &&
    binnedVariable(operation.dim ?? "") !== undefined;
  const lost =
    !isTally &&
    (undone ||
      arrays.some(({ variable }) => hasLostErrors(variable)) ||
      (!result.variable.varianceView && arrays.some(isMeasured)));
  let { variable } = result;
  if (!hasBins(result)) variable = lost ? variable.withVariances(undefined) : variable;
  else {
    variable = withContent(variable, isTally ? undefined : contentAfter(operation, operands, variable));
    variable = lost ? withLostErrors(variable) : variable.varianceView ? variable : asExact(variable);
  }
  const marked = new Labelled(variable, result.coords, result.name);
  return name === "sum" ? asTotalOf(arrays[0], marked) : marked;
}
