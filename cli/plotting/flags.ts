import { type Command, Option } from "commander";
import type { AxisOptions, PictureOptions } from "../../plot/index.js";
import { choice, type OutputFlags, once, type PickFlags, repeated } from "../flags.js";

type AxisFlags = { readonly [Flag in `${"x" | "y"}${"" | "Domain" | "Label"}`]?: string } & {
  readonly [Flag in `${"x" | "y"}Scale`]?: AxisOptions["scale"];
};

export interface PlotFlags extends PickFlags, OutputFlags, AxisFlags {
  readonly var?: readonly string[];
  readonly label?: readonly string[];
  readonly title?: string;
  readonly log?: boolean;
  readonly stack?: boolean;
  readonly ratio?: boolean;
  readonly errors: boolean;
  readonly band?: string;
  readonly facet?: readonly string[];
  readonly colorScheme?: string;
  readonly colorDomain?: string;
  readonly colorLabel?: string;
  readonly colors?: readonly string[];
  readonly theme?: PictureOptions["theme"];
  readonly width?: string;
  readonly height?: string;
  readonly pixelRatio?: string;
}

export function withPlotting(command: Command): Command {
  command
    .addOption(repeated("--var <name>", "what to draw of a file that holds arrays"))
    .addOption(repeated("--label <text>", "each one's name in the legend (default: its file's)"))
    .addOption(once("--title <text>", "a title above the picture"))
    .option("--log", "a logarithmic scale for the contents")
    .option("--stack", "pile the histograms up")
    .option("--ratio", "add a panel of ratios to the last")
    .addOption(new Option("--no-errors", "leave out the error bars"))
    .addOption(once("--band <c>", "the share that the band around the median holds"))
    .addOption(repeated("--facet <dim>", "a panel for each label of this dim, or bin of this variable"));
  for (const axis of ["x", "y"]) {
    command
      .addOption(once(`--${axis} <name>`, `the dim, coordinate or column along ${axis}`))
      .addOption(once(`--${axis}-domain <from,to>`, "its ends; one may be left out"))
      .addOption(once(`--${axis}-label <text>`, "its title"))
      .addOption(choice(`--${axis}-scale <kind>`, "its scale", ["linear", "log"]));
  }
  return command
    .addOption(once("--color-scheme <name>", "the colours of a map, such as magma or RdBu"))
    .addOption(once("--color-domain <from,to>", "the values at their ends"))
    .addOption(once("--color-label <text>", "the title of their bar"))
    .addOption(repeated("--colors <a,b>", "the colours of the series"))
    .addOption(choice("--theme <name>", "default: light", ["light", "dark", "auto"]))
    .addOption(once("--width <n>", "in pixels, or in a terminal in columns"))
    .addOption(once("--height <n>", "in pixels"))
    .addOption(once("--pixel-ratio <n>", "a PNG's pixels for each of those"));
}
