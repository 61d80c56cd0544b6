// Sums and extremes. Beside their result they take a fixed amount of memory, and for each group a little more.

import { sizeOf } from "../base/index.js";
import { SIMD } from "./accelerated.js";
import { CENTRES, LARGEST, LEAST, PANEL_LINES, PARTIALS, PRESENT, SQUARES, SUM } from "./addresses.js";
import { slabs, viewOf, wholeRegion } from "./box.js";
import { allocateFloats, type Slots, type Storage } from "./dtype.js";
import { forEachLines, type Grouping, type Panel } from "./panels.js";
import { specialise } from "./specialise.js";
import { packedStrides } from "./strides.js";
import type { View } from "./view.js";
import { type Workspace, withWorkspace } from "./workspace.js";

/** What is reduced. The results are in C order, after a dim for the groups if there are any. */
export interface Fold {
  readonly view: View;
  readonly reduced: readonly boolean[];
  readonly grouping?: Grouping;
}

/** Sums are kept for this many results at a time. */
const SLAB = 2 ** 15;

/**
 * Adds what each line has come to into the state, which holds for each result: the sum, what rounding took from it, the
 * weight of the values in it, and the number missing.
 */
function addLines(
  state: Float64Array,
  { count, lines, from, gap }: Panel,
  partials: Float64Array,
  present: Int32Array,
  weights: Float64Array | undefined,
): void {
  const step = 4 * gap[0];
  for (let line = 0, at = 4 * from[0]; line < lines; line++, at += step) {
    const before = state[at];
    const sum = partials[line];
    const total = before + sum;
    const added = total - before;
    state[at] = total;
    state[at + 1] += before - (total - added) + (sum - added);
    state[at + 2] += weights ? weights[line] : present[line];
    state[at + 3] += count - present[line];
  }
}

const sumLines = specialise(
  (
    data: Slots<number>,
    { count, lines, from, step, gap }: Panel,
    [partials, present, own]: ReturnType<typeof linesIn>,
    centres: boolean,
    weights?: Slots<number>,
  ): void => {
    const [stride, weightStride] = [step[1], step[2]];
    for (let line = 0; line < lines; line++) {
      const centre = centres ? own[line] : 0;
      // Values that lie together go to four sums in turn, as in the kernel, so that both round alike.
      let sum = 0;
      let second = 0;
      let third = 0;
      let fourth = 0;
      let weight = 0;
      let missing = 0;
      for (
        let k = 0, i = from[1] + line * gap[1], j = weights ? from[2] + line * gap[2] : 0;
        k < count;
        k++, i = (i + stride) | 0
      ) {
        const value = data[i];
        const term = centres ? (value - centre) * (value - centre) : value;
        if (Number.isNaN(value)) missing++;
        else if (weights) {
          const factor = weights[j + k * weightStride];
          if (!Number.isNaN(term * factor)) sum += term * factor;
          if (!Number.isNaN(factor)) weight += factor;
        } else sum += term;
        if (stride !== 1) continue;
        const last = sum;
        sum = second;
        second = third;
        third = fourth;
        fourth = last;
      }
      partials[line] = sum + third + (second + fourth);
      present[line] = count - missing;
      if (weights) own[line] = weight;
    }
  },
);

/** Turns a sum, the weight of the values in it (without weights, their number) and the number missing into a result. */
export type Finish = (sum: number, weight: number, missing: number) => number;

/** What is summed in place of the values: their squared distances from `centres`, one for each result, and their products with `weights`. */
export interface Terms {
  readonly centres?: Float64Array;
  readonly weights?: View;
}

function resultSteps(shape: readonly number[], reduced: readonly boolean[]): [stride: number[], size: number] {
  const kept = shape.map((size, d) => (reduced[d] ? 1 : size));
  return [packedStrides(kept).map((step, d) => (reduced[d] ? 0 : step)), sizeOf(kept)];
}

