import type { DataArray, Dataset, Scalar } from "../core.js";
import type { ImpactOptions, ShapeFit, TemplateFit } from "../fit/index.js";

/** A histogram; the Dataset of `efficiency` or `profile`; several of those under their labels; or a fit's result. */
export type Plottable = DataArray | Dataset | Readonly<Record<string, DataArray | Dataset>> | ShapeFit | TemplateFit;

/** What to show, in a picture or as text. */
export interface FigureOptions {
  readonly title?: string;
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
  /** Shows only one label of each of these kept dims, such as one step of a fit. */
  readonly sel?: Readonly<Record<string, Scalar>>;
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
}

/** Options of `plot`. */
export interface PlotOptions extends PictureOptions {
  /** `"svg"` (default), or `"html"` for a whole page. */
  readonly format?: "svg" | "html";
}

/** Options of `textPlot`. */
export interface TextPlotOptions extends FigureOptions {
  /** The longest line, in terminal columns. Default: 80. */
  readonly width?: number;
}
