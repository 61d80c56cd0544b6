// The one walk of reductions, which reads memory nearly in order for any dims.

import { PANEL_LINES, PANEL_SIZE } from "./addresses.js";
import { forEachPanel, type Layout, memoryOrder, planLoops } from "./strides.js";

/** `lines` lines of `count` values, each line for one result. The lists have an item for the result and each operand. */
export interface Panel {
  count: number;
  lines: number;
  /** Where the first line starts, the step within a line, and that from one line to the next. */
  readonly from: number[];
  readonly step: readonly number[];
  gap: readonly number[];
}

/** Sends each position along dim `d` to one of `count` groups, or with -1 to none. */
export interface Grouping {
  readonly d: number;
  readonly codes: Int32Array;
  readonly count: number;
}

/** A line this long is summed plainly; longer sums are compensated. */
const RUN = 2048;

/**
 * Cuts a reduction into panels. `result` has a step of 0 along the dims that are reduced, and the groups' results lie
 * `groupGap` apart.
 */
export function forEachLines(
  result: Layout,
  operands: readonly Layout[],
  visit: (panel: Panel) => void,
  { d, codes }: Partial<Grouping> = {},
  groupGap: number = 0,
): void {
  const layouts = [result, ...operands];
  // A step along the grouped dim alone keeps its loop apart from the others, and shows which it is.
  const marker = result.shape.map((_, own) => Number(own === d));
  const loops = planLoops(
    result.shape,
    [...layouts.map(({ stride }) => stride), marker],
    2,
    memoryOrder(operands[0].stride),
  );
  const grouped = loops.strides.pop()?.indexOf(1) ?? -1;
  const last = loops.shape.length - 1;
  const [inner, outer] = [last, last - 1].map((loop) => loops.strides.map((steps) => steps[loop]));
  const together = inner[0] === 0;
  const [along, across] = together ? [last, last - 1] : [last - 1, last];
  const [step, gap] = together ? [inner, outer] : [outer, inner];
  const [from, pieces] = [[...inner], step.map((own) => own * RUN)];
  const panel: Panel = { count: 0, lines: 0, from, step, gap };
  const emit = (
    starts: readonly number[],
    i: number,
    count: number,
    line: number,
    lines: number,
    apart: readonly number[],
  ): void => {
    for (let k = 0; k < from.length; k++) from[k] = starts[k] + i * step[k] + line * gap[k];
    panel.count = count;
    panel.lines = lines;
    panel.gap = apart;
    visit(panel);
  };
  const cut = (starts: readonly number[]): void => {
    const length = loops.shape[along];
    const width = loops.shape[across];
    if (together && length > RUN) {
      // The pieces of one long line go as lines that all have its result.
      for (let line = 0; line < width; line++) {
        for (let i = 0; i < length; ) {
          const lines = Math.floor(Math.min(length - i, PANEL_SIZE) / RUN);
          emit(starts, i, lines > 0 ? RUN : length - i, line, lines || 1, pieces);
          i += (lines || 1) * RUN;
        }
      }
      return;
    }
    const lines = Math.ceil(
      width / Math.ceil(width / Math.min(PANEL_LINES, together ? Math.floor(PANEL_SIZE / length) : width)),
    );
    const count = step[0] === 0 ? Math.min(RUN, Math.floor((together ? PANEL_SIZE : 8 * PANEL_SIZE) / lines)) : 1;
    for (let i = 0; i < length; i += count) {
      for (let line = 0; line < width; line += lines)
        emit(starts, i, Math.min(count, length - i), line, Math.min(lines, width - line), gap);
    }
  };
  const starts = layouts.map(({ offset }) => offset);
  for (let first = 0, end = 1; first < (codes?.length ?? 1); first = end++) {
    if (codes) {
      while (codes[end] === codes[first]) end++;
      if (codes[first] < 0) continue;
      if (grouped >= 0) loops.shape[grouped] = end - first;
      for (let k = 1; k < starts.length; k++) starts[k] = layouts[k].offset + first * layouts[k].stride[d ?? 0];
      starts[0] = result.offset + codes[first] * groupGap;
    }
    forEachPanel(loops, starts, cut);
  }
}
