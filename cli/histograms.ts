import { binnedVariable, DataArray, Dataset } from "../core.js";
import { formatOf, type Reader } from "../io/index.js";
import { list, unknownName, warn, XhistError } from "../src/base/index.js";
import type { PickFlags } from "./flags.js";
import { load, nameOf, readerOptions, statOf, withFile } from "./input.js";
import { selectionIn } from "./selection.js";

const VARIANCE = "_variance";

function isBins(dim: string): boolean {
  return binnedVariable(dim) !== undefined;
}

/** In a tidy table that has lost its metadata, the dims are the columns up to the last `_bins`. */
function lostDims({ names }: Reader): string[] | undefined {
  const last = names.findLastIndex(isBins);
  return last < 0 ? undefined : names.slice(0, last + 1);
}

/** Gives a coordinate from such a table what its labels tell: the flow bins, and where equal bins end. */
function withBins(array: DataArray, dim: string): DataArray {
  const labels = array.coords[dim];
  const values: unknown[] = Array.from(labels.values);
  const [underflow, overflow] = [values[0] === -Infinity, values.at(-1) === Infinity || values.at(-1) === "_flow_bin"];
  return array.assignCoords({
    [dim]: labels.assignAttrs({ underflow: Number(underflow), overflow: Number(overflow) }),
  });
}

function fromTable(table: Dataset, file: string): Dataset {
  const columns = new Map(Object.entries(table.dataVars));
  const arrays = [...columns]
    .filter(([name]) => !(name.endsWith(VARIANCE) && columns.has(name.slice(0, -VARIANCE.length))))
    .map(([name, { values, dims, shape, coords }]) => {
      const variances = columns.get(name + VARIANCE)?.astype("float64").values;
      const array = new DataArray(values, {
        dims,
        shape,
        coords,
        variances: variances && Float64Array.from(variances),
      });
      return [name, dims.filter(isBins).reduce(withBins, array)] as const;
    });
  for (const [dim, { dtype }] of Object.entries(table.coords)) {
    if (!isBins(dim) || dtype === "string" || dtype === "bool" || arrays.length === 0) continue;
    const lacks = `${nameOf(file)} does not say where the last of ${dim} ends`;
    const remedy = "a histogram keeps its edges in .arrow or .nc, and in a pipe with --to arrow";
    try {
      const end = arrays[0][1].hist
        .edges({ variable: binnedVariable(dim), flow: false })
        .isel({ [`${binnedVariable(dim)}_edges`]: -1 })
        .item();
      warn("ASSUMED", `${lacks}, so the bins are taken as equal, up to ${end}; ${remedy}`);
    } catch (cause) {
      throw new XhistError("NOT_A_HISTOGRAM", `${lacks}, and its bins are not equal; ${remedy}`, { cause });
    }
  }
  return new Dataset(Object.fromEntries(arrays));
}

/** The histograms in a file: all, or the one that `--histogram` names, cut down to `--sel`. */
export async function openHistograms(file: string, flags: PickFlags): Promise<Dataset> {
  const options = readerOptions(flags);
  const { histogram } = flags;
  // A ROOT file finds a name in any directory, and beside a tree, only if it is asked for it.
  const wanted = histogram === undefined ? undefined : [histogram];
  const { dims, all, found, groups } = await withFile(file, options, wanted, async (reader) => ({
    groups: reader.groups,
    dims: lostDims(reader),
    all: reader.names,
    found: Object.entries(reader.variables).flatMap(([name, { dims }]) => (dims.some(isBins) ? [name] : [])),
  }));
  if (found.length === 0 && dims === undefined && all.length > 0) {
    const beside = groups.length > 0 ? `, or look into ${list(groups)} with --group` : "";
    const message = `${nameOf(file)} holds no histogram, only ${list(all)}; make one with xhist hist${beside}`;
    throw new XhistError("NOT_A_HISTOGRAM", message);
  }
  const held =
    found.length === 0 && dims !== undefined
      ? fromTable(await load(file, { ...options, dims }), file)
      : await load(file, { ...options, variables: found.length > 0 ? found : undefined });
  const names = Object.keys(held.dataVars);
  if (names.length === 0) throw new XhistError("NOT_A_HISTOGRAM", `${nameOf(file)} holds no histogram`);
  if (histogram !== undefined && !names.includes(histogram)) {
    throw unknownName("histogram", histogram, nameOf(file), names);
  }
  const chosen = histogram === undefined ? held : new Dataset({ [histogram]: held.get(histogram) });
  return chosen.sel(selectionIn(flags.sel, chosen.coords));
}

/** The one histogram that is left of a file; `remedy` is how to name one of several. */
export function onlyHistogram({ dataVars }: Dataset, file: string, remedy: string = "--histogram"): DataArray {
  const names = Object.keys(dataVars);
  if (names.length === 1) return dataVars[names[0]];
  throw new XhistError("AMBIGUOUS", `${nameOf(file)} has several histograms (${list(names)}); name one with ${remedy}`);
}

export async function openHistogram(file: string, flags: PickFlags, remedy?: string): Promise<DataArray> {
  return onlyHistogram(await openHistograms(file, flags), file, remedy);
}

/** Splits `FILE` or `FILE:PART`. A path may hold a colon too, so the part starts after a known extension. */
export function splitPart(text: string): [file: string, part: string | undefined] {
  for (const { index } of statOf(text) ? [] : text.matchAll(/:/g)) {
    const file = text.slice(0, index);
    if (formatOf(file) || statOf(file)?.isFile()) return [file, text.slice(index + 1).trim()];
  }
  return [text, undefined];
}
