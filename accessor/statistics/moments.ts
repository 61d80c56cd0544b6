import type { Labelled, Variable } from "../../src/array/index.js";
import type { EdgeAxis } from "../../src/axis/index.js";
import { checkLimit, wholeNumber } from "../../src/base/index.js";
import type { Distribution } from "./distribution.js";

const MAX_ORDER = 1000;

/** The mean of `terms` under the masses at `start`. Empty bins stay out, since theirs may be infinite. */
export function expectation(masses: Float64Array, start: number, terms: Float64Array): number {
  let total = 0;
  let sum = 0;
  for (let i = 0; i < terms.length; i++) {
    const mass = masses[start + i];
    total += mass;
    if (mass !== 0) sum += mass * terms[i];
  }
  return total === 0 ? Number.NaN : sum / total;
}

/** The bins' centres, counted from the point of their range that is nearest zero, so that an offset costs no digits. */
export function centred({ lefts, rights }: Distribution): { origin: number; centres: Float64Array } {
  const origin = Math.max(lefts[0] ?? 0, Math.min(0, rights[rights.length - 1] ?? 0));
  return { origin, centres: lefts.map((left, i) => (left - origin) / 2 + (rights[i] - origin) / 2) };
}

/** `read` gets the mean direction of each histogram's centres, in turns from the start, and the length of their mean vector. */
function aroundCircle(
  distribution: Distribution,
  { edges, size }: EdgeAxis,
  read: (turns: number, length: number, turn: number) => number,
): Variable {
  const { lefts, rights } = distribution;
  const turn = edges[size] - edges[0];
  const angles = lefts.map((left, i) => (2 * Math.PI * (left / 2 + rights[i] / 2 - edges[0])) / turn);
  const [sines, cosines] = [angles.map(Math.sin), angles.map(Math.cos)];
  return distribution.evaluate((masses, start, result, at) => {
    const [y, x] = [expectation(masses, start, sines), expectation(masses, start, cosines)];
    const turns = Math.atan2(y, x) / (2 * Math.PI);
    // Rounding must not put due north just short of a whole turn.
    result[at] = read(turns < -1e-15 ? turns + 1 : Math.max(turns, 0), Math.min(1, Math.hypot(x, y)), turn);
  });
}

export function mean(distribution: Distribution): Labelled {
  const { axis } = distribution;
  if (axis?.circular) {
    const directions = aroundCircle(distribution, axis, (turns, _, turn) => axis.edges[0] + turns * turn);
    return distribution.label(distribution.asPosition(directions), "mean");
  }
  const { origin, centres } = centred(distribution);
  const means = distribution.evaluate((masses, start, result, at) => {
    result[at] = origin + expectation(masses, start, centres);
  });
  return distribution.label(distribution.asPosition(means), "mean");
}

export function spread(distribution: Distribution, statistic: "var" | "std"): Labelled {
  const { lefts, rights, axis } = distribution;
  const finish = (spreads: Variable): Labelled =>
    distribution.label(statistic === "std" ? spreads.withAttrs(distribution.units) : spreads, statistic);
  if (axis?.circular) {
    const power = statistic === "std" ? 1 : 2;
    return finish(
      aroundCircle(
        distribution,
        axis,
        (_, length, turn) => ((turn * Math.sqrt(0 - 2 * Math.log(length))) / (2 * Math.PI)) ** power,
      ),
    );
  }
  const { centres } = centred(distribution);
  const within = lefts.map((left, i) => (rights[i] - left) ** 2 / 12);
  const terms = new Float64Array(lefts.length);
  const spreads = distribution.evaluate((masses, start, result, at) => {
    const middle = expectation(masses, start, centres);
    for (let i = 0; i < terms.length; i++) terms[i] = (centres[i] - middle) * (centres[i] - middle) + within[i];
    const variance = expectation(masses, start, terms);
    result[at] = statistic === "std" ? Math.sqrt(variance) : variance;
  });
  return finish(spreads);
}

export function moment(distribution: Distribution, order: number): Labelled {
  checkLimit(wholeNumber("the order of a moment", order, 0), MAX_ORDER, "orders of a moment", "use a lower one");
  distribution.warnIfCircular("moment");
  // (r^(n+1) − l^(n+1)) / (r − l), as a sum that does not cancel.
  const terms = distribution.lefts.map((left, i) => {
    let sum = 1;
    for (let k = 1; k <= order; k++) sum = sum * distribution.rights[i] + left ** k;
    return sum / (order + 1);
  });
  const moments = distribution.evaluate((masses, start, result, at) => {
    result[at] = expectation(masses, start, terms);
  });
  return distribution.label(moments, "moment");
}
