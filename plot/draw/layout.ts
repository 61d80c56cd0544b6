import * as Plot from "@observablehq/plot";
import { printable } from "../../src/base/index.js";
import { controlOf } from "../model/controls.js";
import { type Figure, layersOf, type Ruler } from "../model/figure.js";
import { shortenAll, unbroken } from "../model/lettering.js";
import type { PictureOptions } from "../options.js";
import { axisMarks, flowMarks } from "./axes.js";
import { colourBar, coloursOf } from "./colours.js";
import { chartFrames, rankingFrame } from "./frames.js";
import { type Frames, gridOf } from "./grid.js";
import { heatmapFrame } from "./heatmap.js";
import { svgElement } from "./markup.js";
import { AUTO, FONT, FONT_SIZE, type Look, lookOf, pixelsOf } from "./style.js";

function framesOf({ panels, scaleGroups, log = false }: Figure, options: PictureOptions, look: Look): Frames {
  const groupOf = <T>(all: readonly T[], k: number): T[] => all.filter((_, j) => scaleGroups?.[j] === scaleGroups?.[k]);
  const maps = panels.filter((panel) => panel.kind === "heatmap");
  if (maps.length > 0) {
    const shared = new Set(scaleGroups).size <= 1;
    const scales = maps
      .slice(0, shared ? 1 : undefined)
      .map((_, k) => coloursOf(groupOf(maps, k), log, options.color, look));
    const titled = (k: number): Ruler => ({ ...scales[k].ruler, label: options.color?.label ?? maps[k].label });
    const bars = scales.map((own, k) => colourBar(shared ? own : { ...own, ruler: titled(k) }));
    return { stacks: maps.map((map, k) => [heatmapFrame(map, scales[k] ?? scales[0])]), bars };
  }
  const [x, y] = [controlOf("x", options.x), controlOf("y", options.y)];
  const rankings = panels.filter((panel) => panel.kind === "ranking").map((own) => [rankingFrame(own, x, y)]);
  const charts = panels.filter((panel) => panel.kind === "chart");
  return { stacks: [...rankings, ...charts.map((own, k) => chartFrames(own, groupOf(charts, k), log, y))], bars: [] };
}

function scaleOf({ type, domain }: Ruler): Plot.ScaleOptions {
  return { type, domain, axis: null };
}

/** A mark that draws another plot, of the same size, into this one: Observable Plot has one pair of scales a plot. */
function inset(options: Plot.PlotOptions, sheet?: string): Plot.RenderFunction {
  return (_index, _scales, _values, _dimensions, { document }) => {
    const group = svgElement(document, "g", {});
    for (const child of [...Plot.plot({ ...options, document }).children])
      if (child.localName !== "style") group.append(child);
    if (sheet !== undefined) group.appendChild(svgElement(document, "style", {})).textContent = sheet;
    return group;
  };
}

/** A figure as the options of one plot. Its scales are those of the first frame; all else is inset. */
export function layOut(figure: Figure, options: PictureOptions): Plot.PlotOptions {
  const { panels } = figure;
  const look = lookOf(options, [...new Set(panels.flatMap(layersOf).flatMap(({ label, key }) => key ?? label ?? []))]);
  const frames = framesOf(figure, options, look);
  const { width, height, heading, slots } = gridOf(figure, frames, options, look);
  const titles = shortenAll(
    panels.map(({ title }) => title ?? ""),
    slots[0].box.width,
    pixelsOf,
  );
  const [first, ...others] = slots.map(
    ({ frame, box, axes, heads }): Plot.PlotOptions => ({
      width,
      height,
      marginLeft: box.left,
      marginTop: box.top,
      marginRight: width - box.left - box.width,
      marginBottom: height - box.top - box.height,
      x: scaleOf(frame.x),
      y: scaleOf(frame.y),
      marks: [
        frame.marks({ ...frame, ...box, look }),
        flowMarks(frame.x, Plot.ruleX),
        flowMarks(frame.y, Plot.ruleY),
        Plot.frame(),
        axes.map(([axis, detail]) => axisMarks(axis, detail)),
        titles[heads ?? -1]
          ? Plot.text([titles[heads ?? -1]], { frameAnchor: "top", lineAnchor: "bottom", dy: -6 })
          : null,
      ],
    }),
  );
  const pixels = { type: "identity", axis: null } as const;
  const marks = [Plot.frame({ fill: look.paper, inset: -1 }), heading.marks];
  const backdrop = inset({ width, height, margin: 0, x: pixels, y: pixels, marks }, look.sheet);
  return {
    ...first,
    ...(look.sheet !== undefined && { className: AUTO }),
    style: { fontFamily: FONT, fontSize: `${FONT_SIZE}px`, color: look.ink },
    ariaLabel: printable(unbroken(figure.title || `${panels[0].label} by ${slots[0].frame.x.label}`)),
    marks: [backdrop, ...(first.marks ?? []), ...others.map((own) => inset(own))],
  };
}
