// A frame to draw in. What leaves it is cut off here and not by a clip path, whose id could clash with others in a page.

import { between, bounds, fraction, type Ruler } from "../model/figure.js";
import type { Look } from "./style.js";

/** The rulers and the size of a frame that layers are drawn in. */
export interface Canvas {
  readonly x: Ruler;
  readonly y: Ruler;
  readonly width: number;
  readonly height: number;
  readonly look: Look;
}

/** The nearest value on a ruler. */
export function clamp(ruler: Ruler, value: number): number {
  const [least, most] = bounds(ruler);
  return Math.min(Math.max(value, least), most);
}

/** The value if it lies on the ruler, and otherwise NaN. */
export function visible(ruler: Ruler, value: number): number {
  return clamp(ruler, value) === value ? value : Number.NaN;
}

/** Rows of an x and one or more y, with further rows wherever the lines through them cross a side of the frame. */
export function withCrossings(rows: readonly number[][], { x, y }: Canvas): number[][] {
  const rulerOf = (k: number): Ruler => (k === 0 ? x : y);
  return rows.flatMap((row, i) => {
    const last = rows[i - 1] ?? row;
    const crossings = row.flatMap((value, k) => {
      const [from, to] = [fraction(rulerOf(k), last[k]), fraction(rulerOf(k), value)];
      return [0, 1].flatMap((end) => {
        if (!((from - end) * (to - end) < 0 && Number.isFinite(to - from))) return [];
        const share = (end - from) / (to - from);
        const at = row.map((own, j) =>
          j === k ? rulerOf(k).domain[end] : between(rulerOf(j).type, last[j], own, share),
        );
        return [{ share, at }];
      });
    });
    return [...crossings.sort((a, b) => a.share - b.share).map(({ at }) => at), row];
  });
}
