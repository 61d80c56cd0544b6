/**
 * Pictures of arrays, histograms and fits.
 *
 * @module xhist/plot
 */
import "../accessor/register.js";

import type { PlotOptions as ObservablePlotOptions } from "@observablehq/plot";
import { setPainter } from "../src/array/convert/index.js";
import { wrap } from "../src/array/index.js";
import { oneOf, XhistError } from "../src/base/index.js";
import { hasBins } from "../src/histogram/index.js";
import { layOut } from "./draw/layout.js";
import { renderSvg, webPage } from "./draw/markup.js";
import { renderPng } from "./draw/png.js";
import { describe } from "./figures/describe.js";
import type { PictureOptions, PlotOptions, Plottable, PngOptions } from "./options.js";

export type {
  AxisOptions,
  ColorOptions,
  Domain,
  FigureOptions,
  PictureOptions,
  PlotOptions,
  Plottable,
  PngOptions,
  TextPlotOptions,
} from "./options.js";
export { formatNumbers, textPlot } from "./text/index.js";

const PICTURE_OPTIONS = ["width", "height", "colors", "theme"];

/**
 * Draws a histogram or any other array, several under their labels, a Dataset or a fit. The picture follows the data. It is the text
 * of an SVG file that needs nothing else or, with `format: "html"`, of a whole page.
 *
 * @example
 * const [january, july] = [h.sel({ month: 1 }), h.sel({ month: 7 })];
 * await saveText(await plot({ january, july }, { ratio: true, log: true }), "sst.svg");
 */
export function plot(subject: Plottable, options?: PlotOptions): Promise<string>;
/** With `format: "png"`, the bytes of a PNG file. */
export function plot(subject: Plottable, options: PngOptions): Promise<Uint8Array<ArrayBuffer>>;
export function plot(subject: Plottable, options: PlotOptions | PngOptions): Promise<string | Uint8Array<ArrayBuffer>>;
export async function plot(subject: Plottable, options: PlotOptions | PngOptions = {}): Promise<string | Uint8Array> {
  const figure = describe(subject, options, "plot", [...PICTURE_OPTIONS, "format", "pixelRatio"]);
  const format = oneOf("format", options.format ?? "svg", ["svg", "html", "png"]);
  const { pixelRatio = 1 } = "pixelRatio" in options ? options : {};
  if (format !== "png" && pixelRatio !== 1)
    throw new XhistError("INVALID_ARGUMENT", `pixelRatio is for format "png"; ${format} is sharp at any size`);
  const picture = layOut(figure, options);
  const svg = await renderSvg(picture);
  if (format === "png") return renderPng(svg, [picture.width ?? 0, picture.height ?? 0], pixelRatio);
  return format === "html" ? webPage(svg, picture.ariaLabel ?? "", options.theme) : svg;
}

/**
 * The picture of {@link plot} as options for Observable Plot. Marks that you add are drawn in the first panel.
 *
 * @example
 * const options = plotOptions(h);
 * document.body.append(Plot.plot({ ...options, marks: [options.marks, Plot.ruleX([20])] }));
 */
export function plotOptions(subject: Plottable, options: PictureOptions = {}): ObservablePlotOptions {
  return layOut(describe(subject, options, "plotOptions", PICTURE_OPTIONS), options);
}

setPainter((array) => {
  // Other arrays are looked at for their values and labels, and keep their printout.
  if (!hasBins(array)) return undefined;
  try {
    return renderSvg(plotOptions(wrap(array)));
  } catch (error) {
    // What has no picture still has its printout.
    if (error instanceof XhistError) return undefined;
    throw error;
  }
});
