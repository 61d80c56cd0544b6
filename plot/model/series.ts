import { type AnyArray, binnedVariable, type DataArray, type LabelIndexer } from "../../core.js";
import { unwrap } from "../../src/array/index.js";
import { checkLimit, entriesOf, isDate, show, unknownName, XhistError } from "../../src/base/index.js";
import { contentOf } from "../../src/histogram/index.js";
import { scaleOf } from "../../src/time/index.js";
import { type Trace, traceOf, type ValueKind } from "./figure.js";
import { coordinateOf } from "./labels.js";
import { gather, type Placement, placeBins } from "./ruler.js";
import { caption, contentsLabel, labelTitle, unitsOf } from "./wording.js";

export const MAX_PANELS = 64;
/** The names of arrays whose values are estimates, not amounts that add up. */
const ESTIMATE = /^efficiency$|(^|_)(mean|median|std|var|variance|min|max|mode)$/;

/** One array to show, as numbers. */
export interface Series {
  readonly label?: string;
  readonly array: DataArray;
  /** The ends of an interval that the variances do not give. */
  readonly interval?: readonly DataArray[];
  /** Whether there is nothing but the interval. */
  readonly band?: boolean;
  readonly kind: ValueKind;
  readonly units: string | undefined;
  /** Series with the same number here share a scale of values. */
  readonly scale?: number;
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

export function hasBins({ dims }: AnyArray): boolean {
  return dims.some((dim) => binnedVariable(dim) !== undefined);
}

export function seriesOf(array: DataArray, kind: ValueKind = {}): Series {
  const { name, attrs, variances } = array;
  const units = unitsOf(attrs);
  if (!hasBins(array))
    return { array, kind, units, amounts: false, counts: false, contents: caption(name ?? "Value", attrs) };
  const summed = ["ratio", "cumulative", undefined].includes(contentOf(unwrap(array).variable)?.kind);
  const amounts = summed && !ESTIMATE.test(name ?? "") && !kind.time && !kind.names;
  const counts = amounts && !variances && !array.hist.isNormalized() && hasErrors(array);
  return { array, kind, units, amounts, counts, contents: contentsLabel(array) };
}

export function keptDims({ dims }: DataArray): string[] {
  return dims.filter((dim) => binnedVariable(dim) === undefined);
}

export function changed(series: Series, change: (array: DataArray) => DataArray): Series {
  return { ...series, array: change(series.array), interval: series.interval?.map(change) };
}

/** Checks the option `sel` against some dims, and gives the function that applies it to any array. */
export function selector(
  sel: Readonly<Record<string, LabelIndexer>> = {},
  dims: readonly string[],
): (array: DataArray) => DataArray {
  const entries = entriesOf("sel", sel);
  for (const [dim] of entries) if (!dims.includes(dim)) throw unknownName("kept dim", dim, "what is plotted", dims);
  // As a list, so that the dim stays, and its label becomes the panel's title.
  const lists = entries.map(
    ([dim, label]) => [dim, typeof label === "object" && !isDate(label) ? label : [label]] as const,
  );
  return (array) => array.sel(Object.fromEntries(lists.filter(([dim]) => array.dims.includes(dim))));
}

/** The positions along a dim that get a panel or a line of their own, each with its name. */
export function partsAlong(array: DataArray, dim: string, flow: boolean): [name: string, position: number][] {
  const variable = binnedVariable(dim);
  const coordinate = coordinateOf(array, dim);
  checkLimit(
    array.sizes[dim],
    MAX_PANELS,
    `panels or lines along ${show(dim)}`,
    "choose some with `sel`, or sum over it",
  );
  if (variable !== undefined) {
    const units = coordinate && !scaleOf(coordinate) ? unitsOf(coordinate.attrs) : undefined;
    const suffix = units === undefined ? "" : ` ${units}`;
    const [{ source, name }] = placeBins([[array, dim]], flow).placements;
    return Array.from(source, (position, i) => [`${variable}: ${name(i)}${suffix}`, position]);
  }
  const title = labelTitle(dim, coordinate, false);
  return Array.from({ length: array.sizes[dim] }, (_, i) => [title(i), i]);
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

/** A facet for each series. */
export function separate(facets: readonly Facet[]): Facet[] {
  const each = facets.flatMap(({ title, series }) =>
    series.map((one): Facet => ({ title: joinTitles(one.label, title), series: [{ ...one, label: undefined }] })),
  );
  checkPanels(each.length);
  return each;
}

/** The same facets, with a series for each label of a dim. */
export function overlay(facets: readonly Facet[], dim: string, flow: boolean = true): Facet[] {
  return facets.map(({ title, series }) => {
    const alone = series.length === 1;
    const lines = series.flatMap((one) =>
      one.array.dims.includes(dim)
        ? splitFacets([one], [dim], flow).flatMap((line) =>
            line.series.map((own) => ({ ...own, label: joinTitles(alone ? undefined : one.label, line.title) })),
          )
        : [one],
    );
    return { title: joinTitles(alone ? series[0].label : undefined, title), series: lines };
  });
}

/** The values of a series of one dim, on its cells. A category that it lacks is empty. */
export function traceOn({ array, interval, amounts, counts }: Series, cells: Placement, absent: number): Trace {
  const take = (values: ArrayLike<number>): Float64Array => gather(values, cells, amounts ? absent : Number.NaN);
  const variances = counts ? array.values : array.variances;
  const trace = traceOf(cells, take(array.values), variances && take(variances));
  return interval ? { ...trace, low: take(interval[0].values), high: take(interval[1].values) } : trace;
}
