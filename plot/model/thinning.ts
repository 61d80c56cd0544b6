// What is shown where there are more cells than pixels. Extremes survive.

import { bounds, type Cells, fraction, type Heatmap, type Ruler } from "./figure.js";

/** So many values say what is typical. */
const SAMPLE = 10_007;

/** A heatmap's cells in runs along each axis, with `y` running fastest. */
export interface Blocks {
  readonly across: readonly number[];
  readonly up: readonly number[];
  readonly values: Float64Array;
}

/** The first cell that reaches into a ruler's domain, and the first after those. */
export function visibleCells({ left, right }: Cells, ruler: Ruler): [start: number, stop: number] {
  const [from, to] = bounds(ruler);
  let [start, stop] = [0, left.length];
  while (start < stop && right[start] <= from && left[start] < from) start++;
  while (start < stop && left[stop - 1] >= to && right[stop - 1] > to) stop--;
  return [start, stop];
}

/** Where runs of visible cells start, and the last one ends, such that each run fills at most one of so many places. */
export function runsOf(cells: Cells, ruler: Ruler, places: number): number[] {
  const { left, right, at } = cells;
  const [start, stop] = visibleCells(cells, ruler);
  const starts: number[] = [];
  let last = Number.NaN;
  for (let i = start; i < stop; i++) {
    const place =
      stop - start <= places ? i : Math.floor(fraction(ruler, at?.[i] ?? left[i] / 2 + right[i] / 2) * places);
    if (place !== last) starts.push(i);
    last = place;
  }
  return [...starts, stop];
}

/** The cells that a line has to pass through to look the same: the ends and the extremes of each run. */
export function turningPoints(cells: Cells, traces: readonly Float64Array[], ruler: Ruler, places: number): number[] {
  const runs = runsOf(cells, ruler, places);
  const kept = new Set([runs[0] - 1, runs[runs.length - 1]]);
  for (const values of traces) {
    for (let r = 0; r + 1 < runs.length; r++) {
      let [first, last, least, most] = [-1, -1, -1, -1];
      for (let i = runs[r]; i < runs[r + 1]; i++) {
        if (!Number.isFinite(values[i])) continue;
        if (first < 0) first = least = most = i;
        if (values[i] < values[least]) least = i;
        if (values[i] > values[most]) most = i;
        last = i;
      }
      // The ends of a run are kept even where they are missing, which breaks the line there.
      for (const i of [runs[r], first, least, most, last, runs[r + 1] - 1]) kept.add(i);
    }
  }
  return [...kept].filter((i) => i >= 0 && i < cells.left.length).sort((a, b) => a - b);
}

/** A value from which peaks and troughs both stand out: the median of a sample. */
export function typicalOf(values: Float64Array): number {
  const step = Math.ceil(values.length / SAMPLE);
  const sample = Float64Array.from({ length: SAMPLE }, (_, k) => values[k * step])
    .filter(Number.isFinite)
    .sort();
  return sample[sample.length >> 1] ?? 0;
}

/** Of two values, the one that stands out more. */
export function farther(first: number, second: number, typical: number): number {
  return Number.isNaN(first) || Math.abs(second - typical) > Math.abs(first - typical) ? second : first;
}

/** Joins cells that are too small to see. A block shows its largest amount, or the value that stands out most. */
export function coarsen({ x, y, columns, rows, values, amounts }: Heatmap, width: number, height: number): Blocks {
  const [across, up] = [runsOf(columns, x, width), runsOf(rows, y, height)];
  const typical = amounts ? 0 : typicalOf(values);
  const blocks = new Float64Array((across.length - 1) * (up.length - 1)).map((_, k) => {
    const [a, b] = [Math.floor(k / (up.length - 1)), k % (up.length - 1)];
    let best = Number.NaN;
    for (let i = across[a]; i < across[a + 1]; i++)
      for (let j = up[b]; j < up[b + 1]; j++) best = farther(best, values[i * rows.left.length + j], typical);
    return best;
  });
  return { across, up, values: blocks };
}
