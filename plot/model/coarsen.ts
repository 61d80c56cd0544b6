import { type Heatmap, runsOf } from "./figure.js";

/** A heatmap's cells in runs along each axis, with `y` running fastest. */
export interface Blocks {
  readonly across: readonly number[];
  readonly up: readonly number[];
  readonly values: Float64Array;
}

/** Joins cells that are too small to see. A block shows its value of the largest magnitude, so no peak is lost. */
export function coarsen({ x, y, columns, rows, values }: Heatmap, width: number, height: number): Blocks {
  const [across, up] = [runsOf(columns, x, width), runsOf(rows, y, height)];
  const blocks = new Float64Array((across.length - 1) * (up.length - 1)).map((_, k) => {
    const [a, b] = [Math.floor(k / (up.length - 1)), k % (up.length - 1)];
    let best = Number.NaN;
    for (let i = across[a]; i < across[a + 1]; i++) {
      for (let j = up[b]; j < up[b + 1]; j++) {
        const value = values[i * rows.left.length + j];
        if (Number.isNaN(best) || Math.abs(value) > Math.abs(best)) best = value;
      }
    }
    return best;
  });
  return { across, up, values: blocks };
}
