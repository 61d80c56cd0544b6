import { binnedVariable, DataArray, Dataset, type Scalar } from "../../core.js";
import { checkLimit, entriesOf, isRecord, mustBe, show, unknownName, XhistError } from "../../src/base/index.js";
import { scaleOf } from "../../src/time/index.js";
import { type Trace, traceOf } from "./figure.js";
import { gather, type Placement, placeBins } from "./ruler.js";
import { contentsLabel, labelText, unitsOf } from "./wording.js";

export const MAX_PANELS = 64;
const MAX_CELLS = 2 ** 24;
/** The names of arrays whose values are estimates, not amounts that add up. */
const ESTIMATE = /^efficiency$|(^|_)(mean|median|std|var|variance|min|max|mode)$/;

/** One histogram array to show. */
export interface Series {
  readonly label?: string;
  readonly array: DataArray;
  /** The ends of an interval that the variances do not give. */
  readonly interval?: readonly DataArray[];
  /** What the values are. */
  readonly contents: string;
  /** Whether they are amounts, which start from zero. */
  readonly amounts: boolean;
  /** Whether they are plain counts without variances, and so their own. */
  readonly counts: boolean;
}

function hasErrors({ hist }: DataArray): boolean {
  try {
    hist.variances();
    return true;
  } catch (error) {
    if (error instanceof XhistError) return false;
    throw error;
  }
}

export function seriesOf(array: DataArray, label?: string, interval?: readonly DataArray[]): Series {
  const density = array.hist.isNormalized();
  checkLimit(array.size, MAX_CELLS, "cells in one plot", "rebin, project or select first");
  const amounts = !ESTIMATE.test(array.name ?? "");
  const counts = amounts && !array.variances && !density && hasErrors(array);
  return { label, array, interval, amounts, counts, contents: contentsLabel(array) };
}

function fromDataset(dataset: Dataset, label?: string): Series[] {
  const has = (...names: string[]): boolean => names.every((name) => Object.hasOwn(dataset.dataVars, name));
  if (has("efficiency", "low", "high"))
    return [seriesOf(dataset.get("efficiency"), label, [dataset.get("low"), dataset.get("high")])];
  if (has("count", "mean", "variance")) {
    const mean = seriesOf(dataset.get("mean"), label);
    return [{ ...mean, contents: mean.contents === "mean" ? "Mean" : `Mean of ${mean.contents}` }];
  }
  const entries = Object.entries(dataset.dataVars);
  if (entries.length === 1) return [seriesOf(entries[0][1], label)];
  return entries.map(([name, array]) => ({
    ...seriesOf(array, joinTitles(label, name)),
    contents: contentsLabel(array.rename(undefined)),
  }));
}

/** The histograms in what a user gave. */
export function readSeries(subject: unknown): Series[] {
  const read = (value: unknown, label?: string): Series[] => {
    if (value instanceof Dataset) return fromDataset(value, label);
    if (value instanceof DataArray) return [seriesOf(value, label)];
    if (label !== undefined) throw mustBe(show(label), "a histogram", value);
    throw mustBe("what is plotted", "a histogram, an object of histograms by label, an efficiency or a fit", value);
  };
  const series = isRecord(subject)
    ? entriesOf("the histograms", subject).flatMap(([label, value]) => read(value, label))
    : read(subject);
  if (series.length === 0) throw new XhistError("INVALID_ARGUMENT", "there is nothing to plot; give a histogram");
  return series;
}

export function keptDims({ dims }: DataArray): string[] {
  return dims.filter((dim) => binnedVariable(dim) === undefined);
}

export function changed(series: Series, change: (array: DataArray) => DataArray): Series {
  return { ...series, array: change(series.array), interval: series.interval?.map(change) };
}

/** Checks the option `sel` against some dims, and gives the function that applies it to any array. */
export function selector(
  sel: Readonly<Record<string, Scalar>> = {},
  dims: readonly string[],
): (array: DataArray) => DataArray {
  const entries = entriesOf("sel", sel);
  for (const [dim] of entries) if (!dims.includes(dim)) throw unknownName("kept dim", dim, "what is plotted", dims);
  // As a list, so that the dim stays, and its label becomes the panel's title.
  const lists = entries.map(([dim, label]) => [dim, [label].flat()] as const);
  return (array) => array.sel(Object.fromEntries(lists.filter(([dim]) => array.dims.includes(dim))));
}

/** The positions along a dim that get a panel or a line of their own, each with its name. */
export function partsAlong(array: DataArray, dim: string, flow: boolean): [name: string, position: number][] {
  const variable = binnedVariable(dim);
  const coordinate = Object.hasOwn(array.coords, dim) ? array.coords[dim] : undefined;
  const time = coordinate && scaleOf(coordinate);
  const units = time ? undefined : unitsOf(coordinate?.attrs ?? {});
  const suffix = units === undefined ? "" : ` ${units}`;
  checkLimit(
    array.sizes[dim],
    MAX_PANELS,
    `panels or lines along ${show(dim)}`,
    "choose some with `sel`, or sum over it",
  );
  if (variable !== undefined) {
    const [{ source, name }] = placeBins([[array, dim]], flow).placements;
    return Array.from(source, (position, i) => [`${variable}: ${name(i)}${suffix}`, position]);
  }
  return Array.from({ length: array.sizes[dim] }, (_, i) => {
    const text = coordinate ? labelText(coordinate, i) : String(i);
    return [coordinate?.dtype === "string" || time ? text : `${dim} = ${text}${suffix}`, i];
  });
}

export function joinTitles(...titles: (string | undefined)[]): string | undefined {
  return titles.filter((title) => title !== undefined).join(", ") || undefined;
}

/** The series of one panel. */
export interface Facet {
  readonly title?: string;
  readonly series: readonly Series[];
}

export function checkPanels(count: number): void {
  checkLimit(count, MAX_PANELS, "panels", "choose some with `sel`, or sum over a dim");
}

/** A facet for each combination of labels along these dims. A series without one of the dims is in all its facets. */
export function splitFacets(series: readonly Series[], dims: readonly string[], flow: boolean): Facet[] {
  let facets: Facet[] = [{ series }];
  for (const dim of dims) {
    facets = facets.flatMap(({ title, series: own }) => {
      const parts = own.map(({ array }) => (array.dims.includes(dim) ? partsAlong(array, dim, flow) : undefined));
      const names = new Set(parts.flatMap((each) => each?.map(([name]) => name) ?? []));
      return [...names].map((name) => ({
        title: joinTitles(title, name),
        series: own.flatMap((one, k) => {
          const found = parts[k]?.filter(([other]) => other === name);
          return found?.map(([, at]) => changed(one, (array) => array.isel({ [dim]: at }))) ?? [one];
        }),
      }));
    });
    checkPanels(facets.length);
  }
  return facets;
}

/** The values of a series of one dim, on its cells. A category that it lacks is empty. */
export function traceOn({ array, interval, amounts, counts }: Series, cells: Placement, absent: number): Trace {
  const take = (values: ArrayLike<number>): Float64Array => gather(values, cells, amounts ? absent : Number.NaN);
  const variances = counts ? array.values : array.variances;
  const trace = traceOf(cells, take(array.values), variances && take(variances));
  return interval ? { ...trace, low: take(interval[0].values), high: take(interval[1].values) } : trace;
}
