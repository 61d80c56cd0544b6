import * as Plot from "@observablehq/plot";
import { type Figure, type Layer, layersOf } from "../model/figure.js";
import { fold, shortenAll } from "../model/lettering.js";
import { BAND_OPACITY, FILL_OPACITY } from "./layers.js";
import { FONT_SIZE, LINE, type Look, pixelsOf } from "./style.js";

const TITLE_SIZE = 15;
const MOST_BREAKS = 4;
const SWATCH = 22;
const ROW = LINE + 3;

/** The title, the notes and the legend, in pixels from the top left of the picture. */
export interface Heading {
  readonly marks: Plot.Markish;
  readonly height: number;
}

function swatch(layer: Layer, x: number, y: number, look: Look): Plot.Markish {
  const { colour, dash, symbol } = look.penOf(layer);
  const ends = { x1: x, x2: x + SWATCH };
  if (layer.style === "points") {
    return [
      Plot.ruleX([x + SWATCH / 2], { y1: y - 6, y2: y + 6, stroke: colour }),
      Plot.dot([[x + SWATCH / 2, y]], { fill: colour, symbol, r: 2.8 }),
    ];
  }
  if (["steps", "curve", "line"].includes(layer.style))
    return Plot.ruleY([y], { ...ends, stroke: colour, strokeWidth: dash ? 1.5 : 2, strokeDasharray: dash });
  const paint = { fill: colour, fillOpacity: layer.style === "band" ? BAND_OPACITY : FILL_OPACITY };
  return Plot.rect([y], { ...ends, y1: y - 6, y2: y + 6, ...paint });
}

/** Lays the heading out from `left`, in lines of at most `room` pixels. */
export function headingOf({ title, notes = [], panels }: Figure, left: number, room: number, look: Look): Heading {
  const marks: Plot.Markish[] = [];
  let top = 8;
  const write = (text: string, x: number, y: number, options: Plot.TextOptions = {}): void => {
    marks.push(Plot.text([text], { x, y, textAnchor: "start", ...options }));
  };
  const bold = (text: string): number => (1.08 * pixelsOf(text) * TITLE_SIZE) / FONT_SIZE;
  const given = title ? title.trim().split(/\s*[\n\r]\s*/) : [];
  const paragraphs = [...given.slice(0, MOST_BREAKS), given.slice(MOST_BREAKS).join(" ")].filter(Boolean);
  for (const line of paragraphs.flatMap((text) => fold(text.split(" "), " ", room, 3, bold))) {
    write(line, left, top + 10, { fontSize: TITLE_SIZE, fontWeight: "bold" });
    top += TITLE_SIZE + 6;
  }
  for (const line of fold(notes, ";\u2002", room, 8, pixelsOf)) {
    write(line, left, top + ROW / 2);
    top += ROW;
  }
  const layers = panels.flatMap(layersOf);
  const entries = new Map(
    layers.flatMap((layer) =>
      layer.label === undefined ? [] : [[`${layer.style} ${layer.colour} ${layer.label}`, layer]],
    ),
  );
  let used = 0;
  const shown = [...entries.values()];
  const texts = shortenAll(
    shown.map(({ label }) => label ?? ""),
    room - SWATCH - 6,
    pixelsOf,
  );
  for (const [k, layer] of shown.entries()) {
    const text = texts[k];
    const width = SWATCH + 6 + pixelsOf(text);
    if (used > 0 && used + width > room) [used, top] = [0, top + ROW];
    marks.push(swatch(layer, left + used, top + ROW / 2, look));
    write(text, left + used + SWATCH + 6, top + ROW / 2);
    used += width + 14;
  }
  return { marks, height: top + (used > 0 ? ROW : 0) + 6 };
}
