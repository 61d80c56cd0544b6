import { intervalOf } from "../../numerics/grid.js";
import type { Range } from "../../pdfs/shape.js";

const COARSE_CELLS = 1024;
const FINE_CELLS = 6144;

/** Some events with their weights, and the variances of those. */
export interface Events {
  readonly x: Float64Array;
  readonly weights: Float64Array | undefined;
  readonly variances: Float64Array | undefined;
}

/** The cell of each event among narrow ones that hold about as many each, found without sorting; unless some are crowded. */
function cellsByPlace(x: Float64Array, [low, high]: Range): Int32Array | undefined {
  const scale = (COARSE_CELLS * (1 - 1e-12)) / (high - low);
  if (!(scale > 0 && scale < Infinity)) return undefined;
  const share = x.length / FINE_CELLS;
  const counts = new Int32Array(COARSE_CELLS);
  for (let i = 0; i < x.length; i++) counts[((x[i] - low) * scale) | 0]++;
  const parts = counts.map((count) => Math.ceil(count / share));
  const firsts = new Int32Array(COARSE_CELLS);
  for (let k = 1; k < COARSE_CELLS; k++) firsts[k] = firsts[k - 1] + parts[k - 1];
  const cells = new Int32Array(x.length);
  const members = new Int32Array(FINE_CELLS + COARSE_CELLS + 1);
  for (let i = 0; i < x.length; i++) {
    const place = (x[i] - low) * scale;
    const coarse = place | 0;
    cells[i] = firsts[coarse] + (((place - coarse) * parts[coarse]) | 0);
    members[cells[i]]++;
  }
  return members.some((count) => count > 16 * share) ? undefined : cells;
}

function cellsByRank(x: Float64Array): Int32Array {
  const sorted = x.toSorted();
  const edges = new Float64Array(FINE_CELLS + 1).map((_, k) => sorted[Math.floor((k * (x.length - 1)) / FINE_CELLS)]);
  return new Int32Array(x.length).map((_, i) => intervalOf(edges, x[i]));
}

/** What is summed in each cell: the weights, their first two moments, their variances, and the outermost events. */
const [WEIGHT, FIRST, SECOND, VARIANCE, ORIGIN, LOW, HIGH, FIELDS]: number[] = [0, 1, 2, 3, 4, 5, 6, 7];

/**
 * Many events as some thousand weighted ones: those in each narrow cell become two, with their mean and spread. Unlike a
 * subsample, that keeps the significance of every feature wider than a cell, and does not depend on the events' order.
 */
export function condense({ x, weights, variances }: Events, span: Range): Events {
  const cells = cellsByPlace(x, span) ?? cellsByRank(x);
  // Negative weights have cells of their own, since a sum near zero has no mean.
  const sums = new Float64Array(2 * (FINE_CELLS + COARSE_CELLS + 1) * FIELDS);
  for (let i = 0; i < x.length; i++) {
    const weight = weights === undefined ? 1 : weights[i];
    const at = (2 * cells[i] + (weight < 0 ? 1 : 0)) * FIELDS;
    if (sums[at + WEIGHT] === 0) sums[at + ORIGIN] = sums[at + LOW] = sums[at + HIGH] = x[i];
    const offset = x[i] - sums[at + ORIGIN];
    sums[at + WEIGHT] += weight;
    sums[at + FIRST] += weight * offset;
    sums[at + SECOND] += weight * offset * offset;
    sums[at + VARIANCE] += variances === undefined ? weight : variances[i];
    if (x[i] < sums[at + LOW]) sums[at + LOW] = x[i];
    if (x[i] > sums[at + HIGH]) sums[at + HIGH] = x[i];
  }
  const [places, halves, squares]: number[][] = [[], [], []];
  for (let at = 0; at < sums.length; at += FIELDS) {
    const [weight, low, high] = [sums[at + WEIGHT], sums[at + LOW], sums[at + HIGH]];
    if (weight === 0) continue;
    const offset = sums[at + FIRST] / weight;
    const mean = sums[at + ORIGIN] + offset;
    const spread = Math.min(Math.sqrt(sums[at + SECOND] / weight - offset * offset) || 0, mean - low, high - mean);
    places.push(Math.max(mean - spread, low), Math.min(mean + spread, high));
    halves.push(weight / 2, weight / 2);
    squares.push(sums[at + VARIANCE] / 2, sums[at + VARIANCE] / 2);
  }
  return { x: Float64Array.from(places), weights: Float64Array.from(halves), variances: Float64Array.from(squares) };
}
