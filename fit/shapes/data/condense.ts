import { intervalOf } from "../../numerics/grid.js";
import type { Range } from "../../pdfs/shape.js";
import { CELLS, narrowCells } from "./narrow-cells.js";

/** A feature that spans this many cells loses nothing by being condensed. */
const RESOLVED = 80;
/** How many further cells to either side of a narrower one are taken as they are, for its tails. */
const TAILS = 4;

/** Some events with their weights, and the variances of those. */
export interface Events {
  readonly x: Float64Array;
  readonly weights: Float64Array | undefined;
  readonly variances: Float64Array | undefined;
}

/** What is summed in each cell: the weights, their first two moments, their variances, and the outermost events. */
const [WEIGHT, FIRST, SECOND, VARIANCE, ORIGIN, LOW, HIGH, FIELDS]: number[] = [0, 1, 2, 3, 4, 5, 6, 7];

/** Events in the order of their cells, and where each cell's begin. */
interface Filed {
  readonly x: Float64Array;
  readonly weights: Float64Array;
  readonly variances: Float64Array;
  readonly firsts: Int32Array;
}

function sumsByCell({ x, weights, variances }: Events, cells: Int32Array): Float64Array {
  // Negative weights have cells of their own, since a sum near zero has no mean.
  const sums = new Float64Array(2 * CELLS * FIELDS);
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
  return sums;
}

function filed({ x, weights, variances }: Events, cells: Int32Array): Filed {
  const firsts = new Int32Array(CELLS + 1);
  for (let i = 0; i < x.length; i++) firsts[cells[i] + 1]++;
  for (let cell = 0; cell < CELLS; cell++) firsts[cell + 1] += firsts[cell];
  const inOrder = (values: Float64Array | undefined): Float64Array => {
    const [ordered, next] = [new Float64Array(x.length), firsts.slice()];
    if (values === undefined) return ordered.fill(1);
    for (let i = 0; i < x.length; i++) ordered[next[cells[i]]++] = values[i];
    return ordered;
  };
  const ordered = inOrder(weights);
  return { x: inOrder(x), weights: ordered, variances: variances ? inOrder(variances) : ordered, firsts };
}

/**
 * Many events as some thousand weighted ones: those in each narrow cell become two, with their mean and spread. Unlike a
 * subsample, that keeps the significance of every feature wider than a cell, and does not depend on the events' order.
 */
export class Condenser {
  readonly #events: Events;
  readonly #cells: Int32Array;
  /** The lowest event of each cell; for an empty one, that of the next. */
  readonly #edges: Float64Array = new Float64Array(CELLS + 1).fill(Infinity);
  readonly #few: Filed;
  #all: Filed | undefined;

  constructor(events: Events, span: Range) {
    this.#events = events;
    this.#cells = narrowCells(events.x, span);
    const sums = sumsByCell(events, this.#cells);
    const [places, halves, squares, owners]: number[][] = [[], [], [], []];
    for (let at = 0; at < sums.length; at += FIELDS) {
      const [weight, low, high] = [sums[at + WEIGHT], sums[at + LOW], sums[at + HIGH]];
      if (weight === 0) continue;
      const cell = Math.floor(at / (2 * FIELDS));
      const offset = sums[at + FIRST] / weight;
      const mean = sums[at + ORIGIN] + offset;
      const spread = Math.min(Math.sqrt(sums[at + SECOND] / weight - offset * offset) || 0, mean - low, high - mean);
      places.push(Math.max(mean - spread, low), Math.min(mean + spread, high));
      halves.push(weight / 2, weight / 2);
      squares.push(sums[at + VARIANCE] / 2, sums[at + VARIANCE] / 2);
      owners.push(cell, cell);
      this.#edges[cell] = Math.min(this.#edges[cell], low);
    }
    for (let cell = CELLS - 1; cell >= 0; cell--)
      this.#edges[cell] = Math.min(this.#edges[cell], this.#edges[cell + 1]);
    const [x, weights, variances] = [places, halves, squares].map((values) => Float64Array.from(values));
    this.#few = filed({ x, weights, variances }, Int32Array.from(owners));
  }

  /** The runs of cells that hold those of some features which are too narrow for them, in rising order. */
  tooCoarseFor(features: readonly Range[]): Range[] {
    return features
      .map((ends) => ends.map((end) => intervalOf(this.#edges, end)))
      .filter(([first, last]) => last - first < RESOLVED)
      .map(([first, last]): Range => [Math.max(first - TAILS, 0), Math.min(last + 1 + TAILS, CELLS)])
      .sort((a, b) => a[0] - b[0]);
  }

  /** The condensed events, but in some runs of cells the events themselves. */
  except(runs: readonly Range[]): Events {
    const stretches: [Filed, number, number][] = [];
    let done = 0;
    for (const [first, stop] of runs) {
      this.#all ??= filed(this.#events, this.#cells);
      const from = Math.max(first, done);
      stretches.push([this.#few, done, from], [this.#all, from, Math.max(stop, from)]);
      done = Math.max(stop, from);
    }
    stretches.push([this.#few, done, CELLS]);
    const [x, weights, variances] = (["x", "weights", "variances"] as const).map((field) => {
      const parts = stretches.map(([source, from, to]) =>
        source[field].subarray(source.firsts[from], source.firsts[to]),
      );
      const joined = new Float64Array(parts.reduce((sum, { length }) => sum + length, 0));
      parts.reduce((at, part) => {
        joined.set(part, at);
        return at + part.length;
      }, 0);
      return joined;
    });
    return { x, weights, variances };
  }
}
