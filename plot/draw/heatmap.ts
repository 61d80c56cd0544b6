import * as Plot from "@observablehq/plot";
import { coarsen } from "../model/coarsen.js";
import { between, type Cells, extent, fraction, type Heatmap, type Ruler } from "../model/figure.js";
import { emsOf } from "../model/lettering.js";
import { formatNumber, sharedLabel } from "../model/wording.js";
import type { Frame } from "./frames.js";
import { type Canvas, layerMarks } from "./layers.js";
import { svgElement } from "./markup.js";
import { INK } from "./style.js";

/** A scale of values, in so many colours that the steps between them do not show. */
export interface Colours {
  readonly ruler: Ruler;
  readonly levels: readonly string[];
}

const LEVELS = 128;
const MOST_WRITTEN = 400;
const SMALL = 10;

/** One scale for all the maps: diverging around zero if amounts go negative, and pale under lines. */
export function coloursOf(maps: readonly Heatmap[], log: boolean): Colours {
  const [{ amounts, lines }] = maps;
  let [from, to] = extent(
    maps.map(({ values }) => values),
    log ? 0 : -Infinity,
  );
  const diverging = amounts && from < 0;
  if (diverging) [from, to] = [Math.min(from, -to), Math.max(to, -from)];
  else if (from > to) [from, to] = log ? [1, 10] : [0, 1];
  else if (log && from === to) to *= 10;
  else if (!log && (amounts || from === to)) [from, to] = [Math.min(from, 0), Math.max(to, 0) || Number(from === 0)];
  const scheme = diverging ? "BuRd" : lines?.length ? "YlGnBu" : "viridis";
  const { apply } = Plot.scale({ color: { type: "linear", scheme, domain: [0, LEVELS - 1] } });
  const label = sharedLabel(maps.map((map) => map.label));
  return {
    ruler: { label, type: log ? "log" : "linear", domain: [from, to], whole: label === "Count" },
    levels: Array.from({ length: LEVELS }, (_, level) => apply(level)),
  };
}

/** Which colour a value has; -1 for none. */
function levelOf(value: number, { ruler }: Colours, amounts: boolean): number {
  if (Number.isNaN(value) || (value === 0 && amounts) || (value <= 0 && ruler.type === "log")) return -1;
  return Math.min(Math.max(Math.floor(fraction(ruler, value) * LEVELS), 0), LEVELS - 1);
}

/** The cells as one path for each colour. An element for each cell would make a large map too slow to open. */
function cellMarks(map: Heatmap, colours: Colours, { width, height }: Canvas): Plot.RenderFunction {
  const { across, up, values } = coarsen(map, Math.ceil(width), Math.ceil(height));
  return (_index, scales, _values, _dimensions, { document }) => {
    const edges = (runs: readonly number[], { left, right }: Cells, axis: "x" | "y"): number[] =>
      runs.map((i) => Math.round(10 * scales[axis]?.(left[i] ?? right[i - 1])) / 10);
    const [xs, ys] = [edges(across, map.columns, "x"), edges(up, map.rows, "y")];
    const rows = up.length - 1;
    const paths: string[][] = colours.levels.map(() => []);
    for (let i = 0; i + 1 < across.length; i++) {
      const level = (j: number): number => levelOf(values[i * rows + j], colours, map.amounts);
      for (let start = 0, stop = 1; start < rows; start = stop++) {
        while (stop < rows && level(stop) === level(start)) stop++;
        paths[level(start)]?.push(`M${xs[i]} ${ys[start]}H${xs[i + 1]}V${ys[stop]}H${xs[i]}z`);
      }
    }
    const group = svgElement(document, "g", { "aria-label": "cells", "shape-rendering": "crispEdges" });
    paths.forEach((path, level) => {
      if (path.length > 0)
        group.append(svgElement(document, "path", { fill: colours.levels[level], d: path.join("") }));
    });
    return group;
  };
}

/** Estimates written in those cells that have room, with their intervals where there is more. */
function valueMarks(map: Heatmap, colours: Colours, { x, y, width, height }: Canvas): Plot.Markish {
  const { columns, rows, values, low, high } = map;
  if (map.amounts || map.lines || values.length > MOST_WRITTEN) return null;
  const span = (ruler: Ruler, { left, right }: Cells, i: number): [middle: number, share: number] => [
    between(ruler.type, left[i], right[i], 0.5),
    fraction(ruler, right[i]) - fraction(ruler, left[i]),
  ];
  const cells = [...values].flatMap((value, k) => {
    const [across, wide] = span(x, columns, Math.floor(k / rows.left.length));
    const [up, tall] = span(y, rows, k % rows.left.length);
    const own = low ? value.toFixed(3) : formatNumber(value, 3);
    const errors = low && high ? [`+${(high[k] - value).toFixed(3)}`, `−${(value - low[k]).toFixed(3)}`] : [];
    const fits = (lines: readonly string[]): boolean =>
      lines.length * (SMALL + 2) < tall * height && lines.every((line) => SMALL * emsOf(line) < wide * width);
    const text = [[own, ...errors], [own]].find(fits)?.join("\n");
    const level = levelOf(value, colours, false);
    return text === undefined || level < 0 ? [] : [{ across, up, text, ink: level < 0.55 * LEVELS ? "white" : INK }];
  });
  return Plot.text(cells, { x: "across", y: "up", text: "text", fill: "ink", fontSize: SMALL, lineHeight: 1.1 });
}

export function heatmapFrame(map: Heatmap, colours: Colours): Frame {
  const marks = (canvas: Canvas): Plot.Markish => [
    cellMarks(map, colours, canvas),
    valueMarks(map, colours, canvas),
    map.lines?.map((line) => layerMarks(line, canvas, true)),
  ];
  return { x: map.x, y: map.y, share: 1, marks };
}

/** The colour bar, as a frame of its own. */
export function colourBar({ ruler, levels }: Colours): Frame {
  const edge = (level: number): number => between(ruler.type, ...ruler.domain, level / LEVELS);
  const marks = (): Plot.Markish =>
    Plot.rect(levels, {
      y1: (_, i) => edge(i),
      y2: (_, i) => edge(i + 1),
      fill: Plot.identity,
      shapeRendering: "crispEdges",
    });
  return { x: { label: "", type: "linear", domain: [0, 1] }, y: ruler, share: 1, marks };
}