/** Sums the values that are not missing. */
export function sumView(
  { view, reduced, grouping }: Fold,
  finish: Finish,
  { centres, weights }: Terms = {},
): Float64Array {
  const [stride, size] = resultSteps(view.shape, reduced);
  const groups = grouping?.count ?? 1;
  const result = allocateFloats(groups * size);
  const most = Math.ceil(SLAB / Math.sqrt(groups));
  const state = allocateFloats(4 * groups * Math.min(size, most));
  const data = view.data as Slots<number>;
  const scalar = sumLines(data, weights?.data ?? centres ?? []);
  withWorkspace((space) => {
    const simd = SIMD.fold?.(space, view.data, centres ? SQUARES : SUM);
    const buffers = linesIn(space);
    const [partials, present, own] = buffers;
    let done = 0;
    for (const { start, shape: kept } of slabs(
      wholeRegion(view.shape.map((length, d) => (reduced[d] ? 1 : length))),
      most,
    )) {
      const [shape, width] = [kept.map((length, d) => (reduced[d] ? view.shape[d] : length)), sizeOf(kept)];
      const placeOf = (at: number): number => done + at + (width < size ? Math.floor(at / width) * (size - width) : 0);
      const visit = (panel: Panel): void => {
        const { lines, from, step, gap } = panel;
        for (let line = 0; centres && line < lines; line++) own[line] = centres[placeOf(from[0] + line * gap[0])];
        const factorOf = (line: number): number => Number(weights?.data[from[2] + line * gap[2]]);
        // A weight that is the same all along a line is a factor of its sum, unless it could make a NaN of it.
        let factored = !weights || step[2] === 0;
        for (let line = 0; weights && line < lines; line++)
          factored &&= Number.isFinite(1 / factorOf(line) + factorOf(line));
        if (!(factored && simd?.(panel)))
          scalar(data, panel, buffers, centres !== undefined, weights?.data as Slots<number>);
        else
          for (let line = 0; weights && line < lines; line++) {
            partials[line] *= factorOf(line);
            own[line] = present[line] * factorOf(line);
          }
        addLines(state, panel, partials, present, weights && own);
      };
      const parts = [view, ...(weights ? [weights] : [])].map((whole) => viewOf(whole, { start, shape }));
      forEachLines({ shape, stride, offset: 0 }, parts, visit, grouping, width);
      for (let i = 0, at = 0; i < groups * width; i++, at += 4)
        result[placeOf(i)] = finish(
          Number.isFinite(state[at]) ? state[at] + state[at + 1] : state[at],
          state[at + 2],
          state[at + 3],
        );
      state.fill(0);
      done += width;
    }
  });
  return result;
}

// Comparisons work alike on numbers, BigInts and strings, and these loops only compare and move.
const extremeLines = specialise(
  (data: Slots<number>, { count, lines, from, step, gap }: Panel, result: Slots<number>, largest: boolean): void => {
    const stride = step[1];
    for (let line = 0; line < lines; line++) {
      const at = from[0] + line * gap[0];
      let best = result[at];
      for (let k = 0, i = from[1] + line * gap[1]; k < count; k++, i = (i + stride) | 0) {
        const value = data[i];
        if (value !== null && (best === null || Number.isNaN(best) || (largest ? value > best : value < best)))
          best = value;
      }
      result[at] = best;
    }
  },
);

/** Moves each of `best` on to the least or largest value that is not missing. */
export function extremeOfView({ view, reduced, grouping }: Fold, best: Storage, largest: boolean): void {
  const [stride, size] = resultSteps(view.shape, reduced);
  const [data, results] = [view.data as Slots<number>, best as Slots<number>];
  const scalar = extremeLines(data);
  withWorkspace((space) => {
    const simd = SIMD.fold?.(space, view.data, largest ? LARGEST : LEAST);
    const [partials, [, present], sign] = [extremesIn(space, view.data), linesIn(space), largest ? 1 : -1];
    const visit = (panel: Panel): void => {
      if (!simd?.(panel)) scalar(data, panel, results, largest);
      else
        for (let line = 0, at = panel.from[0]; line < panel.lines; line++, at += panel.gap[0]) {
          if (present[line] > 0 && !(partials[line] <= sign * results[at])) results[at] = sign * partials[line];
        }
    };
    forEachLines({ shape: view.shape, stride, offset: 0 }, [view], visit, grouping, size);
  });
}

/** For each line: what it comes to, its number of values, and its centre or the sum of its weights. */
function linesIn({ buffer }: Workspace): [partials: Float64Array, present: Int32Array, centres: Float64Array] {
  return [
    new Float64Array(buffer, PARTIALS, PANEL_LINES),
    new Int32Array(buffer, PRESENT, PANEL_LINES),
    new Float64Array(buffer, CENTRES, PANEL_LINES),
  ];
}

function extremesIn({ buffer }: Workspace, data: Storage): Float32Array | Float64Array {
  return new (data instanceof Float32Array ? Float32Array : Float64Array)(buffer, PARTIALS, PANEL_LINES);
}
