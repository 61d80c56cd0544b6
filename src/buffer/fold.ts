import { sizeOf } from "../base/index.js";
import { allocateFloats, type Slots, type Storage } from "./dtype.js";
import { specialise } from "./specialise.js";
import { forEachPanel, memoryOrder, packedStrides, planLoops } from "./strides.js";
import type { View } from "./view.js";

/** `lines` runs of `count` values each. The runs start `gap` apart, and their results lie `resultGap` apart. */
interface Panel {
  from: number;
  count: number;
  step: number;
  lines: number;
  gap: number;
  at: number;
  resultGap: number;
}

/** A run this long is summed plainly; longer sums are compensated. */
const RUN = 2048;
/** A reduction over an outer dim reads this many rows side by side: few enough to share the cache. */
const ROWS = 8;

/** Cuts the reduction of some dims into panels that read memory nearly in order. Results are in C order. */
function forEachRun({ shape, stride, offset }: View, reduced: readonly boolean[], visit: (panel: Panel) => void): void {
  const results = packedStrides(shape.map((size, d) => (reduced[d] ? 1 : size))).map((step, d) =>
    reduced[d] ? 0 : step,
  );
  const loops = planLoops(shape, [stride, results], 2, memoryOrder(stride));
  const [rows, columns] = loops.shape.slice(-2);
  const [[rowStep, columnStep], [rowResult, columnResult]] = loops.strides.map((steps) => steps.slice(-2));
  forEachPanel(loops, [offset, 0], ([from, at]) => {
    if (columnResult === 0) {
      const lines = columns <= RUN ? rows : 1;
      for (let row = 0; row < rows; row += lines) {
        for (let i = 0; i < columns; i += RUN) {
          const [start, count] = [from + row * rowStep + i * columnStep, Math.min(RUN, columns - i)];
          visit({
            from: start,
            count,
            step: columnStep,
            lines,
            gap: rowStep,
            at: at + row * rowResult,
            resultGap: rowResult,
          });
        }
      }
      return;
    }
    const together = rowResult === 0 ? Math.max(ROWS, Math.floor(RUN / columns)) : 1;
    for (let row = 0; row < rows; row += together) {
      const [start, count] = [from + row * rowStep, Math.min(together, rows - row)];
      visit({
        from: start,
        count,
        step: rowStep,
        lines: columns,
        gap: columnStep,
        at: at + row * rowResult,
        resultGap: columnResult,
      });
    }
  });
}

/** For each result: the sum, what rounding took from it, and the number of missing values. */
const FIELDS = 3;

const sumPanel = specialise((data: Slots<number>, panel: Panel, state: Float64Array, centres?: Float64Array): void => {
  const { count, step, lines, gap, resultGap } = panel;
  for (let line = 0, from = panel.from, at = panel.at; line < lines; line++, from += gap, at += resultGap) {
    let sum = 0;
    let missing = 0;
    const centre = centres === undefined ? 0 : centres[at];
    for (let k = 0, i = from; k < count; k++, i = (i + step) | 0) {
      const value = data[i];
      if (Number.isNaN(value)) missing++;
      else sum += centres === undefined ? value : (value - centre) * (value - centre);
    }
    const before = state[3 * at];
    const total = before + sum;
    const added = total - before;
    state[3 * at] = total;
    state[3 * at + 1] += before - (total - added) + (sum - added);
    if (missing > 0) state[3 * at + 2] += missing;
  }
});

/**
 * Sums the values that are not missing or, given `centres`, their squared distances from those. `finish` turns each sum
 * and the number of values in it into the result.
 */
export function sumView(
  view: View,
  reduced: readonly boolean[],
  finish: (sum: number, count: number, missing: number) => number,
  centres?: Float64Array,
): Float64Array {
  const length = sizeOf(view.shape.filter((_, d) => reduced[d]));
  const result = allocateFloats(sizeOf(view.shape.filter((_, d) => !reduced[d])));
  const state = new Float64Array(FIELDS * result.length);
  const data = view.data as Slots<number>;
  const run = sumPanel(data, centres ?? []);
  forEachRun(view, reduced, (panel) => run(data, panel, state, centres));
  for (let i = 0; i < result.length; i++) {
    const sum = state[FIELDS * i];
    const missing = state[FIELDS * i + 2];
    result[i] = finish(Number.isFinite(sum) ? sum + state[FIELDS * i + 1] : sum, length - missing, missing);
  }
  return result;
}

// Comparisons work alike on numbers, BigInts and strings, and these loops only compare and move.
const extremePanel = specialise((data: Slots<number>, panel: Panel, result: Slots<number>, largest: boolean): void => {
  const { count, step, lines, gap, resultGap } = panel;
  for (let line = 0, from = panel.from, at = panel.at; line < lines; line++, from += gap, at += resultGap) {
    let best = result[at];
    let k = 0;
    let i = from;
    for (; k < count && (best === null || Number.isNaN(best)); k++, i += step) best = data[i];
    if (largest) {
      for (; k < count; k++, i = (i + step) | 0) if (data[i] > best && data[i] !== null) best = data[i];
    } else {
      for (; k < count; k++, i = (i + step) | 0) if (data[i] < best && data[i] !== null) best = data[i];
    }
    result[at] = best;
  }
});

/** Moves each of `best` on to the least or largest value that is not missing. */
export function extremeOfView(view: View, reduced: readonly boolean[], best: Storage, largest: boolean): void {
  const data = view.data as Slots<number>;
  const run = extremePanel(data);
  forEachRun(view, reduced, (panel) => run(data, panel, best as Slots<number>, largest));
}
