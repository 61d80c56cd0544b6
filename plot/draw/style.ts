import { emsOf, type Measure } from "../model/lettering.js";

export const INK = "#1a1a1a";
export const FONT = "Helvetica, Arial, 'Liberation Sans', sans-serif";
export const FONT_SIZE = 12;
export const LINE = 15;

/** Okabe and Ito's colours, then some of Paul Tol's: both sets were chosen for colour-blind readers. */
const PALETTE = [
  "#0072b2",
  "#d55e00",
  "#009e73",
  "#e69f00",
  "#cc79a7",
  "#56b4e9",
  "#332288",
  "#999933",
  "#882255",
  "#ddcc77",
  "#117733",
  "#888888",
];
const SYMBOLS = ["circle", "square", "triangle", "diamond", "star", "wye", "cross"] as const;
const DASHES = [undefined, "6,3", "2,2", "8,2,2,2"];

/** How a layer looks. Once the colours run out, dashes tell lines apart. */
export interface Pen {
  readonly colour: string;
  readonly dash: string | undefined;
  readonly symbol: (typeof SYMBOLS)[number];
}

export function penOf({ colour, dashed }: { readonly colour?: number; readonly dashed?: boolean }): Pen {
  const round = Math.floor((colour ?? 0) / PALETTE.length) + Number(dashed ?? false);
  return {
    colour: colour === undefined ? INK : PALETTE[colour % PALETTE.length],
    dash: DASHES[round % DASHES.length],
    symbol: SYMBOLS[(colour ?? 0) % SYMBOLS.length],
  };
}

/** The width of a text in pixels. */
export const pixelsOf: Measure = (text) => FONT_SIZE * emsOf(text);
