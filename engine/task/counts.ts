import type { Piece } from "../../io/index.js";
import { sizeOf, XhistError } from "../../src/base/index.js";
import { packedStrides } from "../../src/buffer/index.js";
import { checkCells } from "../../src/histogram/index.js";
import type { Counts } from "./task.js";

/** Where each position along a dim of a part lies in the whole. */
export type Places = ReadonlyMap<string, Int32Array>;

type Grid = Pick<Counts, "dims" | "shape">;

/** The positions from `start` up to `stop`. */
export function run(start: number, stop: number): Int32Array {
  return new Int32Array(stop - start).map((_, i) => start + i);
}

export function placesOf({ ranges = [] }: Piece, kept: readonly string[]): Places {
  return new Map(ranges.flatMap(([dim, start, stop]) => (kept.includes(dim) ? [[dim, run(start, stop)]] : [])));
}

/** Where in the whole each element of a part lies, in the part's C order. A dim without places is taken whole. */
export function cellsAt(whole: Grid, dims: readonly string[], places: Places): Int32Array {
  const strides = packedStrides(whole.shape);
  return dims.reduce((outer: Int32Array, dim) => {
    const d = whole.dims.indexOf(dim);
    const own = places.get(dim) ?? run(0, whole.shape[d]);
    const cells = new Int32Array(outer.length * own.length);
    for (let i = 0, at = 0; i < outer.length; i++)
      for (let j = 0; j < own.length; j++) cells[at++] = outer[i] + own[j] * strides[d];
    return cells;
  }, Int32Array.of(0));
}

/** Empty histograms of `bins` cells each. */
export function zeroCounts({ dims, shape }: Grid, bins: number, weighted: boolean): Counts {
  const size = checkCells(sizeOf(shape) * bins);
  return { dims, shape, sums: new Float64Array(size), squares: weighted ? new Float64Array(size) : undefined };
}

function addRows(whole: Float64Array, part: Float64Array, rows: Int32Array, bins: number): void {
  for (let row = 0, from = 0; row < rows.length; row++) {
    for (let to = rows[row] * bins, end = to + bins; to < end; ) whole[to++] += part[from++];
  }
}

/** Adds a part into the whole, at a cost that depends on the part alone. */
export function addCounts(whole: Counts, part: Counts, places: Places, bins: number): Counts {
  const rows = cellsAt(whole, part.dims, places);
  if (rows.length * bins !== part.sums.length) {
    throw new XhistError(
      "MISMATCH",
      "a piece has another shape than was planned; all machines must see the same files",
    );
  }
  addRows(whole.sums, part.sums, rows, bins);
  if (whole.squares && part.squares) addRows(whole.squares, part.squares, rows, bins);
  return whole;
}

/** The number of histograms that a piece fills. */
export function rowsOfPiece({ dims, shape }: Grid, piece: Piece = {}): number {
  const places = placesOf(piece, dims);
  return sizeOf(dims.map((dim, d) => places.get(dim)?.length ?? shape[d]));
}
