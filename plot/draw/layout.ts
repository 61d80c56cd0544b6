import * as Plot from "@observablehq/plot";
import { checkLimit, mustBe, printable, XhistError } from "../../src/base/index.js";
import type { Figure, Ruler } from "../model/figure.js";
import { shorten } from "../model/lettering.js";
import type { PictureOptions } from "../options.js";
import { axisMarks, type FittedAxis, fitAxis, flowMarks } from "./axes.js";
import { chartFrames, type Frame, rankingFrame } from "./frames.js";
import { headingOf } from "./heading.js";
import { colourBar, coloursOf, heatmapFrame } from "./heatmap.js";
import { svgElement } from "./markup.js";
import { FONT, FONT_SIZE, INK, LINE, pixelsOf } from "./style.js";

const MAX_PIXELS = 10_000;
const EDGE = 8;
/** Between a frame and the one beneath it in the same panel. */
const SEAM = 12;
const BAR_WIDTH = 14;
const LEAST_FRAME = 30;

/** Where a frame lies in the picture. */
interface Box {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

function checkSize(name: string, pixels: unknown): void {
  if (pixels === undefined) return;
  if (typeof pixels !== "number" || !(pixels > 0)) throw mustBe(name, "a positive number of pixels", pixels);
  checkLimit(pixels, MAX_PIXELS, `pixels of ${name}`, "an SVG can be shown at any size");
}

function framesOf({ panels, scaleGroups, log = false }: Figure): { stacks: Frame[][]; bar?: Frame } {
  const maps = panels.filter((panel) => panel.kind === "heatmap");
  if (maps.length > 0) {
    const colours = coloursOf(maps, log);
    return { stacks: maps.map((map) => [heatmapFrame(map, colours)]), bar: colourBar(colours) };
  }
  const rankings = panels.filter((panel) => panel.kind === "ranking");
  const charts = panels.filter((panel) => panel.kind === "chart");
  const group = (k: number): typeof charts => charts.filter((_, j) => scaleGroups?.[j] === scaleGroups?.[k]);
  return {
    stacks: [...rankings.map((own) => [rankingFrame(own)]), ...charts.map((own, k) => chartFrames(own, group(k), log))],
  };
}

function usualHeight({ panels: [first] }: Figure, width: number): number {
  if (first.kind === "ranking") return Math.max(first.names.length * 20, 60);
  return Math.min(Math.max(width * 0.53, 150), 480) * (first.kind === "chart" && first.lower ? 1.25 : 1);
}

function scaleOf({ type, domain }: Ruler): Plot.ScaleOptions {
  return { type, domain, axis: null };
}

/** A mark that draws another plot, of the same size, into this one: Observable Plot has one pair of scales a plot. */
function inset(options: Plot.PlotOptions): Plot.RenderFunction {
  return (_index, _scales, _values, _dimensions, { document }) => {
    const group = svgElement(document, "g", {});
    for (const child of [...Plot.plot({ ...options, document }).children])
      if (child.localName !== "style") group.append(child);
    return group;
  };
}

function most(axes: readonly FittedAxis[], read: (axis: FittedAxis) => number): number {
  return Math.max(0, ...axes.map(read));
}

/** A figure as the options of one plot. Its scales are those of the first frame; all else is inset. */
export function layOut(figure: Figure, options: PictureOptions): Plot.PlotOptions {
  checkSize("width", options.width);
  checkSize("height", options.height);
  const { panels } = figure;
  const { stacks, bar } = framesOf(figure);
  const wanted = figure.columns ?? (panels.length === 3 ? 3 : Math.min(Math.ceil(Math.sqrt(panels.length)), 4));
  const width = options.width ?? (wanted === 1 ? 680 : 420 + 200 * wanted);
  const columns = Math.max(Math.min(wanted, Math.floor(width / 200)), 1);
  const rows = Math.ceil(panels.length / columns);
  const titleRoom = panels.some(({ title }) => title !== undefined) ? LINE + 5 : 0;
  const nameRoom = Math.min((0.35 * width) / columns, 240);
  const slantRoom = Math.min(nameRoom, 150, (0.35 * (options.height ?? Infinity)) / rows);

  // The room that the texts of one axis take decides the length of the other, so start from an estimate.
  const estimate =
    options.height === undefined
      ? usualHeight(figure, width / columns)
      : Math.max(options.height / rows - 60, LEAST_FRAME);
  const heights = (stack: readonly Frame[], total: number): number[] =>
    stack.map(({ share }) => share * (total - SEAM * (stack.length - 1)));
  const fitLeft = (total: number): FittedAxis[][] =>
    stacks.map((stack) => stack.map(({ y }, f) => fitAxis(y, "left", heights(stack, total)[f], nameRoom)));
  const fitBottom = (length: number): FittedAxis[] => stacks.map(([{ x }]) => fitAxis(x, "bottom", length, slantRoom));
  const fitBar = (length: number): FittedAxis | undefined => bar && fitAxis(bar.y, "right", length, nameRoom);
  const repeats = (k: number, j: number, axis: "x" | "y"): boolean =>
    stacks[j]?.[0][axis].label === stacks[k][0][axis].label;
  const titledLeft = (k: number): boolean => k % columns === 0 || !repeats(k, k - 1, "y");
  const titledBottom = (k: number): boolean => !repeats(k, k + columns, "x");

  const roughLeft = fitLeft(estimate);
  const roughBottom = fitBottom(0.7 * (width / columns));
  const gutters = Array.from({ length: columns }, (_, column) => {
    const own = roughLeft.flatMap((axes, k) =>
      k % columns === column ? [most(axes, (axis) => (titledLeft(k) ? axis.depth : axis.reach))] : [],
    );
    return (
      EDGE +
      Math.max(
        ...own,
        most(roughBottom, ({ overhang }) => overhang[0]),
      ) +
      (column > 0 ? EDGE : 0)
    );
  });
  const barRoom = bar ? LINE + BAR_WIDTH + (fitBar(estimate)?.depth ?? 0) : 0;
  const right =
    EDGE +
    Math.max(
      barRoom,
      most(roughBottom, ({ overhang }) => overhang[1]),
      12,
    );
  const frameWidth = (width - right - gutters.reduce((sum, gutter) => sum + gutter)) / columns;
  const bottoms = fitBottom(Math.max(frameWidth, LEAST_FRAME));
  const feet = Array.from({ length: rows }, (_, row) => {
    const own = bottoms.flatMap((axis, k) =>
      Math.floor(k / columns) === row ? [titledBottom(k) ? axis.depth : axis.reach] : [],
    );
    return EDGE + Math.max(...own);
  });
  const heading = headingOf(
    figure,
    gutters[0] < width / 4 ? gutters[0] : EDGE,
    width - EDGE - (gutters[0] < width / 4 ? gutters[0] : EDGE),
  );
  const trimmings = heading.height + rows * titleRoom + feet.reduce((sum, foot) => sum + foot);
  const height = options.height ?? Math.ceil(trimmings + rows * estimate);
  const panelHeight = (height - trimmings) / rows;
  if (Math.min(frameWidth, panelHeight) < LEAST_FRAME) {
    const short = frameWidth < LEAST_FRAME ? `width of ${width}` : `height of ${height}`;
    throw new XhistError(
      "INVALID_ARGUMENT",
      `a ${short} pixels leaves no room inside the axes; give more, or leave it out`,
    );
  }

  const framed = (frame: Frame, box: Box, axes: Plot.Markish): Plot.PlotOptions => ({
    width,
    height,
    marginLeft: box.left,
    marginTop: box.top,
    marginRight: width - box.left - box.width,
    marginBottom: height - box.top - box.height,
    x: scaleOf(frame.x),
    y: scaleOf(frame.y),
    marks: [
      frame.marks({ ...frame, ...box }),
      flowMarks(frame.x, Plot.ruleX),
      flowMarks(frame.y, Plot.ruleY),
      Plot.frame(),
      axes,
    ],
  });
  const lefts = fitLeft(panelHeight);
  const before = (sizes: readonly number[], count: number): number =>
    sizes.slice(0, count).reduce((sum, size) => sum + size, 0);
  const plots = stacks.flatMap((stack, k) => {
    const [row, column] = [Math.floor(k / columns), k % columns];
    const left = before(gutters, column + 1) + column * frameWidth;
    const top = heading.height + titleRoom + row * (panelHeight + titleRoom) + before(feet, row);
    const sizes = heights(stack, panelHeight);
    const title = shorten(panels[k].title ?? "", frameWidth, pixelsOf);
    return stack.map((frame, f) =>
      framed(frame, { left, top: top + before(sizes, f) + f * SEAM, width: frameWidth, height: sizes[f] }, [
        axisMarks(lefts[k][f], titledLeft(k) ? "title" : "texts"),
        axisMarks(bottoms[k], f < stack.length - 1 ? "ticks" : titledBottom(k) ? "title" : "texts"),
        f === 0 && title ? Plot.text([title], { frameAnchor: "top", lineAnchor: "bottom", dy: -6 }) : null,
      ]),
    );
  });
  const barHeight = rows === 1 ? panelHeight : 2 * panelHeight + titleRoom + feet[0];
  const barAxis = fitBar(barHeight);
  if (bar && barAxis) {
    const box = { left: width - right + LINE, top: heading.height + titleRoom, width: BAR_WIDTH, height: barHeight };
    plots.push(framed(bar, box, axisMarks(barAxis, "title")));
  }
  const pixels = { type: "identity", axis: null } as const;
  const backdrop = inset({
    width,
    height,
    margin: 0,
    x: pixels,
    y: pixels,
    marks: [Plot.frame({ fill: "white", inset: -1 }), heading.marks],
  });
  const [first, ...others] = plots;
  return {
    ...first,
    style: { fontFamily: FONT, fontSize: `${FONT_SIZE}px`, color: INK },
    ariaLabel: printable(figure.title || `${panels[0].label} by ${stacks[0][0].x.label}`),
    marks: [backdrop, ...(first.marks ?? []), ...others.map(inset)],
  };
}
