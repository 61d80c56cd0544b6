// How one thing goes with another: covariance, correlation and polynomials. Missing values are left out.

import { checkLimit, wholeNumber } from "../../base/index.js";
import { checkDims } from "../convert/input.js";
import type { DimList, Labelled } from "../labelled.js";
import { Variable } from "../variable.js";
import { operands } from "./elementwise.js";
import { mapLanePairs } from "./map-lanes.js";
import { positionsAlong } from "./positions.js";

const MAX_DEGREE = 100;

/** Counted from the first value, so that equal values have exactly their own mean. */
function meanOf(values: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i] - values[0];
  return values[0] + sum / values.length;
}

/** The covariance, divided by the number of pairs less `ddof`; or without that, Pearson's correlation. */
export function covariance(
  a: Labelled,
  b: Labelled,
  dims: DimList<string> | null | undefined,
  ddof?: number,
): Labelled {
  for (const array of [a, b]) array.checkNumeric(ddof === undefined ? "corr" : "cov");
  const { variables, label } = operands(a, b);
  const frame = label(variables[0]);
  return frame.with(
    mapLanePairs(variables, frame.checkDims(dims), (x, y, _, result, at) => {
      const [meanX, meanY] = [meanOf(x), meanOf(y)];
      let xy = 0;
      let xx = 0;
      let yy = 0;
      for (let i = 0; i < x.length; i++) {
        xy += (x[i] - meanX) * (y[i] - meanY);
        xx += (x[i] - meanX) * (x[i] - meanX);
        yy += (y[i] - meanY) * (y[i] - meanY);
      }
      if (ddof === undefined) result[at] = Math.max(-1, Math.min(1, xy / xx / Math.sqrt(yy / xx)));
      else result[at] = x.length > ddof ? xy / (x.length - ddof) : Number.NaN;
    }),
  );
}

/** A polynomial as its values at the points, followed by its coefficients, highest first. */
type Polynomial = Float64Array;

function dot(a: Float64Array, b: Float64Array, count: number): number {
  let sum = 0;
  for (let i = 0; i < count; i++) sum += a[i] * b[i];
  return sum;
}

/**
 * Least squares by Forsythe's polynomials, which are orthogonal on the points, so that no system of powers has to be
 * solved. It overwrites `y` with the residuals, and says whether the points settle the coefficients.
 */
function fitPolynomial(
  x: Float64Array,
  y: Float64Array,
  coefficients: Float64Array,
  room: readonly Polynomial[],
): boolean {
  const [n, end] = [x.length, x.length + coefficients.length];
  let [last, current] = [room[0].fill(0), room[1].fill(0).fill(1, 0, n)];
  current[end - 1] = 1;
  for (let k = 0, norm = Math.sqrt(n); ; k++) {
    for (let i = 0; i < end; i++) current[i] /= norm;
    const amount = dot(y, current, n);
    for (let i = n; i < end; i++) coefficients[i - n] += amount * current[i];
    if (k === coefficients.length - 1) return n > k;
    let centre = 0;
    for (let i = 0; i < n; i++) {
      y[i] -= amount * current[i];
      centre += x[i] * current[i] * current[i];
    }
    for (let i = 0; i < n; i++) last[i] = (x[i] - centre) * current[i] - norm * last[i];
    for (let i = n; i < end; i++) last[i] = (i + 1 < end ? current[i + 1] : 0) - centre * current[i] - norm * last[i];
    [last, current] = [current, last];
    norm = Math.sqrt(dot(current, current, n));
    // What is left of too few distinct points is rounding.
    if (!(norm > 1e-13 * Math.max(Math.abs(x[0]), Math.abs(x[n - 1]), Math.abs(centre)))) return false;
  }
}

export function polyfit(array: Labelled, dim: string, degree: number): Labelled {
  const variable = array.checkNumeric("polyfit");
  checkLimit(wholeNumber("the degree", degree, 0), MAX_DEGREE, "degrees of a polynomial", "use a lower one");
  const x = Variable.along(dim, positionsAlong(array, dim, "polyfit"));
  const dims = ["degree", ...variable.dims.filter((own) => own !== dim)];
  checkDims(dims);
  const room = [0, 1].map(() => new Float64Array(x.size + degree + 1));
  const fitted = mapLanePairs(
    [variable, x.broadcast(variable.dims, variable.shape)],
    [dim],
    (y, points, _, result, at) => {
      const coefficients = result.subarray(at, at + degree + 1);
      if (!fitPolynomial(points, y, coefficients, room)) coefficients.fill(Number.NaN);
    },
    { dim: "degree", size: degree + 1 },
  );
  const degrees = new Float64Array(degree + 1).map((_, k) => degree - k);
  return array.with(fitted.broadcast(dims)).withCoord("degree", Variable.along("degree", degrees));
}
