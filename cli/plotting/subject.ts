import { binnedVariable, type DataArray, Dataset } from "../../core.js";
import { list, unknownName, XhistError } from "../../src/base/index.js";
import { isProfileDataset } from "../../src/histogram/index.js";
import { onlyHistogram, openHistograms, selectionIn } from "../histograms.js";
import { inspect, load, nameOf, readerOptions } from "../input.js";
import { itemsIn } from "../values.js";
import type { PlotFlags } from "./flags.js";

const INTERVAL = ["confidence_low", "confidence_high"];

/** An efficiency is drawn with its interval, and a profile as its means. */
async function histogramIn(file: string, flags: PlotFlags, names: readonly string[]): Promise<DataArray | Dataset> {
  const held = await openHistograms(file, flags);
  const { efficiency, low, high } = held.dataVars;
  if (names.length > 0) return new Dataset(Object.fromEntries(names.map((name) => [name, held.get(name)])));
  if (efficiency && low && high) return new Dataset({ efficiency, low, high }, { attrs: held.attrs });
  return isProfileDataset(held) ? held : onlyHistogram(held, file);
}

/** The variables that are drawn if none is named: the only one, or what `xhist stats` says of the middle. */
function usualNames(names: readonly string[], file: string): readonly string[] {
  if (names.length === 1) return names;
  const middle = ["median", ...INTERVAL].filter((name) => names.includes(name));
  if (middle.length > 0) return middle;
  throw new XhistError(
    "AMBIGUOUS",
    `${nameOf(file)} holds no histogram, but ${list(names)}; name what to draw with --var`,
  );
}

/** What is drawn of a file: its histogram or, if it has none, its arrays. */
export async function subjectIn(file: string, flags: PlotFlags): Promise<DataArray | Dataset> {
  const options = readerOptions(flags);
  const { variables, coords } = await inspect(file, options, ({ variables, coords }) => ({ variables, coords }));
  const all = Object.keys(variables);
  const named = itemsIn(flags.var ?? []);
  const binned = Object.entries(variables).some(([name, { dims }]) => [name, ...dims].some(binnedVariable));
  if (binned || all.length === 0 || flags.histogram !== undefined) return histogramIn(file, flags, named);
  for (const name of named) if (!all.includes(name)) throw unknownName("variable", name, nameOf(file), all);
  // A column, or a variable such as a 2-D longitude, may serve as a coordinate.
  const along = [flags.x, flags.y].filter((name) => name !== undefined).filter((name) => all.includes(name));
  const bounds = Object.values(coords).map(({ attrs }) => attrs.bounds);
  const drawn =
    named.length > 0
      ? named
      : usualNames(
          all.filter((name) => !along.includes(name) && !bounds.includes(name)),
          file,
        );
  const sel = selectionIn(flags.sel, coords);
  const held = await load(file, { ...options, variables: [...new Set([...drawn, ...along])], sel });
  const places = Object.fromEntries(along.map((name) => [name, held.get(name)]));
  const arrays = drawn
    .filter((name) => !along.includes(name))
    .map((name) => [name, held.get(name).assignCoords(places)]);
  return new Dataset(Object.fromEntries(arrays), { attrs: held.attrs });
}
