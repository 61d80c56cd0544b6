/**
 * Pictures of histograms and fits.
 *
 * @module xhist/plot
 */
import "../accessor/register.js";

import type { PlotOptions as ObservablePlotOptions } from "@observablehq/plot";
import { setPainter } from "../src/array/convert/index.js";
import { wrap } from "../src/array/index.js";
import { oneOf, XhistError } from "../src/base/index.js";
import { layOut } from "./draw/layout.js";
import { renderSvg, webPage } from "./draw/markup.js";
import { describe } from "./model/describe.js";
import type { PictureOptions, PlotOptions, Plottable } from "./options.js";

export type { FigureOptions, PictureOptions, PlotOptions, Plottable, TextPlotOptions } from "./options.js";
export { textPlot } from "./text/index.js";

/**
 * Draws a histogram, several under their labels, an efficiency or a fit. The picture follows the data. It is the text
 * of an SVG file that needs nothing else or, with `format: "html"`, of a whole page.
 *
 * @example
 * await writeFile("mass.svg", await plot({ data, simulation }, { ratio: true, log: true }));
 */
export async function plot(subject: Plottable, options: PlotOptions = {}): Promise<string> {
  const figure = describe(subject, options, "plot", ["width", "height", "format"]);
  const format = oneOf("format", options.format ?? "svg", ["svg", "html"]);
  const picture = layOut(figure, options);
  const svg = await renderSvg(picture);
  return format === "html" ? webPage(svg, picture.ariaLabel ?? "") : svg;
}

/**
 * The picture of {@link plot} as options for Observable Plot. Marks that you add are drawn in the first panel.
 *
 * @example
 * const options = plotOptions(h);
 * document.body.append(Plot.plot({ ...options, marks: [options.marks, Plot.ruleX([20])] }));
 */
export function plotOptions(subject: Plottable, options: PictureOptions = {}): ObservablePlotOptions {
  return layOut(describe(subject, options, "plotOptions", ["width", "height"]), options);
}

setPainter((array) => {
  try {
    return renderSvg(plotOptions(wrap(array)));
  } catch (error) {
    // What has no picture still has its printout.
    if (error instanceof XhistError) return undefined;
    throw error;
  }
});
