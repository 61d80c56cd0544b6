// The shape of a distribution, and how two variables depend on each other.

import { mapLanes } from "../../src/array/compute/index.js";
import type { Labelled } from "../../src/array/index.js";
import { list, XhistError } from "../../src/base/index.js";
import { type Binning, massesAlong, warnUnlessAddsUp, widthsOf, withoutFlow } from "../../src/histogram/index.js";
import { categoryValues } from "../bins/geometry.js";
import { asStatistic, Distribution } from "./distribution.js";
import { centred, expectation } from "./moments.js";
import { writeShares } from "./shares.js";

/** The third or the fourth central moment, in units of the standard deviation; the kurtosis is less the normal's 3. */
export function standardMoment(distribution: Distribution, statistic: "skew" | "kurtosis"): Labelled {
  const [{ lefts, rights }, { centres }] = [distribution, centred(distribution)];
  distribution.warnIfCircular(statistic);
  const [squares, powers] = [centres.slice(), centres.slice()];
  const moments = distribution.evaluate((masses, start, result, at) => {
    const middle = expectation(masses, start, centres);
    for (let i = 0; i < centres.length; i++) {
      const apart = centres[i] - middle;
      const [square, within] = [apart * apart, (rights[i] - lefts[i]) ** 2 / 12];
      squares[i] = square + within;
      powers[i] =
        statistic === "skew" ? apart * (square + 3 * within) : square * (square + 6 * within) + 1.8 * within * within;
    }
    const [variance, moment] = [expectation(masses, start, squares), expectation(masses, start, powers)];
    result[at] = statistic === "skew" ? moment / variance ** 1.5 : moment / variance ** 2 - 3;
  });
  return distribution.label(moments, statistic);
}

/** Runs `visit` on each histogram's shares in range, along some variables. One that is empty or negative anywhere gives NaN. */
function ofShares(
  array: Labelled,
  binnings: readonly Binning[],
  statistic: string,
  visit: (shares: Float64Array) => number,
): Labelled {
  const dims = binnings.map(({ dim }) => dim);
  warnUnlessAddsUp(array, `hist.${statistic}`, dims);
  const { variable } = withoutFlow(array.with(massesAlong(array, binnings)), binnings);
  const shares = new Float64Array(binnings.reduce((cells, { axis }) => cells * axis.size, 1));
  const values = mapLanes(variable, dims, (masses, start, result, at) => {
    result[at] = writeShares(masses, start, shares) ? visit(shares) : Number.NaN;
  });
  return asStatistic(array.with(values, `${binnings.map((own) => own.variable).join("_")}_${statistic}`), statistic);
}

export function entropy(array: Labelled, binning: Binning): Labelled {
  const widths = widthsOf(binning).subarray(Number(binning.axis.underflow));
  return ofShares(array, [binning], "entropy", (shares) =>
    shares.reduce((sum, share, i) => (share > 0 ? sum - share * Math.log(share / widths[i]) : sum), 0),
  );
}

/** Runs `visit` on the joint shares of two variables, and on those of each alone. */
function ofPair(
  array: Labelled,
  binnings: readonly Binning[],
  statistic: string,
  visit: (joint: Float64Array, first: Float64Array, second: Float64Array) => number,
): Labelled {
  if (binnings.length !== 2)
    throw new XhistError(
      "INVALID_ARGUMENT",
      `hist.${statistic} needs two variables, not ${list(binnings.map(({ variable }) => variable))}; name two, of a histogram2d or a histogramdd`,
    );
  const [first, second] = binnings.map(({ axis }) => new Float64Array(axis.size));
  return ofShares(array, binnings, statistic, (joint) => {
    first.fill(0);
    second.fill(0);
    joint.forEach((share, cell) => {
      first[Math.floor(cell / second.length)] += share;
      second[cell % second.length] += share;
    });
    return visit(joint, first, second);
  });
}

export function mutualInformation(array: Labelled, binnings: readonly Binning[]): Labelled {
  return ofPair(array, binnings, "mutualInformation", (joint, p, q) =>
    joint.reduce(
      (sum, share, cell) =>
        share > 0 ? sum + share * Math.log(share / p[Math.floor(cell / q.length)] / q[cell % q.length]) : sum,
      0,
    ),
  );
}

export function correlation(array: Labelled, binnings: readonly Binning[]): Labelled {
  const [xs, ys] = binnings.map((binning) => {
    const distribution = new Distribution(array, binning, "correlation", {}, false);
    distribution.warnIfCircular("correlation");
    return distribution.axis ? centred(distribution).centres : categoryValues(binning, "correlation");
  });
  // Counted from an occupied bin, so that a variable which has only that one does not vary at all.
  const apart = (centres: Float64Array, shares: Float64Array): [Float64Array, number] => {
    const origin = centres[shares.findIndex((share) => share > 0)];
    const middle = expectation(
      shares,
      0,
      centres.map((centre) => centre - origin),
    );
    const distances = centres.map((centre) => centre - origin - middle);
    return [
      distances,
      Math.sqrt(
        expectation(
          shares,
          0,
          distances.map((distance) => distance * distance),
        ),
      ),
    ];
  };
  return ofPair(array, binnings, "correlation", (joint, p, q) => {
    const [[x, xSpread], [y, ySpread]] = [apart(xs, p), apart(ys, q)];
    const products = joint.map((_, cell) => x[Math.floor(cell / y.length)] * y[cell % y.length]);
    return Math.max(-1, Math.min(1, expectation(joint, 0, products) / xSpread / ySpread));
  });
}
