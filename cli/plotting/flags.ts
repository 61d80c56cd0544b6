import { type Command, Option } from "commander";
import type { AxisOptions, PictureOptions } from "../../plot/index.js";
import { choice, type OutputFlags, once, type PickFlags, repeated } from "../flags.js";

type AxisFlags = { readonly [Flag in `${"x" | "y"}${"Domain" | "Label"}`]?: string } & {
  readonly [Flag in `${"x" | "y"}Scale`]?: AxisOptions["scale"];
};

/** How a picture looks. */
export interface PictureFlags extends AxisFlags {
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

export interface PlotFlags extends PickFlags, OutputFlags, PictureFlags {
  readonly var?: readonly string[];
  readonly dims?: readonly string[];
  readonly label?: readonly string[];
  readonly x?: string;
  readonly y?: string;
}

function pictureOptions(): Option[] {
  return [
    once("--title <text>", "a title above the picture"),
    new Option("--log", "a logarithmic scale for the contents"),
    new Option("--stack", "pile the histograms up"),
    new Option("--ratio", "add a panel of ratios to the last"),
    new Option("--no-errors", "leave out the error bars"),
    once("--band <c>", "the share that the band around the median holds"),
    repeated("--facet <dim>", "a panel for each label of this dim, or bin of this variable"),
    ...["x", "y"].flatMap((axis) => [
      once(`--${axis}-domain <from,to>`, `the ends of ${axis}; one may be left out`),
      once(`--${axis}-label <text>`, "its title"),
      choice(`--${axis}-scale <kind>`, "its scale", ["linear", "log"]),
    ]),
    once("--color-scheme <name>", "the colours of a map, such as magma or RdBu"),
    once("--color-domain <from,to>", "the values at their ends"),
    once("--color-label <text>", "the title of their bar"),
    repeated("--colors <a,b>", "the colours of the series"),
    choice("--theme <name>", "default: light", ["light", "dark", "auto"]),
    once("--width <n>", "in pixels, or in a terminal in columns"),
    once("--height <n>", "in pixels"),
    once("--pixel-ratio <n>", "a PNG's pixels for each of those"),
  ];
}

/** One of those flags that was given, if any was. */
export function pictureFlagIn(flags: PictureFlags): string | undefined {
  const values = new Map(Object.entries(flags));
  return pictureOptions().find((option) => values.get(option.attributeName()) !== (option.negate || undefined))?.long;
}

export function withPicture(command: Command): Command {
  for (const option of pictureOptions()) command.addOption(option.helpGroup("The picture:"));
  return command;
}

export function withPlotting(command: Command): Command {
  return command
    .addOption(repeated("--var <name>", "what to draw of a file that holds arrays"))
    .addOption(once("--x <name>", "the dim, coordinate or column along x"))
    .addOption(once("--y <name>", "the same along y"))
    .addOption(repeated("--dims <a,b>", "the columns of a table that become dims"))
    .addOption(repeated("--label <text>", "each one's name in the legend (default: its file's)"));
}
