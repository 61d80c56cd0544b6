import type { Box } from "../../src/buffer/index.js";
import type { Piece } from "./format-reader.js";

/** The part of a whole grid that a piece covers. */
export function boxOf(grid: Box, { ranges = [] }: Piece): Box {
  const asked = new Map(ranges.map(([dim, start, stop]) => [dim, { start, size: stop - start }]));
  return {
    dims: grid.dims,
    start: grid.dims.map((dim) => asked.get(dim)?.start ?? 0),
    shape: grid.dims.map((dim, d) => asked.get(dim)?.size ?? grid.shape[d]),
  };
}

/** The inverse of {@link boxOf}. */
export function pieceOf(grid: Box, { dims, start, shape }: Box): Piece {
  return {
    ranges: dims.flatMap((dim, d) => (shape[d] < grid.shape[d] ? [[dim, start[d], start[d] + shape[d]] as const] : [])),
  };
}
