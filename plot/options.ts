import type { AnyArray, Dataset, LabelIndexer } from "../core.js";
import type { ImpactOptions, ShapeFit, TemplateFit } from "../fit/index.js";
import type { Named } from "../src/base/index.js";

/** A histogram or any other array; a Dataset; several of those under their labels, in an object or a Map; or a fit's result. */
export type Plottable = AnyArray | Dataset | Named<AnyArray | Dataset> | ShapeFit | TemplateFit;

/** The two ends of a scale: numbers, or for times Dates or ISO 8601 texts. `null` leaves an end to the data. */
export type Domain = readonly [number | string | Date | null, number | string | Date | null];

/** The options `x` and `y`. */
export interface AxisOptions {
  /** From left to right, or from the bottom up: `[1000, 0]` puts depth downwards. What lies outside is cut off. */
  readonly domain?: Domain;
  /** The axis's title. `""` leaves it out. */
  readonly label?: string;
  readonly scale?: "linear" | "log";
  /** For an array without bins: the dim or the coordinate, which may have two dims, that goes along this axis. */
  readonly coord?: string;
}

/** The option `color`: the scale of a map. */
export interface ColorOptions {
  /** One of Observable Plot's continuous schemes, such as `"magma"` or `"RdBu"`. */
  readonly scheme?: string;
  /** The values at the scheme's two ends. A falling domain reverses the scheme. */
  readonly domain?: Domain;
  readonly label?: string;
}

/** What to show, in a picture or as text. */
export interface FigureOptions {
  readonly title?: string;
  readonly x?: AxisOptions;
  readonly y?: AxisOptions;
  readonly color?: ColorOptions;
  /** `false` leaves out error bars, and the bands of errors. */
  readonly errors?: boolean;
  /** Puts the contents, as heights or as colours, on a log scale. */
  readonly log?: boolean;
  /** Piles up all the histograms, or those named; the others are then drawn over them as points. */
  readonly stack?: boolean | readonly string[];
  /** Adds a panel of ratios to the histogram named. `true` means the last, or the pile that points are drawn over. */
  readonly ratio?: boolean | string;
  /** The central share that is marked around the median, along a kept dim. Default: 0.9. `false` marks neither. */
  readonly band?: number | boolean;
  /** Gives a panel to each label of these dims or each bin of these variables; `true`, to each histogram. */
  readonly facet?: boolean | string | readonly string[];
  /** `false` hides the flow bins. Otherwise those that hold anything are shown. */
  readonly flow?: boolean;
  /** Shows only these labels of kept dims, such as one step of a fit. */
  readonly sel?: Readonly<Record<string, LabelIndexer>>;
  /** For a fit of raw values: the number of bins to show them in, or the edges. */
  readonly bins?: number | readonly number[];
  /** For a template fit: what to show. Default: `"fit"`, each channel before and after. */
  readonly view?: "fit" | "prefit" | "postfit" | "pulls" | "impacts";
  /** For a template fit: the one channel to show. Default: all. */
  readonly channel?: string;
  /** For the view `"impacts"`: on which parameter (default: the first strength), and of which kind. */
  readonly impacts?: ImpactOptions & { readonly poi?: string };
}

/** Options of `plotOptions`. */
export interface PictureOptions extends FigureOptions {
  /** Of the whole picture, in pixels. Default: 680, and more for several panels. */
  readonly width?: number;
  /** Default: what the panels and their labels need. */
  readonly height?: number;
  /** CSS colours for the series, in order or by label. The others keep those of the palette. */
  readonly colors?: readonly string[] | Readonly<Record<string, string>>;
  /** Default: `"light"`. `"auto"` follows the reader's colour scheme, where the picture is shown by a browser. */
  readonly theme?: "light" | "dark" | "auto";
}

/** Options of `plot`. */
export interface PlotOptions extends PictureOptions {
  /** `"svg"` (default), or `"html"` for a whole page. */
  readonly format?: "svg" | "html";
}

/** Options of `plot` for a PNG file. */
export interface PngOptions extends PictureOptions {
  /** In Node this needs the package `@resvg/resvg-js`, and in a browser a document. */
  readonly format: "png";
  /** The file's pixels for each pixel of `width` and `height`: 3 gives 288 dpi. Default: 1. */
  readonly pixelRatio?: number;
}

/** Options of `textPlot`. */
export interface TextPlotOptions extends FigureOptions {
  /** The longest line, in terminal columns. Default: 80. */
  readonly width?: number;
}
