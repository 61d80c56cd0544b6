import { intervalOf } from "../../numerics/grid.js";
import type { Range } from "../../pdfs/shape.js";

const COARSE_CELLS = 1024;
const FINE_CELLS = 6144;
/** No cell has a number as high as this. */
export const CELLS = FINE_CELLS + COARSE_CELLS + 1;

/** Without sorting; undefined if that leaves some cells crowded. */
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
  const members = new Int32Array(CELLS);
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

/** The cell of each event, among narrow ones that hold about as many each. Their numbers rise with their places. */
export function narrowCells(x: Float64Array, span: Range): Int32Array {
  return cellsByPlace(x, span) ?? cellsByRank(x);
}
