import { mapLanes } from "../../src/array/compute/index.js";
import { Labelled, unwrapAny, Variable } from "../../src/array/index.js";
import { indexerValues, take } from "../../src/array/select/index.js";
import { EdgeAxis, NO_FLOW, toPosition, writeBins } from "../../src/axis/index.js";
import { firstAbove, mustBe, show, XhistError } from "../../src/base/index.js";
import type { Stored } from "../../src/buffer/index.js";
import {
  type Binning,
  contentOf,
  densitiesOf,
  massesAlong,
  variablesOf,
  widthsOf,
  withoutFlow,
} from "../../src/histogram/index.js";
import { positionType } from "../bins/geometry.js";
import { asStatistic, type Distribution } from "./distribution.js";
import { atPairedPoints, pairsWith } from "./paired.js";

/** Reads a share of a histogram at a point, given its masses and the sum of those before each. */
type ShareReader = (x: number, masses: Float64Array, start: number, before: Float64Array) => number;

function positionsOn({ axis }: Distribution, given: Variable, statistic: string): Variable {
  const argument = `each point of hist.${statistic}`;
  const values =
    axis?.positions(given, argument) ??
    Float64Array.from<Stored>(given.values, (x) => toPosition(x, argument, undefined));
  return Variable.packed(given.dims, given.shape, values);
}

/** Makes, of the masses of one histogram, its share at a point. */
function sharesBy({ lefts }: Distribution, read: ShareReader): Parameters<typeof atPairedPoints>[2] {
  const before = new Float64Array(lefts.length + 1);
  return (masses, start) => {
    for (let i = 0; i < lefts.length; i++) before[i + 1] = before[i] + masses[start + i];
    const total = before[lefts.length] || Number.NaN;
    return (x) => read(x, masses, start, before) / total;
  };
}

function atOwnPoints(distribution: Distribution, points: Labelled, statistic: string, read: ShareReader): Labelled {
  const positions = points.with(positionsOn(distribution, points.variable, statistic));
  return atPairedPoints(distribution, positions, sharesBy(distribution, read));
}

/** A share of each histogram's total at each point. A list of points adds a leading dim, named after the variable. */
function atPoints(distribution: Distribution, given: unknown, statistic: string, read: ShareReader): Labelled {
  const { array, binning } = distribution;
  const dim = binning.variable;
  if (given === undefined || given === null)
    throw mustBe(`the points of hist.${statistic}`, "one number or several", given);
  const own = unwrapAny(given);
  if (pairsWith(distribution, own)) {
    const paired = atOwnPoints(distribution, own, statistic, read);
    return asStatistic(paired.with(paired.variable, `${dim}_${statistic}`), statistic);
  }
  const source = positionsOn(distribution, indexerValues(own, dim), statistic);
  if (source.dims.length > 0 && array.variable.dims.includes(dim)) {
    throw new XhistError(
      "INVALID_ARGUMENT",
      `the points would run along ${show(dim)}, which is a dim already; rename that first`,
    );
  }
  const points =
    source.dims.length === 0
      ? source
      : Variable.along(dim, source.floats().slice(), positionType(binning), binning.attrs);
  const result = distribution.label(
    atPairedPoints(distribution, new Labelled(points), sharesBy(distribution, read)).variable,
    statistic,
  );
  return source.dims.length === 0 ? result : result.withCoord(dim, points);
}

function massBelow({ lefts, rights }: Distribution): ShareReader {
  return (x, masses, start, before) => {
    const bin = firstAbove(rights, x);
    // What lies in a bin without end is taken to lie at that end, as it is for quantiles.
    const part = !(x > lefts[bin]) ? 0 : lefts[bin] === -Infinity ? 1 : (x - lefts[bin]) / (rights[bin] - lefts[bin]);
    return before[bin] + (part > 0 ? part * masses[start + bin] : 0);
  };
}

export function cdf(distribution: Distribution, points: unknown): Labelled {
  return atPoints(distribution, points, "cdf", massBelow(distribution));
}

/** The cdf of each histogram at its own points. */
export function cdfAt(distribution: Distribution, points: Labelled): Labelled {
  return atOwnPoints(distribution, points, "cdf", massBelow(distribution));
}

export function pdf(distribution: Distribution, points: unknown): Labelled {
  const { binning, lefts, axis } = distribution;
  const { size, underflow } = binning.axis;
  const skipped = Number(lefts.length > size && underflow);
  return atPoints(distribution, points, "pdf", (x, masses, start) => {
    const bin = axis ? axis.locate(x) : firstAbove(lefts, x) - 1;
    if (bin < 0 || bin >= size || !(axis || lefts[bin] === x)) return 0;
    return masses[start + skipped + bin] / (axis ? axis.edges[bin + 1] - axis.edges[bin] : 1);
  });
}

/** The centre, or the label, of the first bin with the highest density. */
export function mode(array: Labelled, binning: Binning): Labelled {
  const { dim, normalized, variable, attrs } = binning;
  const axis = binning.axis.withFlow(NO_FLOW);
  const widths = widthsOf({ ...binning, axis });
  const several = normalized && variablesOf(array).length > 1;
  const heights = several ? array.with(densitiesOf(massesAlong(array, [binning]), [binning])) : array;
  // A mean or a ratio does not grow with the width of its bin.
  const areHeights = normalized || contentOf(array.variable)?.addsAlong.includes(dim) === false;
  const peaks = mapLanes(withoutFlow(heights, [binning]).variable, [dim], (values, start, result, at) => {
    let [peak, highest] = [-1, 0];
    for (let i = 0; i < widths.length && !Number.isNaN(highest); i++) {
      const density = areHeights ? values[start + i] : values[start + i] / widths[i];
      // Rounding makes equal bins differ in width, and that must not break a tie.
      if (!(density <= highest * (1 + 1e-12))) [peak, highest] = [i, density];
    }
    result[at] = Number.isNaN(highest) ? -1 : peak;
  });
  const continuous = axis instanceof EdgeAxis && axis.binType !== "Integer";
  const positions = continuous ? Variable.along(dim, axis.centers, positionType(binning)) : writeBins(dim, axis);
  const modes = take(positions, dim, Int32Array.from(peaks.floats())).reshaped(peaks.dims, peaks.shape);
  return asStatistic(array.with(modes.withAttrs(attrs), `${variable}_mode`), "mode");
}
