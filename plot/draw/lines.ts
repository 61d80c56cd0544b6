// Marks that pass through labels, not along bins.

import * as Plot from "@observablehq/plot";
import type { Layer } from "../model/figure.js";
import { turningPoints } from "../model/thinning.js";
import { type Canvas, clamp, visible, withCrossings } from "./canvas.js";

/** Points any closer than this get no dots. */
const DOTTED_PITCH = 12;

function rowsOf({ cells }: Layer, traces: readonly Float64Array[], { x, width }: Canvas): number[][] {
  const { left, right, at } = cells;
  return turningPoints(cells, traces, x, Math.ceil(width)).map((i) => [
    at?.[i] ?? left[i] / 2 + right[i] / 2,
    ...traces.map((trace) => trace[i]),
  ]);
}

/** Whether a row has values, and those beside it have none: no line shows it. */
function isAlone(rows: readonly number[][], i: number): boolean {
  const has = (row: readonly number[] | undefined): boolean => row?.every(Number.isFinite) ?? false;
  return has(rows[i]) && !has(rows[i - 1]) && !has(rows[i + 1]);
}

/** The area between the ends of a layer's intervals. */
export function ribbonMarks(layer: Layer, canvas: Canvas, fill: string, fillOpacity: number): Plot.Markish {
  const { x, y } = canvas;
  if (!layer.low || !layer.high) return null;
  const floored = (value: number): number => (y.type === "log" && value <= 0 ? clamp(y, value) : value);
  const rows = rowsOf(layer, [layer.low, layer.high], canvas).map(([at, ...ends]) => [at, ...ends.map(floored)]);
  const cut = ([at, low, high]: readonly number[]): number[] => [visible(x, at), clamp(y, low), clamp(y, high)];
  const alone = rows.filter((_, i) => isAlone(rows, i)).map(cut);
  return [
    Plot.areaY(withCrossings(rows, canvas).map(cut), { x: "0", y1: "1", y2: "2", fill, fillOpacity }),
    alone.length > 0
      ? Plot.ruleX(alone, { x: "0", y1: "1", y2: "2", stroke: fill, strokeOpacity: fillOpacity, strokeWidth: 6 })
      : null,
  ];
}

/** A line through a layer's values, which breaks where one is missing. Over a map it has a halo. */
export function lineMarks(layer: Layer, canvas: Canvas, halo: boolean): [halo: Plot.Markish, line: Plot.Markish] {
  const { x, y, width, look } = canvas;
  const { colour, dash, symbol } = look.penOf(layer);
  const rows = rowsOf(layer, [layer.values], canvas).map(([at, value]) => [
    at,
    y.type === "log" && value <= 0 ? Number.NaN : value,
  ]);
  const cut = ([at, value]: readonly number[]): number[] => [visible(x, at), visible(y, value)];
  const points = withCrossings(rows, canvas).map(cut);
  const pitch = width / rows.length;
  const strokeWidth = layer.style === "line" && pitch < 2 ? 1 : dash ? 1.5 : 2;
  const dotted = layer.style === "line" && !halo && pitch > DOTTED_PITCH;
  const dots = rows.filter((_, i) => dotted || isAlone(rows, i)).map(cut);
  return [
    halo ? Plot.line(points, { stroke: "#fff", strokeWidth: strokeWidth + 2, strokeOpacity: 0.85 }) : null,
    [
      Plot.line(points, { stroke: colour, strokeDasharray: dash, strokeWidth }),
      dots.length > 0 ? Plot.dot(dots, { fill: colour, symbol, r: dotted ? 2.8 : 1.8 }) : null,
    ],
  ];
}
