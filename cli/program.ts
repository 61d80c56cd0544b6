import { readFileSync } from "node:fs";
import { Command } from "commander";
import type { ConvertFlags } from "./commands/convert.js";
import type { EfficiencyFlags } from "./commands/efficiency.js";
import type { HistFlags } from "./commands/hist.js";
import type { LookupFlags } from "./commands/lookup.js";
import type { MergeFlags } from "./commands/merge.js";
import type { StatsFlags } from "./commands/stats.js";
import type { WorkerFlags } from "./commands/worker.js";
import type { FitFlags } from "./fitting/request.js";
import {
  choice,
  type OutputFlags,
  once,
  type PickFlags,
  type ReadFlags,
  repeated,
  withFilling,
  withOutput,
  withPicking,
  withReading,
  withSamples,
  withSelection,
} from "./flags.js";
import { type PlotFlags, withPicture, withPlotting } from "./plotting/flags.js";

// Each command's code is imported when it runs, so that help and wrong arguments are answered at once. None of it
// imports the main entry, which would load Apache Arrow for every file.

function examples(command: Command, ...lines: string[]): Command {
  return command.addHelpText("after", `\nExamples:\n${lines.map((line) => `  xhist ${line}`).join("\n")}`);
}

function info(command: Command): void {
  command.description("describe a file: its dims, variables and attributes").argument("<file>", "a path, a URL or -");
  examples(withReading(command), "info coads.nc").action(async (file: string, flags: ReadFlags) =>
    (await import("./commands/info.js")).info(file, flags),
  );
}

function hist(command: Command): void {
  command.description("fill a histogram from files of any size").argument("<file...>", "paths, patterns, URLs or -");
  withFilling(command)
    .option("--density", "give a probability density rather than counts")
    .addOption(once("--mean <expr>", "give the count, mean and spread of this in each bin").conflicts("density"));
  examples(
    withReading(withPicture(withOutput(command))),
    "hist sales.csv --var price",
    'hist sales.xlsx --var date --bins month --weights price \\\n    --title "Sales" -o sales.png',
    'hist coads.nc --var sst --bins 72 --range -3,33 --dims lat,lon \\\n    --weights "cos(lat * pi / 180)" -o sst.arrow',
    'hist "thetao_*.nc" volcello.nc --var thetao --weights volcello \\\n    --by time.season --sel time=1990..1999 -o seasons.nc',
    'hist "winds/*.nc" --var "speed=sqrt(u**2 + v**2)" -o speed.svg',
  ).action(async (files: string[], flags: HistFlags) => (await import("./commands/hist.js")).hist(files, flags));
}

function stats(command: Command): void {
  command
    .description("count, mean, std and median of each histogram")
    .argument("<hist>", "a saved histogram, or -")
    .addOption(repeated("--quantile <q,q>", "these quantiles too, from 0 to 1"))
    .addOption(once("--interval <c>", "the central interval that holds this share too"))
    .addOption(once("--var <name>", "of this variable, in each bin of the others"))
    .option("--flow", "let the flow bins count, except in mean and std");
  examples(withReading(withOutput(withPicking(command))), "stats sst.arrow --quantile 0.25,0.75 --interval 0.9").action(
    async (file: string, flags: StatsFlags) => (await import("./commands/stats.js")).stats(file, flags),
  );
}

function compare(command: Command): void {
  command
    .description("how two histograms differ: distances, and a chi-squared test")
    .argument("<a>", "a saved histogram, or -")
    .argument("<b>", "another with the same bins");
  examples(withReading(withOutput(withPicking(command))), "compare model.nc observed.nc -o distances.nc").action(
    async (a: string, b: string, flags: PickFlags & OutputFlags) =>
      (await import("./commands/compare.js")).compare(a, b, flags),
  );
}

function plot(command: Command): void {
  command
    .description("draw histograms or arrays as SVG, PNG or HTML, or in the terminal")
    .argument("<file...>", "saved histograms or arrays, or -");
  examples(
    withReading(withPicture(withOutput(withPicking(withPlotting(command))))),
    "plot sst.arrow -o sst.svg",
    "plot coads.nc --var sst --sel month=7 --color-scheme magma -o july.png",
    "plot data.arrow model.arrow --ratio --log -o compared.html",
  ).action(async (files: string[], flags: PlotFlags) => (await import("./commands/plot.js")).plot(files, flags));
}

function convert(command: Command): void {
  command
    .description("write a file, or a part of it, in another format")
    .argument("<in>", "a path, a URL or -")
    .argument("[out]", "the new file; its extension names the format")
    .addOption(repeated("--var <name>", "take only this variable"))
    .addOption(repeated("--dims <a,b>", "the columns of a table that become dims"))
    .addOption(choice("--layout <layout>", "Arrow: a row for each cell, or blocks", ["table", "tensor"]));
  examples(
    withReading(withOutput(withSelection(command))),
    "convert sales.csv sales.parquet",
    "convert coads.nc tropics.zarr --var sst --sel lat=-23..23",
  ).action(async (from: string, to: string | undefined, flags: ConvertFlags) =>
    (await import("./commands/convert.js")).convert(from, to, flags),
  );
}

function merge(command: Command): void {
  command.description("add histograms up, or pool efficiency maps").argument("<hist...>", "paths, patterns or -");
  examples(withReading(withOutput(withPicking(command))), "merge january.arrow february.arrow -o winter.arrow").action(
    async (files: string[], flags: MergeFlags) => (await import("./commands/merge.js")).merge(files, flags),
  );
}

