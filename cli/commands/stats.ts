import { binsDim, type DataArray, Dataset } from "../../core.js";
import { list, probability, unknownName, XhistError } from "../../src/base/index.js";
import { destinationOf } from "../destination.js";
import type { OutputFlags, PickFlags } from "../flags.js";
import { openHistogram } from "../histograms.js";
import { nameOf } from "../input.js";
import { deliver } from "../output.js";
import { itemsIn, numberIn } from "../values.js";

export interface StatsFlags extends PickFlags, OutputFlags {
  readonly quantile?: readonly string[];
  readonly interval?: string;
  readonly var?: string;
  readonly flow?: boolean;
}

type Statistic = readonly [name: string, values: DataArray];

function shareIn(flag: string, text: string): number {
  return probability(flag, numberIn(flag, text));
}

/** A density no longer knows how many entries it had. */
function countOf({ hist }: DataArray, variables: readonly string[], flow: boolean): Statistic[] {
  if (hist.isNormalized(variables)) return [];
  return [["count", hist.integral({ variables, flow }).map((count) => count)]];
}

function statisticsOf({ hist }: DataArray, variable: string, flags: StatsFlags): Statistic[] {
  const options = { variable, flow: flags.flow ?? false };
  const quantiles = itemsIn(flags.quantile ?? []).map((text) => shareIn("each --quantile", text));
  const interval =
    flags.interval === undefined ? undefined : hist.interval(shareIn("--interval", flags.interval), options);
  return [
    ["mean", hist.mean(variable)],
    ["std", hist.std(variable)],
    ["median", hist.median(options)],
    ...quantiles.map((q): Statistic => [`quantile_${q}`, hist.quantile(q, options).dropCoords("quantile")]),
    ...Object.entries(interval?.dataVars ?? {}),
  ];
}

function summarise(h: DataArray, file: string, flags: StatsFlags): Statistic[] {
  const { variables } = h.hist;
  const flow = flags.flow ?? false;
  if (flags.var !== undefined && !variables.includes(flags.var)) {
    throw unknownName("variable", flags.var, nameOf(file), variables);
  }
  const asked = flags.var === undefined ? variables : [flags.var];
  // Categories have no mean, so beside a number they are labels like those of a kept dim.
  const isNumeric = (variable: string): boolean => h.coords[binsDim(variable)]?.dtype !== "string";
  const numeric = asked.filter(isNumeric);
  if (numeric.length === 0) {
    if (flags.quantile !== undefined || flags.interval !== undefined) {
      throw new XhistError("INVALID_ARGUMENT", `quantiles need numbers, but ${list(asked)} has categories`);
    }
    const modes = asked.map((variable): Statistic => {
      const own = h.hist.project(
        variables.filter((other) => other === variable || !asked.includes(other)),
        { flow },
      );
      return [asked.length > 1 ? `${variable}_mode` : "mode", own.hist.mode(variable)];
    });
    return [...countOf(h, asked, flow), ...modes];
  }
  if (numeric.length === 1) return [...countOf(h, numeric, flow), ...statisticsOf(h, numeric[0], flags)];
  const each = numeric.flatMap((variable) => {
    const own = h.hist.project(
      variables.filter((other) => other === variable || !isNumeric(other)),
      { flow },
    );
    return statisticsOf(own, variable, flags).map(([name, values]): Statistic => [`${variable}_${name}`, values]);
  });
  return [...countOf(h, numeric, flow), ...each];
}

export async function stats(file: string, flags: StatsFlags): Promise<void> {
  const destination = await destinationOf(flags, [file]);
  const statistics = summarise(await openHistogram(file, flags), file, flags);
  await deliver({ data: new Dataset(Object.fromEntries(statistics)) }, destination);
}
