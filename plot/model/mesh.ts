// Maps whose cells lie where 2-D coordinates say.

import { between, type Cells, fraction, type Heatmap, type Mesh, type Ruler } from "./figure.js";
import { farther, typicalOf } from "./thinning.js";
import { formatNumber } from "./wording.js";

/**
 * Calls `visit` for each cell that has a place, with its four corners in pixels from the bottom left. A corner lies amid
 * the four centres around it; beyond the edge of the mesh, or beside a gap in it, the step from the other side goes on.
 */
export function eachQuad(
  { xs, ys, height: rows, turn, closed }: Mesh,
  frame: { readonly x: Ruler; readonly y: Ruler; readonly width: number; readonly height: number },
  visit: (cell: number, across: Float64Array, up: Float64Array) => void,
): void {
  const columns = xs.length / rows;
  const [across, up] = [new Float64Array(4), new Float64Array(4)];
  const corner = (own: Float64Array, period: number, i: number, j: number, di: number, dj: number): number => {
    const centre = own[i * rows + j];
    const step = (a: number, b: number): number => {
      const inside = i + a >= 0 && i + a < columns && j + b >= 0 && j + b < rows;
      const distance = inside ? own[(i + a) * rows + j + b] - centre : Number.NaN;
      return period > 0 ? distance - period * Math.round(distance / period) : distance;
    };
    const or = (value: number, other: number): number => (Number.isNaN(value) ? other : value);
    const [first, second] = [or(step(di, 0), -step(-di, 0) || 0), or(step(0, dj), -step(0, -dj) || 0)];
    return centre + (first + second + or(step(di, dj), first + second)) / 4;
  };
  const lap = closed && frame.x.type === "linear" ? frame.width * (fraction(frame.x, turn) - fraction(frame.x, 0)) : 0;
  const visitMoved = (cell: number, shift: number): void => {
    if (Math.max(across[0], across[1], across[2], across[3]) + shift <= 0) return;
    if (Math.min(across[0], across[1], across[2], across[3]) + shift >= frame.width) return;
    visit(
      cell,
      across.map((pixel) => pixel + shift),
      up,
    );
  };
  for (let cell = 0; cell < xs.length; cell++) {
    const [i, j] = [Math.floor(cell / rows), cell % rows];
    let sum = 0;
    for (let k = 0; k < 4; k++) {
      const [di, dj] = [k === 1 || k === 2 ? 1 : -1, k < 2 ? -1 : 1];
      across[k] = frame.width * fraction(frame.x, corner(xs, turn, i, j, di, dj));
      up[k] = frame.height * fraction(frame.y, corner(ys, 0, i, j, di, dj));
      sum += across[k] + up[k];
    }
    if (!Number.isFinite(sum)) continue;
    visit(cell, across, up);
    if (lap === 0) continue;
    visitMoved(cell, lap);
    visitMoved(cell, -lap);
  }
}

function holds(across: Float64Array, up: Float64Array, x: number, y: number): boolean {
  let inside = false;
  for (let k = 0, last = 3; k < 4; last = k++) {
    if (up[k] > y === up[last] > y) continue;
    if (x < across[k] + ((across[last] - across[k]) * (y - up[k])) / (up[last] - up[k])) inside = !inside;
  }
  return inside;
}

function evenCells(ruler: Ruler, count: number): Cells {
  const at = (share: number): number => between(ruler.type, ...ruler.domain, share);
  const falls = ruler.domain[0] > ruler.domain[1];
  const edges = new Float64Array(count + 1).map((_, i) => at((falls ? count - i : i) / count));
  const name = (i: number): string => {
    const middle = edges[i] / 2 + edges[i + 1] / 2;
    return ruler.time ? ruler.time.format(middle) : formatNumber(middle, 3, edges[i + 1] - edges[i]);
  };
  return { left: edges.subarray(0, -1), right: edges.subarray(1), name };
}

/** A mesh as a map of even cells. Each shows what covers its middle, or what lies within it and stands out more. */
export function evened(map: Heatmap, mesh: Mesh, width: number, height: number): Heatmap {
  const values = new Float64Array(width * height).fill(Number.NaN);
  const typical = typicalOf(map.values);
  const rising = (ruler: Ruler): Ruler => ({
    ...ruler,
    domain: [Math.min(...ruler.domain), Math.max(...ruler.domain)],
  });
  eachQuad(mesh, { x: rising(map.x), y: rising(map.y), width, height }, (cell, across, up) => {
    const put = (i: number, j: number): void => {
      if (i < 0 || i >= width || j < 0 || j >= height) return;
      values[i * height + j] = farther(values[i * height + j], map.values[cell], typical);
    };
    const span = (own: Float64Array, size: number): number[] => [
      Math.max(Math.round(Math.min(own[0], own[1], own[2], own[3])), 0),
      Math.min(Math.round(Math.max(own[0], own[1], own[2], own[3])), size),
      Math.floor((own[0] + own[1] + own[2] + own[3]) / 4),
    ];
    const [[left, right, x], [bottom, top, y]] = [span(across, width), span(up, height)];
    put(x, y);
    for (let i = left; i < right; i++)
      for (let j = bottom; j < top; j++) if (holds(across, up, i + 0.5, j + 0.5)) put(i, j);
  });
  return { ...map, columns: evenCells(map.x, width), rows: evenCells(map.y, height), values, mesh: undefined };
}
