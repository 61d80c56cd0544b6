import { mapLanes } from "../../src/array/compute/index.js";
import { type Labelled, unwrapAny, Variable } from "../../src/array/index.js";
import { indexerValues, take } from "../../src/array/select/index.js";
import { EdgeAxis, NO_FLOW, toPosition, writeBins } from "../../src/axis/index.js";
import { mustBe, show, XhistError } from "../../src/base/index.js";
import {
  type Binning,
  densitiesOf,
  massesAlong,
  variablesOf,
  widthsOf,
  withoutFlow,
} from "../../src/histogram/index.js";
import { positionType } from "../bins/geometry.js";
import type { Distribution } from "./distribution.js";
import { firstAbove } from "./quantile.js";

/** A share of each histogram's total at each point. Several points add a leading dim, named after the variable. */
function atPoints(
  distribution: Distribution,
  given: unknown,
  statistic: string,
  prepare: (x: number) => (masses: Float64Array, start: number, before: Float64Array) => number,
): Labelled {
  const { array, binning, lefts } = distribution;
  const dim = binning.variable;
  if (given === undefined || given === null)
    throw mustBe(`the points of hist.${statistic}`, "one number or several", given);
  const source = indexerValues(unwrapAny(given), dim);
  if (source.dims.length > 0 && array.variable.dims.includes(dim)) {
    throw new XhistError(
      "INVALID_ARGUMENT",
      `the points would run along ${show(dim)}, which is a dim already; rename that first`,
    );
  }
  const points = new Float64Array(source.size).map((_, i) =>
    toPosition(source.at(i), `each point of hist.${statistic}`, positionType(binning) === "datetime"),
  );
  const readers = Array.from(points, (x) => (Number.isNaN(x) ? () => x : prepare(x)));
  const before = new Float64Array(lefts.length + 1);
  const shares = distribution.evaluate(
    (masses, start, result, at) => {
      for (let i = 0; i < lefts.length; i++) before[i + 1] = before[i] + masses[start + i];
      const total = before[lefts.length] || Number.NaN;
      for (let k = 0; k < readers.length; k++) result[at + k] = readers[k](masses, start, before) / total;
    },
    { dim: binning.dim, size: points.length },
  );
  if (source.dims.length === 0) return distribution.label(shares.pick(binning.dim, 0), statistic);
  const result = shares
    .rearranged(shares.dims.with(-1, dim), (view) => view)
    .broadcast([dim, ...shares.dims.slice(0, -1)]);
  return distribution
    .label(result, statistic)
    .withCoord(dim, Variable.along(dim, points, positionType(binning), binning.attrs));
}

export function cdf(distribution: Distribution, points: unknown): Labelled {
  const { lefts, rights } = distribution;
  return atPoints(distribution, points, "cdf", (x) => {
    const bin = firstAbove(rights, x);
    // What lies in a bin without end is taken to lie at that end, as it is for quantiles.
    const part = !(x > lefts[bin]) ? 0 : lefts[bin] === -Infinity ? 1 : (x - lefts[bin]) / (rights[bin] - lefts[bin]);
    return (masses, start, before) => before[bin] + (part > 0 ? part * masses[start + bin] : 0);
  });
}

export function pdf(distribution: Distribution, points: unknown): Labelled {
  const { binning, lefts } = distribution;
  const { axis } = binning;
  const skipped = Number(lefts.length > axis.size && axis.underflow);
  return atPoints(distribution, points, "pdf", (x) => {
    const bin = axis instanceof EdgeAxis ? axis.locate(x) : firstAbove(lefts, x) - 1;
    if (bin < 0 || bin >= axis.size || !(axis instanceof EdgeAxis || lefts[bin] === x)) return () => 0;
    const width = axis instanceof EdgeAxis ? axis.edges[bin + 1] - axis.edges[bin] : 1;
    return (masses, start) => masses[start + skipped + bin] / width;
  });
}

/** The centre, or the label, of the first bin with the highest density. */
export function mode(array: Labelled, binning: Binning): Labelled {
  const { dim, normalized, variable, attrs } = binning;
  const axis = binning.axis.withFlow(NO_FLOW);
  const widths = widthsOf({ ...binning, axis });
  const several = normalized && variablesOf(array).length > 1;
  const heights = several ? array.with(densitiesOf(massesAlong(array, [binning]), [binning])) : array;
  const peaks = mapLanes(withoutFlow(heights, [binning]).variable, [dim], (values, start, result, at) => {
    let [peak, highest] = [-1, 0];
    for (let i = 0; i < widths.length && !Number.isNaN(highest); i++) {
      const density = normalized ? values[start + i] : values[start + i] / widths[i];
      // Rounding makes equal bins differ in width, and that must not break a tie.
      if (!(density <= highest * (1 + 1e-12))) [peak, highest] = [i, density];
    }
    result[at] = Number.isNaN(highest) ? -1 : peak;
  });
  const continuous = axis instanceof EdgeAxis && axis.binType !== "Integer";
  const positions = continuous ? Variable.along(dim, axis.centers, positionType(binning)) : writeBins(dim, axis);
  const modes = take(positions, dim, Int32Array.from(peaks.floats())).reshaped(peaks.dims, peaks.shape);
  return array.with(modes.withAttrs(attrs), `${variable}_mode`);
}
