import * as Plot from "@observablehq/plot";
import { between, extent, fraction, type Layer } from "../model/figure.js";
import { runsOf } from "../model/thinning.js";
import { type Canvas, clamp, visible } from "./canvas.js";
import { lineMarks, ribbonMarks } from "./lines.js";
import { INK } from "./style.js";

/** One cell, or a run of those that share a pixel. Its ends are NaN if it has no value. */
interface Piece {
  readonly left: number;
  readonly right: number;
  readonly middle: number;
  readonly least: number;
  readonly most: number;
  readonly base: number;
  readonly low: number;
  readonly high: number;
}

export const BAND_OPACITY = 0.22;
export const FILL_OPACITY = 0.85;

/** The height that a layer reaches in each cell. */
export function topsOf({ values, base }: Layer): Float64Array {
  return base ? values.map((value, i) => value + base[i]) : values;
}

function piecesOf(layer: Layer, { x, width }: Canvas): Piece[] {
  const { cells, slot = [0, 1], style } = layer;
  const tops = topsOf(layer);
  const runs = runsOf(cells, x, Math.ceil(width));
  const [place, places] = slot;
  const margin = x.names && style !== "curve" && style !== "steps" ? 0.1 : 0;
  const share = (k: number): number => margin + ((1 - 2 * margin) * k) / places;
  return runs.slice(1).map((stop, r) => {
    const start = runs[r];
    const ends = (values: Float64Array | undefined): number[] =>
      extent([values?.subarray(start, stop)]).map((end) => (Number.isFinite(end) ? end : Number.NaN));
    const at = (k: number): number => between(x.type, cells.left[start], cells.right[stop - 1], share(k));
    const [least, most] = ends(tops);
    const [left, right] = [clamp(x, at(place)), clamp(x, at(place + 1))];
    const middle = visible(x, cells.at?.[(start + stop - 1) >> 1] ?? at(place + 0.5));
    return {
      left,
      right,
      middle,
      least,
      most,
      base: ends(layer.base)[0] || 0,
      low: ends(layer.low)[0],
      high: ends(layer.high)[1],
    };
  });
}

/** The marks of one layer. What lies beyond the scale of values is cut off there. */
export function layerMarks(layer: Layer, canvas: Canvas): Plot.Markish {
  const { x, y, width } = canvas;
  const { colour, dash, symbol } = canvas.look.penOf(layer);
  const pieces = piecesOf(layer, canvas);
  const clip = (value: number): number => clamp(y, value);
  const pitch =
    (width * Math.abs(fraction(x, pieces.at(-1)?.right ?? 0) - fraction(x, pieces[0]?.left ?? 0))) / pieces.length;
  const solid = ({ least, most, base }: Piece): number[] => [Math.min(least, base), Math.max(most, base)];
  const interval = ({ low, high }: Piece): number[] => [low, high];
  const area = (span: (piece: Piece) => number[], options: Plot.AreaYOptions): Plot.Markish => {
    const corners = pieces.flatMap((piece) => [piece.left, piece.right].map((at) => [at, ...span(piece).map(clip)]));
    return Plot.areaY(corners, { x: "0", y1: "1", y2: "2", ...options });
  };
  const boxes = (span: (piece: Piece) => number[], options: Plot.RectOptions): Plot.Markish => {
    const sides = pieces.map((piece) => [piece.left, piece.right, ...span(piece).map(clip)]);
    return Plot.rect(sides, { x1: "0", x2: "1", y1: "2", y2: "3", ...options });
  };
  const errors = (stroke: string): Plot.Markish => {
    if (layer.low === undefined) return null;
    if (pitch < 3 && layer.cells.at) return ribbonMarks(layer, canvas, stroke, 0.25);
    if (pitch < 3) return area(interval, { fill: stroke, fillOpacity: 0.25 });
    const bars = pieces.filter(({ low, high }) => clip(low) < clip(high));
    return Plot.ruleX(bars, { x: "middle", y1: ({ low }) => clip(low), y2: ({ high }) => clip(high), stroke });
  };
  const stroke = { stroke: colour, strokeDasharray: dash };
  switch (layer.style) {
    case "band": {
      if (layer.cells.at) return ribbonMarks(layer, canvas, colour, BAND_OPACITY);
      return (x.names ? boxes : area)(interval, { fill: colour, fillOpacity: BAND_OPACITY });
    }
    case "filled":
      return area(solid, { fill: colour, fillOpacity: FILL_OPACITY });
    case "bars":
      return [boxes(solid, { fill: colour, fillOpacity: FILL_OPACITY }), errors(INK)];
    case "points": {
      const dots = pieces.flatMap(({ middle, least, most }) =>
        [...new Set([least, most])].map((v) => [middle, visible(y, v)]),
      );
      const spans = layer.colour !== undefined && !x.names && !layer.cells.at && pitch > 12 ? pieces : [];
      return [
        errors(colour),
        Plot.ruleY(spans, { x1: "left", x2: "right", y: ({ most }) => visible(y, most), stroke: colour }),
        Plot.dot(dots, { fill: colour, symbol, r: Math.min(Math.max(pitch / 3.5, 1.2), 2.8) }),
      ];
    }
    case "curve":
    case "line":
      return [errors(colour), lineMarks(layer, canvas, false)];
    case "steps": {
      const corners = pieces.flatMap(({ left, right, least, most }, i) => [
        // A flow bin need not touch the bins of each histogram.
        ...(i > 0 && pieces[i - 1].right !== left ? [[left, Number.NaN]] : []),
        [left, clip(least)],
        [right, clip(most)],
      ]);
      return [
        errors(colour),
        Plot.line(corners, { ...stroke, strokeWidth: pitch < 3 ? 1 : 1.5, strokeLinejoin: "miter" }),
      ];
    }
  }
}
