// Sums and extremes. Beside their result they take a fixed amount of memory, and for each group a little more.

import { sizeOf } from "../base/index.js";
import {
  CENTRES,
  LARGEST,
  LEAST,
  PANEL,
  PANEL_LINES,
  PANEL_SIZE,
  PARTIALS,
  PRESENT,
  SQUARES,
  SUM,
} from "./addresses.js";
import { slabs, viewOf, wholeRegion } from "./box.js";
import { copier } from "./copy.js";
import { allocateFloats, type Slots, type Storage } from "./dtype.js";
import { forEachLines, type Grouping, type Panel } from "./panels.js";
import { ARRAY_KERNELS, WORTH_COPYING } from "./simd.js";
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

/** A function that reduces each line of a panel with SIMD, or gives false where it cannot or that would not pay. */
function simdFold(space: Workspace, data: Storage, mode: number): (panel: Panel) => boolean {
  const wide = data instanceof Float64Array;
  const kernels = wide || data instanceof Float32Array ? ARRAY_KERNELS.in(space) : undefined;
  if (kernels === undefined) return () => false;
  const copy = copier(new (wide ? Float64Array : Float32Array)(space.buffer, PANEL, PANEL_SIZE), data);
  const [sums, present] = linesIn(space);
  const partials = mode < LARGEST ? sums : extremesIn(space, data);
  return ({ count, lines, from, step, gap }) => {
    const together = step[1] === 1;
    if (count * lines < WORTH_COPYING || (together ? count < 8 : gap[1] !== 1 || count < 2)) return false;
    const [rows, run, apart] = together ? [lines, count, gap[1]] : [count, lines, step[1]];
    copy(
      {
        shape: apart === run ? [1, rows * run] : [rows, run],
        strides: [
          [run, 1],
          [apart, 1],
        ],
      },
      0,
      from[1],
    );
    partials.fill(mode < LARGEST ? 0 : -Infinity, 0, lines);
    present.fill(0, 0, lines);
    kernels.foldPanel(mode, wide, together, lines, count);
    return true;
  };
}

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

/** For each result: the sum, what rounding took from it, and the weight and the number of the values in it. */
function addTo(state: Float64Array, at: number, sum: number, weight: number, missing: number): void {
  const before = state[at];
  const total = before + sum;
  const added = total - before;
  state[at] = total;
  state[at + 1] += before - (total - added) + (sum - added);
  state[at + 2] += weight;
  state[at + 3] += missing;
}

const sumLines = specialise(
  (
    data: Slots<number>,
    { count, lines, from, step, gap }: Panel,
    state: Float64Array,
    add: typeof addTo,
    centres?: Float64Array,
    weights?: Slots<number>,
  ): void => {
    const [stride, weightStride] = [step[1], step[2]];
    for (let line = 0; line < lines; line++) {
      const centre = centres ? centres[line] : 0;
      let [sum, weight, missing] = [0, 0, 0];
      for (
        let k = 0, i = from[1] + line * gap[1], j = weights ? from[2] + line * gap[2] : 0;
        k < count;
        k++, i = (i + stride) | 0
      ) {
        const value = data[i];
        if (Number.isNaN(value)) missing++;
        else if (weights) {
          const factor = weights[j + k * weightStride];
          if (!Number.isNaN(value * factor)) sum += value * factor;
          if (!Number.isNaN(factor)) weight += factor;
        } else sum += centres ? (value - centre) * (value - centre) : value;
      }
      add(state, 4 * (from[0] + line * gap[0]), sum, weights ? weight : count - missing, missing);
    }
  },
);

/** Turns a sum, the weight of the values in it (without weights, their number) and the number missing into a result. */
export type Finish = (sum: number, weight: number, missing: number) => number;

/** What is summed in place of the values: their squared distances from `centres`, one for each result, or their products with `weights`. */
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
    const simd = simdFold(space, view.data, centres ? SQUARES : SUM);
    const [partials, present, own] = linesIn(space);
    let done = 0;
    for (const { start, shape: kept } of slabs(
      wholeRegion(view.shape.map((length, d) => (reduced[d] ? 1 : length))),
      most,
    )) {
      const [shape, width] = [kept.map((length, d) => (reduced[d] ? view.shape[d] : length)), sizeOf(kept)];
      const placeOf = (at: number): number => done + at + (width < size ? Math.floor(at / width) * (size - width) : 0);
      const visit = (panel: Panel): void => {
        const { count, lines, from, step, gap } = panel;
        for (let line = 0; centres && line < lines; line++) own[line] = centres[placeOf(from[0] + line * gap[0])];
        const factorOf = (line: number): number => (weights ? Number(weights.data[from[2] + line * gap[2]]) : 1);
        // A weight that is the same all along a line is a factor of its sum, unless it could make a NaN of it.
        let factored = !weights || step[2] === 0;
        for (let line = 0; weights && line < lines; line++)
          factored &&= Number.isFinite(1 / factorOf(line) + factorOf(line));
        if (!(factored && simd(panel)))
          scalar(data, panel, state, addTo, centres && own, weights?.data as Slots<number>);
        else
          for (let line = 0; line < lines; line++) {
            const factor = factorOf(line);
            addTo(
              state,
              4 * (from[0] + line * gap[0]),
              factor * partials[line],
              factor * present[line],
              count - present[line],
            );
          }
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
    const simd = simdFold(space, view.data, largest ? LARGEST : LEAST);
    const [partials, [, present], sign] = [extremesIn(space, view.data), linesIn(space), largest ? 1 : -1];
    const visit = (panel: Panel): void => {
      if (!simd(panel)) scalar(data, panel, results, largest);
      else
        for (let line = 0, at = panel.from[0]; line < panel.lines; line++, at += panel.gap[0]) {
          if (present[line] > 0 && !(partials[line] <= sign * results[at])) results[at] = sign * partials[line];
        }
    };
    forEachLines({ shape: view.shape, stride, offset: 0 }, [view], visit, grouping, size);
  });
}
