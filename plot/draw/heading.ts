import * as Plot from "@observablehq/plot";
import type { Figure, Layer } from "../model/figure.js";
import { fold, shorten } from "../model/lettering.js";
import { BAND, FILL_OPACITY } from "./layers.js";
import { FONT_SIZE, LINE, penOf, pixelsOf } from "./style.js";

const TITLE_SIZE = 15;
const SWATCH = 22;
const ROW = LINE + 3;

/** The title, the notes and the legend, in pixels from the top left of the picture. */
export interface Heading {
  readonly marks: Plot.Markish;
  readonly height: number;
}

function swatch(layer: Layer, x: number, y: number): Plot.Markish {
  const { colour, dash, symbol } = penOf(layer);
  const ends = { x1: x, x2: x + SWATCH };
  if (layer.style === "points") {
    return [
      Plot.ruleX([x + SWATCH / 2], { y1: y - 6, y2: y + 6, stroke: colour }),
      Plot.dot([[x + SWATCH / 2, y]], { fill: colour, symbol, r: 2.8 }),
    ];
  }
  if (layer.style === "steps" || layer.style === "curve")
    return Plot.ruleY([y], { ...ends, stroke: colour, strokeWidth: dash ? 1.5 : 2, strokeDasharray: dash });
  const paint = layer.style === "band" ? BAND : { fill: colour, fillOpacity: FILL_OPACITY };
  return Plot.rect([y], { ...ends, y1: y - 6, y2: y + 6, ...paint });
}

/** Lays the heading out from `left`, in lines of at most `room` pixels. */
export function headingOf({ title, notes = [], panels }: Figure, left: number, room: number): Heading {
  const marks: Plot.Markish[] = [];
  let top = 8;
  const write = (text: string, x: number, y: number, options: Plot.TextOptions = {}): void => {
    marks.push(Plot.text([text], { x, y, textAnchor: "start", ...options }));
  };
  const bold = (text: string): number => (1.08 * pixelsOf(text) * TITLE_SIZE) / FONT_SIZE;
  for (const line of title ? fold(title.split(" "), " ", room, 3, bold) : []) {
    write(line, left, top + 10, { fontSize: TITLE_SIZE, fontWeight: "bold" });
    top += TITLE_SIZE + 6;
  }
  for (const line of fold(notes, ";\u2002", room, 8, pixelsOf)) {
    write(line, left, top + ROW / 2);
    top += ROW;
  }
  const layers = panels.flatMap((panel) =>
    panel.kind === "chart" ? panel.layers : panel.kind === "heatmap" ? (panel.lines ?? []) : [],
  );
  const entries = new Map(
    layers.flatMap((layer) =>
      layer.label === undefined ? [] : [[`${layer.style} ${layer.colour} ${layer.label}`, layer]],
    ),
  );
  let used = 0;
  for (const layer of entries.values()) {
    const text = shorten(layer.label ?? "", room - SWATCH - 6, pixelsOf);
    const width = SWATCH + 6 + pixelsOf(text);
    if (used > 0 && used + width > room) [used, top] = [0, top + ROW];
    marks.push(swatch(layer, left + used, top + ROW / 2));
    write(text, left + used + SWATCH + 6, top + ROW / 2);
    used += width + 14;
  }
  return { marks, height: top + (used > 0 ? ROW : 0) + 6 };
}
