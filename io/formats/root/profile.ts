import { unwrap, Variable } from "../../../src/array/index.js";
import { profileDataset } from "../../../src/histogram/index.js";
import { type FormatReader, heldReader } from "../../conventions/index.js";
import { corrupt } from "../../sources/index.js";
import type { Cursor } from "./cursor.js";
import { gridOf, readHistogram } from "./histogram.js";

/** The error mode, the range of the sample, and its two totals. */
const BEFORE_SQUARES = 4 + 4 * 8;
/** A difference of sums that is within this share of them is their rounding. */
const ROUNDING = 8 * Number.EPSILON;

export function isProfile(className: string): boolean {
  return /^TProfile([23]D)?$/.test(className);
}

/** A profile is a histogram of Σwy with Σwy² for its squares, followed by Σw and, if it is weighted, Σw². */
export function openProfile(cursor: Cursor, className: string): FormatReader {
  const { end = cursor.bytes.length } = cursor.enter();
  const stored = readHistogram(cursor, `TH${className.at(8) ?? 1}D`);
  const weights = cursor.array("float64");
  const hasSquares = cursor.at + BEFORE_SQUARES < end;
  if (hasSquares) cursor.skip(BEFORE_SQUARES);
  const own = hasSquares ? cursor.array("float64") : [];
  const weighted = own instanceof Float64Array && own.length > 0;
  const sums = [weights, weighted ? own : weights, stored.contents, stored.squares];
  if (sums.some(({ length }) => length !== stored.contents.length))
    throw corrupt("a profile does not have the bins of its axes");
  const grid = gridOf(stored);
  const [count, squares, first, second] = sums.map(grid.reordered);
  const mean = first.map((sum, i) => (count[i] === 0 ? Number.NaN : sum / count[i]));
  const spread = second.map((sum, i) => {
    const rest = sum - first[i] * mean[i];
    // Only negative weights, which show as Σw² being kept, can make it truly negative.
    return Math.abs(rest) <= ROUNDING * Math.abs(sum) || (rest < 0 && !weighted) ? 0 : rest;
  });
  const unknown = count.map(() => Number.NaN);
  const fields = [count, squares, mean, spread, unknown, unknown];
  const dataset = profileDataset(grid, fields, Variable.along("", mean), weighted);
  const variables = ["count", "mean", "variance"].map((name) => [name, unwrap(dataset.get(name)).variable] as const);
  return heldReader(new Map(variables), grid.coords, stored.attrs);
}
