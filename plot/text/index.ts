import "../../accessor/register.js";

import { isList } from "../../src/array/convert/index.js";
import { checkLimit, mustBe, wholeNumber } from "../../src/base/index.js";
import { describe } from "../figures/describe.js";
import { controlOf } from "../model/controls.js";
import { columnsOf, fold, shorten, unbroken } from "../model/lettering.js";
import { formatterOf } from "../model/wording.js";
import type { Plottable, TextPlotOptions } from "../options.js";
import { chartLines, rankingLines } from "./bars.js";
import { heatmapLines } from "./shades.js";

export type { Plottable, TextPlotOptions } from "../options.js";

const MAX_COLUMNS = 10_000;

/**
 * Numbers as xhist prints them, for a table of your own: with six digits, and more where two would look alike.
 *
 * @example
 * formatNumbers([1 / 3, 1000000.25, 1000000.5]); // → ["0.333333", "1000000.25", "1000000.5"]
 */
export function formatNumbers(values: ArrayLike<number>): string[] {
  const numbers = isList(values) ? Array.from(values) : undefined;
  if (!numbers?.every((value) => typeof value === "number")) throw mustBe("the values", "an array of numbers", values);
  return numbers.map(formatterOf(numbers, 6));
}

/**
 * What `plot` shows, as text for a terminal: bars for one variable, shades for two. It has no escape codes and no
 * final newline. Imported from `xhist/plot/text`, it loads no graphics library.
 *
 * @example
 * console.log(textPlot(h, { width: process.stdout.columns }));
 */
export function textPlot(subject: Plottable, options: TextPlotOptions = {}): string {
  const { title, notes = [], panels, log = false } = describe(subject, options, "textPlot", ["width"]);
  const width = wholeNumber("width", options.width ?? 80, 20);
  checkLimit(width, MAX_COLUMNS, "columns of text", "give a smaller width");
  const heading = [...(title ? title.split(/\r?\n/) : []), ...fold(notes, "; ", width, 20, columnsOf)];
  const blocks = panels.map((panel) => {
    const own = panel.title === undefined ? [] : [panel.title];
    if (panel.kind === "heatmap")
      return [...own, ...heatmapLines(panel, width, log, controlOf("color", options.color))];
    return [
      ...own,
      ...(panel.kind === "chart"
        ? chartLines(panel, width, log, controlOf("y", options.y))
        : rankingLines(panel, width)),
    ];
  });
  return [heading, ...blocks]
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.map((line) => shorten(unbroken(line).trimEnd(), width, columnsOf)).join("\n"))
    .join("\n\n");
}