function efficiency(command: Command): void {
  command
    .description("map the share of the samples that pass each cut")
    .argument("<file...>", "paths, patterns, URLs or -")
    .requiredOption("--cut <expr...>", "the conditions to pass, all filled in one pass; repeats");
  withFilling(command)
    .addOption(choice("--method <name>", "for the interval", ["clopper-pearson", "wilson", "normal"]))
    .addOption(once("--confidence <c>", "what the interval covers (default: 0.6827)"));
  examples(
    withReading(withOutput(command)),
    'efficiency kaons.parquet --var P --var ETA --binning binning.json \\\n    --particle K --cut "DLLK > 0" "DLLK > 4" --weights sWeight -o K.arrow',
  ).action(async (files: string[], flags: EfficiencyFlags) =>
    (await import("./commands/efficiency.js")).efficiency(files, flags),
  );
}

function lookup(command: Command): void {
  command
    .description("give each event its tracks' efficiencies and their product")
    .argument("<table>", "the events, with a column TRACK_VARIABLE for each track and variable")
    .addOption(repeated("--track <track=map[:cut]>", "a track, and its map and cut").makeOptionMandatory())
    .addOption(repeated("--var <variable=expr>", "the table's name for a variable; {} is the track"))
    .addOption(once("--name <name>", "for the new columns (default: efficiency)"));
  examples(
    withReading(withOutput(command)),
    'lookup events.parquet --track "Kaon=K.arrow:DLLK > 4" \\\n    --track "Pion=Pi.arrow:DLLK < 0" --var P=mom -o weighted.parquet',
  ).action(async (table: string, flags: LookupFlags) => (await import("./commands/lookup.js")).lookup(table, flags));
}

function fit(command: Command): void {
  command
    .description("fit shapes to histograms or raw values, or fit templates")
    .argument("<file...>", "with --pdf, histograms or raw values; without, a model, workspace or datacard")
    .addOption(repeated("--param <name=start[,min,max]>", "a parameter's start and limits"))
    .addOption(repeated("--fix <name=value>", "hold a parameter"))
    .addOption(repeated("--constrain <name=mean,sigma>", "a Gaussian constraint"))
    .option("--profile", "add errors from the profiled likelihood")
    .addOption(once("--plot <file>", "draw the fit there, as .svg, .png or .html"))
    .option("--log", "draw it on a logarithmic scale");
  withOutput(withPicking(command))
    .optionsGroup("Shapes:")
    .addOption(repeated("--pdf <formula>", "the model, one for each file"))
    .addOption(once("--range <lo,hi>", "fit only there"))
    .addOption(repeated("--exclude <lo,hi>", "leave a window out of the fit"))
    .addOption(once("--var <[name=]expr>", "fit these raw values, unbinned"));
  withSamples(command)
    .optionsGroup("Templates:")
    .option("--asimov", "fit the expectation instead of the data")
    .addOption(once("--toy <seed>", "fit a random draw from it").conflicts("asimov"))
    .addOption(choice("--likelihood <kind>", "default: poisson", ["poisson", "chi2"]))
    .addOption(choice("--view <view>", "what --plot shows", ["fit", "prefit", "postfit", "pulls", "impacts"]))
    .option("--impacts", "add what each systematic does to a strength")
    .option("--limit", "add the 95% CLs upper limit on a strength")
    .option("--discovery", "add the p-value of no signal")
    .addOption(once("--poi <name>", "that strength, if there are several"))
    .optionsGroup("Workspaces and datacards:")
    .addOption(once("--measurement <name>", "of a pyhf workspace (default: the first)"))
    .addOption(once("--mass <value>", "what stands for $MASS in a Combine datacard"))
    .addOption(choice("--signals <strengths>", "of a datacard (default: common)", ["common", "each"]))
    .addOption(repeated("--masked <channels>", "keep these out of the likelihood"));
  examples(
    withReading(command),
    "fit sst.arrow --pdf gauss",
    'fit mass.arrow --param mu=3.1 -o result.nc --plot fit.svg \\\n    --pdf "signal * gauss(mu, sigma) + background * exponential(slope)"',
    "fit workspace.json --impacts --limit",
    "fit datacard.txt --mass 125 --discovery",
  ).action(async (files: string[], flags: FitFlags) => (await import("./commands/fit.js")).fit(files, flags));
}

function worker(command: Command): void {
  command
    .description("work for jobs started with --redis, until Ctrl-C")
    .addOption(once("--redis <url>", "the Redis server that holds the jobs").makeOptionMandatory())
    .addOption(once("--root <dir|url>", "read files only under this folder or URL").makeOptionMandatory())
    .addOption(once("--threads <n>", "fill this many pieces at once (default: one for each core)"));
  examples(command, "worker --redis redis://localhost:6379 --root /data").action(async (flags: WorkerFlags) =>
    (await import("./commands/worker.js")).worker(flags),
  );
}

/** The command's grammar. It throws where Commander would print an error or exit. */
export function program(): Command {
  const { version } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));
  const xhist = new Command("xhist")
    .description("Histograms of tables and labelled arrays: fill, summarise, draw and fit them.")
    .version(version)
    .exitOverride()
    .configureOutput({ outputError: () => {} });
  const commands = { info, hist, stats, compare, plot, convert, merge, efficiency, lookup, fit, worker };
  for (const [name, define] of Object.entries(commands)) define(xhist.command(name));
  return examples(xhist, "info sales.csv", "hist sales.csv --var price", "hist --help");
}
