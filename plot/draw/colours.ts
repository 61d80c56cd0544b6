// The scale of a map, and its bar.

import * as Plot from "@observablehq/plot";
import { checkLimit, mustBe } from "../../src/base/index.js";
import { controlled, controlOf } from "../model/controls.js";
import { between, bounds, extent, fraction, type Heatmap, type Ruler } from "../model/figure.js";
import { categories } from "../model/ruler.js";
import { sharedLabel } from "../model/wording.js";
import type { ColorOptions } from "../options.js";
import type { Frame } from "./frames.js";
import { svgElement } from "./markup.js";
import { INK, type Look } from "./style.js";

/** A rising scale of values, in a colour for each category or else so many that the steps between them do not show. */
export interface Colours {
  readonly ruler: Ruler;
  readonly levels: readonly string[];
  /** Whether any value lies below the scale, and above it. */
  readonly beyond: readonly [boolean, boolean];
}

const LEVELS = 128;
const MOST_CATEGORIES = 64;
/** Values diverge from zero if they reach this share as far on one side as on the other. */
const TWO_SIDED = 0.1;
const DIVERGING = /^(brbg|prgn|piyg|puor|rdbu|rdgy|rdylbu|rdylgn|spectral|burd|buylrd)$/i;
const ARROW = 7;

function levelsOf(scheme: string, count: number): string[] {
  try {
    // The name is checked by the library, which has the list.
    const { apply } = Plot.scale({
      color: { type: "linear", scheme: scheme as Plot.ColorScheme, domain: [0, count - 1] },
    });
    return Array.from({ length: count }, (_, level) => apply(level));
  } catch {
    throw mustBe(
      "color.scheme",
      'a continuous scheme of Observable Plot, such as "viridis", "magma" or "RdBu"',
      scheme,
    );
  }
}

/** One scale for all these maps: diverging around zero if they go both ways, and pale under lines. */
export function coloursOf(maps: readonly Heatmap[], log: boolean, options: ColorOptions = {}, look: Look): Colours {
  const [{ amounts, lines, holds }] = maps;
  const { time, names } = holds;
  const [label, control] = [sharedLabel(maps.map((map) => map.label)), controlOf("color", options)];
  if (names) {
    checkLimit(names.length, MOST_CATEGORIES, "colours of categories", "map them to fewer");
    const count = Math.max(names.length, 2);
    const levels =
      options.scheme || count > look.palette.length ? levelsOf(options.scheme ?? "turbo", count) : look.palette;
    const ruler = controlled(categories(label, names).ruler, control);
    return { ruler, levels: levels.slice(0, Math.max(names.length, 1)), beyond: [false, false] };
  }
  const type = log && !time ? "log" : "linear";
  const [least, most] = extent(
    maps.map(({ values }) => values),
    type === "log" ? 0 : -Infinity,
  );
  let [from, to] = [least, most];
  const twoSided = amounts ? from < 0 : !time && Math.min(-from, to) >= TWO_SIDED * Math.max(-from, to) && from < 0;
  const centred = options.scheme === undefined ? twoSided : DIVERGING.test(options.scheme) && from < 0 && to > 0;
  if (centred) [from, to] = [Math.min(from, -to), Math.max(to, -from)];
  else if (from > to) [from, to] = type === "log" ? [1, 10] : [0, 1];
  else if (time && from === to) to += 1;
  else if (type === "log" && from === to) to *= 10;
  else if (type !== "log" && (amounts || from === to))
    [from, to] = [Math.min(from, 0), Math.max(to, 0) || Number(from === 0)];
  const asked = controlled({ label, type, time, domain: [from, to], whole: label === "Count" }, control);
  const domain = bounds(asked);
  const usual = domain[0] === -domain[1] && !time ? "BuRd" : lines?.length ? "YlGnBu" : "viridis";
  const levels = levelsOf(options.scheme ?? usual, LEVELS);
  // Empty cells have no colour, so they are not below the scale.
  const lowest =
    amounts && least === 0
      ? extent(
          maps.map(({ values }) => values),
          0,
        )[0]
      : least;
  return {
    ruler: { ...asked, domain },
    levels: asked.domain[0] === domain[0] ? levels : levels.reverse(),
    beyond: [lowest < domain[0], most > domain[1]],
  };
}

/** Which colour a value has; -1 for none. */
export function levelOf(value: number, { ruler, levels }: Colours, amounts: boolean): number {
  if (Number.isNaN(value) || (value === 0 && amounts) || (value <= 0 && ruler.type === "log")) return -1;
  return Math.min(Math.max(Math.floor(fraction(ruler, value) * levels.length), 0), levels.length - 1);
}

/** How light a colour of a scheme is, from 0 to 1. */
export function lightnessOf(colour: string): number {
  const parts = colour.startsWith("#") ? colour.match(/\w\w/g)?.map((hex) => `0x${hex}`) : colour.match(/[\d.]+/g);
  const [red, green, blue] = (parts ?? []).map(Number);
  return (0.299 * red + 0.587 * green + 0.114 * blue) / 255;
}

/** The colour bar, as a frame of its own. It has a point at an end that values lie beyond. */
export function colourBar({ ruler, levels, beyond }: Colours): Frame {
  const edge = (level: number): number => between(ruler.type, ...ruler.domain, level / levels.length);
  const points: Plot.RenderFunction = (_index, { x, y }, _values, _dimensions, { document }) => {
    const group = svgElement(document, "g", { "aria-label": "beyond the scale", stroke: INK });
    for (const end of [0, 1].filter((k) => beyond[k])) {
      const base = y?.(ruler.domain[end]);
      const d = `M${x?.(0)} ${base}L${x?.(0.5)} ${base + (end ? -ARROW : ARROW)}L${x?.(1)} ${base}`;
      group.append(svgElement(document, "path", { fill: levels[end * (levels.length - 1)], d }));
    }
    return group;
  };
  const marks = (): Plot.Markish => [
    Plot.rect(levels, {
      y1: (_, i) => edge(i),
      y2: (_, i) => edge(i + 1),
      fill: Plot.identity,
      shapeRendering: "crispEdges",
    }),
    beyond.includes(true) ? points : null,
  ];
  return { x: { label: "", type: "linear", domain: [0, 1] }, y: ruler, share: 1, marks };
}
