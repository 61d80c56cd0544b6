import * as Plot from "@observablehq/plot";
import { entriesOf, mustBe, oneOf, unknownName } from "../../src/base/index.js";
import type { Layer } from "../model/figure.js";
import { emsOf, type Measure } from "../model/lettering.js";
import type { PictureOptions } from "../options.js";

/** Whatever is drawn in this has the theme's ink. */
export const INK = "currentColor";
export const RULE = "#888";
export const FONT = "Helvetica, Arial, Liberation Sans, sans-serif";
export const FONT_SIZE = 12;
export const LINE = 15;
/** The class of a picture that follows the reader's colour scheme. */
export const AUTO = "xhist-auto";

interface Theme {
  readonly ink: string;
  readonly paper: string;
  /** Behind a map whose own colours include one like the paper's. */
  readonly missing: string;
  readonly palette: readonly string[];
}

/** Okabe and Ito's colours, then some of Paul Tol's: both sets were chosen for colour-blind readers. */
const LIGHT: Theme = {
  ink: "#1a1a1a",
  paper: "white",
  missing: "#c8c8c8",
  palette: "0072b2 d55e00 009e73 e69f00 cc79a7 56b4e9 332288 999933 882255 ddcc77 117733 888888"
    .split(" ")
    .map((hex) => `#${hex}`),
};
/** The same hues, light enough to stand out. */
const DARK: Theme = {
  ink: "#e6e6e6",
  paper: "#16181d",
  missing: "#3a3d44",
  palette: "3d9ee0 f0782d 1fbf92 f5b82e dd92bd 9ad4f5 9a8cf0 b8b84d d9558f e8dc9c 52b06a aaaaaa"
    .split(" ")
    .map((hex) => `#${hex}`),
};
const SYMBOLS = ["circle", "square", "triangle", "diamond", "star", "wye", "cross"] as const;
const DASHES = [undefined, "6,3", "2,2", "8,2,2,2"];

/** How a layer looks. Once the colours run out, dashes tell lines apart. */
export interface Pen {
  readonly colour: string;
  readonly dash: string | undefined;
  readonly symbol: (typeof SYMBOLS)[number];
}

/** The colours of one picture. */
export interface Look extends Theme {
  /** The rules that turn it dark for a reader who prefers that. */
  readonly sheet: string | undefined;
  penOf(layer: Pick<Layer, "colour" | "dashed" | "label" | "key">): Pen;
}

function darkSheet(): string {
  const pairs = [
    [LIGHT.paper, DARK.paper],
    [LIGHT.missing, DARK.missing],
    ...LIGHT.palette.map((colour, k) => [colour, DARK.palette[k]]),
  ];
  const rules = pairs.flatMap(([light, dark]) =>
    ["fill", "stroke"].map((paint) => `.${AUTO} [${paint}=${light.replace("#", "\\#")}]{${paint}:${dark}}`),
  );
  return `@media (prefers-color-scheme:dark){.${AUTO}{color:${DARK.ink}!important}${rules.join("")}}`;
}

function checkColour(colour: unknown): string {
  // Observable Plot takes any other text for the name of a field. A `url(…)` would make the picture load something.
  const plain = typeof colour === "string" && /^(#?\w+|(rgb|hsl)a?\([\d\s.,%]+\))$/i.test(colour);
  if (plain && Reflect.get(Plot.dot([], { fill: colour }), "fill") === colour) return colour;
  throw mustBe("each of colors", 'a CSS colour such as "crimson", "#0072b2" or "rgb(0, 114, 178)"', colour);
}

/** Reads the options `theme` and `colors`, for a figure whose series have these labels. */
export function lookOf({ theme = "light", colors = [] }: PictureOptions, labels: readonly string[]): Look {
  const own = oneOf("theme", theme, ["light", "dark", "auto"]) === "dark" ? DARK : LIGHT;
  const isList = (given: typeof colors): given is readonly string[] => Array.isArray(given);
  const inOrder = isList(colors) ? colors.map(checkColour) : [];
  const byLabel = new Map(isList(colors) ? [] : entriesOf("colors", colors));
  for (const [label, colour] of byLabel) {
    if (!labels.includes(label)) throw unknownName("series", label, "the plot", labels);
    checkColour(colour);
  }
  return {
    ...own,
    sheet: theme === "auto" ? darkSheet() : undefined,
    penOf({ colour, dashed = false, label, key = label }): Pen {
      const usual = colour === undefined ? undefined : own.palette[colour % own.palette.length];
      const given = (key === undefined ? undefined : byLabel.get(key)) ?? inOrder[colour ?? -1];
      const round = (given ? 0 : Math.floor((colour ?? 0) / own.palette.length)) + Number(dashed);
      return {
        colour: given ?? usual ?? INK,
        dash: DASHES[round % DASHES.length],
        symbol: SYMBOLS[(colour ?? 0) % SYMBOLS.length],
      };
    },
  };
}

/** The width of a text in pixels. */
export const pixelsOf: Measure = (text) => FONT_SIZE * emsOf(text);
