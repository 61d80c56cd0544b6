import { lanesOf } from "../../src/array/compute/index.js";
import { blank, Labelled } from "../../src/array/index.js";
import { match } from "../../src/array/select/index.js";
import { show, XhistError } from "../../src/base/index.js";
import type { Distribution } from "./distribution.js";

/** Whether points pair with the histograms by name, rather than each being tried on all of them. */
export function pairsWith(distribution: Distribution, points: unknown): points is Labelled {
  if (!(points instanceof Labelled)) return false;
  const { dims } = points.variable;
  return dims.length > 1 || dims.some((dim) => distribution.kept.includes(dim));
}

/**
 * Evaluates each histogram at its own points. `prepare` gets the masses of one, and gives its function of a point.
 * The result has the points' dims, and then the other kept ones.
 */
export function atPairedPoints(
  distribution: Distribution,
  points: Labelled,
  prepare: (masses: Float64Array, start: number) => (point: number) => number,
): Labelled {
  const { array, binning, kept } = distribution;
  if (points.variable.dims.includes(binning.dim))
    throw new XhistError(
      "INVALID_ARGUMENT",
      `the points run along ${show(binning.dim)}, which the result does not have; rename that dim of theirs`,
    );
  const frame = array.with(
    blank(
      kept,
      kept.map((dim) => array.variable.sizeAlong(dim)),
    ),
  );
  const { arrays, dims, shape, coords } = match([frame, points]);
  const [lanes] = lanesOf(arrays[1].variable.withVariances(undefined).broadcast(dims, shape), dims.slice(kept.length));
  const results = distribution.evaluate(
    (masses, start, result, at) => {
      const [read, from] = [prepare(masses, start), lanes.length > 0 ? lanes.load(at / lanes.length) : 0];
      for (let i = 0; i < lanes.length; i++)
        result[at + i] = Number.isNaN(lanes.data[from + i]) ? Number.NaN : read(lanes.data[from + i]);
    },
    { dim: binning.dim, size: lanes.length },
  );
  return new Labelled(
    results.reshaped(dims, shape).broadcast([...new Set([...points.variable.dims, ...kept])]),
    coords,
  );
}
