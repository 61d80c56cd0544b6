import * as Plot from "@observablehq/plot";
import { measurement } from "../../src/base/index.js";
import { between, type Cells, fraction, type Heatmap, type Layer, type Mesh, type Ruler } from "../model/figure.js";
import { emsOf } from "../model/lettering.js";
import { eachQuad, evened } from "../model/mesh.js";
import { coarsen } from "../model/thinning.js";
import { valueNamer } from "../model/wording.js";
import { type Canvas, clamp } from "./canvas.js";
import { type Colours, levelOf, lightnessOf } from "./colours.js";
import type { Frame } from "./frames.js";
import { lineMarks } from "./lines.js";
import { svgElement } from "./markup.js";

const MOST_WRITTEN = 400;
/** A mesh with fewer square pixels than this for a cell is drawn pixel by pixel. */
const LEAST_QUAD = 4;
const SMALL = 10;

/** The cells as one path for each colour. An element for each cell would make a large map too slow to open. */
function cellGroup(document: Document, { levels }: Colours, paths: readonly string[][]): SVGElement {
  const group = svgElement(document, "g", { "aria-label": "cells", "shape-rendering": "crispEdges" });
  paths.forEach((path, level) => {
    if (path.length > 0) group.append(svgElement(document, "path", { fill: levels[level], d: path.join("") }));
  });
  return group;
}

function tenths(pixel: number): number {
  return Math.round(10 * pixel) / 10;
}

function cellMarks(map: Heatmap, colours: Colours, { width, height }: Canvas): Plot.RenderFunction {
  const { across, up, values } = coarsen(map, Math.ceil(width), Math.ceil(height));
  return (_index, scales, _values, _dimensions, { document }) => {
    const edges = (runs: readonly number[], { left, right }: Cells, axis: "x" | "y"): number[] =>
      runs.map((i) => tenths(scales[axis]?.(clamp(map[axis], left[i] ?? right[i - 1]))));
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
    return cellGroup(document, colours, paths);
  };
}

function meshMarks(map: Heatmap, mesh: Mesh, colours: Colours, canvas: Canvas): Plot.RenderFunction {
  const { width, height } = canvas;
  if (map.values.length * LEAST_QUAD > width * height)
    return cellMarks(evened(map, mesh, Math.ceil(width), Math.ceil(height)), colours, canvas);
  return (_index, _scales, _values, { marginLeft, marginTop }, { document }) => {
    const paths: string[][] = colours.levels.map(() => []);
    eachQuad(mesh, canvas, (cell, across, up) => {
      const [xs, ys] = [
        Array.from(across, (pixel) => tenths(marginLeft + Math.min(Math.max(pixel, 0), width))),
        Array.from(up, (pixel) => tenths(marginTop + height - Math.min(Math.max(pixel, 0), height))),
      ];
      if (new Set(xs).size > 1 && new Set(ys).size > 1)
        paths[levelOf(map.values[cell], colours, false)]?.push(`M${xs.map((x, k) => `${x} ${ys[k]}`).join("L")}z`);
    });
    return cellGroup(document, colours, paths);
  };
}

/** What may be written in each cell: its value, and then its errors. */
function cellWriter({ values, holds, variances, low, high }: Heatmap): (k: number) => string[] {
  const name = valueNamer(values, holds, 3);
  return (k) => {
    const value = values[k];
    const errors = low && high ? [high[k] - value, value - low[k]] : [Math.sqrt(variances?.[k] ?? 0)];
    const least = Math.min(...errors.filter((error) => error > 0));
    if (holds.time || !Number.isFinite(least + value + Math.max(...errors))) return [name(value)];
    const [own, above, below] = measurement(value, least, errors, 3);
    return below === undefined ? [own, `±${above}`] : [own, `+${above}`, `−${below}`];
  };
}

/** Estimates written in those cells that have room, with their errors where there is more. */
function valueMarks(map: Heatmap, colours: Colours, { x, y, width, height }: Canvas): Plot.Markish {
  const { columns, rows, values } = map;
  if (map.amounts || map.lines || map.holds.names || values.length > MOST_WRITTEN) return null;
  const span = (ruler: Ruler, { left, right }: Cells, i: number): [middle: number, share: number] => {
    const [from, to] = [clamp(ruler, left[i]), clamp(ruler, right[i])];
    return [between(ruler.type, from, to, 0.5), Math.abs(fraction(ruler, to) - fraction(ruler, from))];
  };
  const write = cellWriter(map);
  const cells = [...values].flatMap((value, k) => {
    const level = levelOf(value, colours, false);
    if (level < 0) return [];
    const [across, wide] = span(x, columns, Math.floor(k / rows.left.length));
    const [up, tall] = span(y, rows, k % rows.left.length);
    const all = write(k).map((line) => (map.holds.time ? line : line.replace(/^-/, "−")));
    const fits = (lines: readonly string[]): boolean =>
      lines.length * (SMALL + 2) < tall * height && lines.every((line) => SMALL * emsOf(line) + 2 < wide * width);
    const text = [all, all.slice(0, 1)].find(fits)?.join("\n");
    return text === undefined
      ? []
      : [{ across, up, text, ink: lightnessOf(colours.levels[level]) < 0.5 ? "#fff" : "#111" }];
  });
  return Plot.text(cells, { x: "across", y: "up", text: "text", fill: "ink", fontSize: SMALL, lineHeight: 1.1 });
}

/** No line's halo hides another line. */
function haloedMarks(lines: readonly Layer[], canvas: Canvas): Plot.Markish {
  const marks = lines.map((line) => lineMarks(line, canvas, true));
  return [marks.map(([halo]) => halo), marks.map(([, line]) => line)];
}

export function heatmapFrame(map: Heatmap, colours: Colours): Frame {
  // A missing value must not pass for the white of a scheme.
  const backed =
    !map.amounts && colours.levels.some((colour) => lightnessOf(colour) > 0.93) && map.values.some(Number.isNaN);
  const marks = (canvas: Canvas): Plot.Markish => [
    backed ? Plot.frame({ fill: canvas.look.missing }) : null,
    map.mesh
      ? meshMarks(map, map.mesh, colours, canvas)
      : [cellMarks(map, colours, canvas), valueMarks(map, colours, canvas)],
    haloedMarks(map.lines ?? [], canvas),
  ];
  return { x: map.x, y: map.y, share: 1, marks };
}
