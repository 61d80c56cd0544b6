import { binnedVariable, type DataArray, Dataset } from "../../core.js";
import type { Reader } from "../../io/index.js";
import { readDataset } from "../../io/reader/index.js";
import { list, show, unknownName, warn, XhistError } from "../../src/base/index.js";
import { isProfileDataset } from "../../src/histogram/index.js";
import { onlyHistogram, openHistograms } from "../histograms.js";
import { isNumber, readerOptions, withFile } from "../input.js";
import { selectionIn } from "../selection.js";
import { itemsIn } from "../values.js";
import type { PlotFlags } from "./flags.js";

const INTERVAL = ["confidence_low", "confidence_high"];

/** An efficiency is drawn with its interval, and a profile as its means. */
async function histogramIn(file: string, flags: PlotFlags, names: readonly string[]): Promise<DataArray | Dataset> {
  const held = await openHistograms(file, flags);
  const { efficiency, low, high } = held.dataVars;
  if (names.length > 0) return new Dataset(new Map(names.map((name) => [name, held.get(name)])));
  if (efficiency && low && high) return new Dataset({ efficiency, low, high }, { attrs: held.attrs });
  return isProfileDataset(held) ? held : onlyHistogram(held, file);
}

/** What is drawn if nothing is named: the only variable, what `xhist stats` says of the middle, or numbers against `--x`. */
function usualNames({ variables, name }: Reader, names: readonly string[], against: boolean): readonly string[] {
  if (names.length === 1) return names;
  const middle = ["median", ...INTERVAL].filter((own) => names.includes(own));
  if (middle.length > 0) return middle;
  const lines = names.filter((own) => variables[own].dims.length === 1 && isNumber(variables[own]));
  if (against && lines.length > 0) return lines;
  throw new XhistError("AMBIGUOUS", `${name} holds no histogram, but ${list(names)}; name what to draw with --var`);
}

/** The items of `--var`. A variable's own name is never split at its commas. */
function namesIn({ var: texts = [] }: PlotFlags, all: readonly string[]): string[] {
  return texts.flatMap((text) => (all.includes(text) ? text : itemsIn(text)));
}

function warnOfRepeats(name: string, { values }: DataArray): void {
  const seen = new Set<unknown>();
  const repeats = values.some((value) => value !== null && !Number.isNaN(value) && seen.size === seen.add(value).size);
  const remedy = "pick one series with --dims and --sel, or average them with xhist hist --mean";
  if (repeats) warn("SUSPECT", `${show(name)} repeats, so the line joins rows that may not belong together; ${remedy}`);
}

async function arraysIn(reader: Reader, flags: PlotFlags): Promise<Dataset> {
  const { names: all, variables, coords } = reader;
  const { x, y } = flags;
  // One column against another is a line.
  const isLine = flags.var === undefined && y !== undefined && all.includes(y) && variables[y].dims.length === 1;
  const named = isLine ? [y] : namesIn(flags, all);
  for (const name of named) if (!all.includes(name)) throw unknownName("variable", name, reader.name, all);
  // A column, or a variable such as a 2-D longitude, may serve as a coordinate.
  const along = [x, isLine ? undefined : y].filter((name) => name !== undefined).filter((name) => all.includes(name));
  const bounds = Object.values(coords).map(({ attrs }) => attrs.bounds);
  const others = all.filter((name) => !along.includes(name) && !bounds.includes(name));
  const drawn = named.length > 0 ? named : usualNames(reader, others, x !== undefined);
  const held = await readDataset(reader, [...drawn, ...along], { sel: selectionIn(flags.sel, coords) });
  const places = Object.fromEntries(along.map((name) => [name, held.get(name)]));
  if (x !== undefined && along.includes(x) && held.get(drawn[0]).dims.length === 1) warnOfRepeats(x, places[x]);
  const arrays = drawn
    .filter((name) => !along.includes(name))
    .map((name) => [name, held.get(name).assignCoords(places)] as const);
  return new Dataset(new Map(arrays), { attrs: held.attrs });
}

/** What is drawn of a file: its histogram or, if it has none, its arrays. */
export function subjectIn(file: string, flags: PlotFlags): Promise<DataArray | Dataset> {
  const options = { ...readerOptions(flags), dims: flags.dims && itemsIn(flags.dims) };
  return withFile<DataArray | Dataset>(file, options, undefined, (reader) => {
    const binned = Object.entries(reader.variables).some(([name, { dims }]) => [name, ...dims].some(binnedVariable));
    if (!binned && reader.names.length > 0 && flags.histogram === undefined) return arraysIn(reader, flags);
    return histogramIn(file, flags, namesIn(flags, reader.names));
  });
}
