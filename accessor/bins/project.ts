import { arithmetic, reduce, where } from "../../src/array/compute/index.js";
import { cumsum } from "../../src/array/group/index.js";
import { Labelled, type Variable } from "../../src/array/index.js";
import {
  asTotalOf,
  type Binning,
  binningsOf,
  checkAddsUp,
  checkSummable,
  contentAlong,
  densitiesOf,
  fieldsOf,
  histogramName,
  massesOf,
  openEnded,
  regroup,
  relabel,
  warnUnlessAddsUp,
  withContent,
  withLostErrors,
  withoutFlow,
} from "../../src/histogram/index.js";

/** The name of an array that has only these variables left. A name of the user's own stays. */
export function nameAfter(array: Labelled, left: readonly Binning[]): string | undefined {
  if (left.length === 0 || !/_(histogram|pdf)$/.test(array.name ?? "_pdf")) return array.name;
  return histogramName(
    left.map(({ variable }) => variable),
    left.some(({ normalized }) => normalized),
  );
}

/** Sums the masses over some variables, all of whose bins in `array` count. */
export function summedOver(array: Labelled, dims: readonly string[]): Labelled {
  const before = binningsOf(array);
  const left = before.filter(({ dim }) => !dims.includes(dim));
  checkSummable(
    array,
    before.filter((binning) => !left.includes(binning)),
    left,
  );
  checkAddsUp(array, "summing over a variable", dims);
  const masses = massesOf(
    array.variable,
    before,
    openEnded(before.filter((binning) => !left.includes(binning))) === undefined,
  );
  const pooled = (values: Variable, dim: string): Variable =>
    regroup(values, dim, new Int32Array(values.sizeAlong(dim)), 1).pick(dim, 0);
  const sums = fieldsOf(masses) ? array.with(dims.reduce(pooled, masses)) : reduce("sum", array.with(masses), dims, {});
  return relabel(sums, densitiesOf(sums.variable, left).withAttrs(array.variable.attrs), left, nameAfter(array, left));
}

export function project(array: Labelled, kept: readonly Binning[], flow: boolean): Labelled {
  const dropped = binningsOf(array).filter(({ dim }) => !kept.some((binning) => binning.dim === dim));
  const dense = kept.filter(({ normalized }) => normalized);
  const dims = dropped.map(({ dim }) => dim);
  let result = summedOver(flow ? array : withoutFlow(array, dropped), dims);
  if (flow && dense.length > 0 && dropped.some(({ axis }) => axis.extent > axis.size)) {
    // The flow that has come into range was not in the total that the density was divided by.
    const inRange = (projected: Labelled): Labelled => {
      const { variable } = summedOver(
        withoutFlow(projected, dense),
        dense.map(({ dim }) => dim),
      );
      return new Labelled(variable.withVariances(undefined));
    };
    const total = inRange(result);
    const factor = where(arithmetic("div", inRange(summedOver(withoutFlow(array, dropped), dims)), total), total, 1);
    result = result.with(arithmetic("mul", result, factor).variable.withAttrs(array.variable.attrs));
  }
  const order = kept.map(({ dim }) => dim);
  const { variable } = result;
  const moved = variable.broadcast([...variable.dims.filter((dim) => !order.includes(dim)), ...order]);
  return asTotalOf(array, result.with(moved, nameAfter(array, kept)));
}

export function cumulative(array: Labelled, along: readonly Binning[], reverse: boolean): Labelled {
  const before = binningsOf(array);
  const after = before.map((own) => (along.some(({ dim }) => dim === own.dim) ? { ...own, normalized: false } : own));
  const flip = (values: Variable, { dim, axis }: Binning): Variable =>
    reverse ? values.range(dim, axis.extent - 1, axis.extent, -1) : values;
  const sums = along.reduce(
    (values, binning) => {
      return flip(cumsum(new Labelled(flip(values, binning)), binning.dim, {}).variable, binning);
    },
    massesOf(array.variable, before),
  );
  const dims = along.map(({ dim }) => dim);
  warnUnlessAddsUp(array, "hist.cumulative", dims);
  const values = withContent(densitiesOf(sums, after), contentAlong("cumulative", array.variable, dims));
  return relabel(
    array,
    values.varianceView ? values : withLostErrors(values),
    after,
    array.name?.replace(/_pdf$/, "_cdf"),
  );
}
