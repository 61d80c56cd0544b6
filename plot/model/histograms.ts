import { binnedVariable, binsDim } from "../../core.js";
import { list, show, unknownName, XhistError } from "../../src/base/index.js";
import type { FigureOptions } from "../options.js";
import { charts } from "./charts.js";
import type { Figure } from "./figure.js";
import { heatmaps } from "./heatmaps.js";
import {
  changed,
  checkPanels,
  type Facet,
  joinTitles,
  keptDims,
  readSeries,
  type Series,
  selector,
  splitFacets,
} from "./series.js";

/** A kept dim with no more labels than this is drawn as overlaid lines. */
const FEW = 6;

function sizesOf(series: readonly Series[]): Map<string, number> {
  const sizes = new Map<string, number>();
  for (const { array } of series) {
    for (const [dim, size] of Object.entries(array.sizes)) sizes.set(dim, Math.max(size, sizes.get(dim) ?? 0));
  }
  return sizes;
}

function namedFacets({ facet = false }: FigureOptions, dims: readonly string[]): string[] {
  return (typeof facet === "boolean" ? [] : [facet].flat()).map((name) => {
    const dim = [name, binsDim(name)].find((candidate) => dims.includes(candidate));
    if (dim !== undefined) return dim;
    const known = dims.map((each) => binnedVariable(each) ?? each);
    throw unknownName("facet", name, "what is plotted", known);
  });
}

/** The bins dims that are not spread over panels. Each series must have as many, though their names may differ. */
function binsLeft(series: readonly Series[], faceted: readonly string[]): string[] {
  const each = series.map(({ array }) => array.hist.variables.map(binsDim).filter((dim) => !faceted.includes(dim)));
  const odd = each.findIndex((dims) => dims.length !== each[0].length);
  if (odd >= 0) {
    const [a, b] = [0, odd].map((k) => `${show(series[k].label)} has ${list(each[k])}`);
    throw new XhistError("MISMATCH", `histograms in one plot need as many variables, but ${a} and ${b}; project one`);
  }
  if (each[0].length === 0)
    throw new XhistError("INVALID_ARGUMENT", "facet leaves no variable to draw; name a kept dim, or fewer variables");
  return each[0];
}

/** Chooses the picture: what goes on the axes, what is overlaid, and what is spread over panels. */
export function histogramFigure(subject: unknown, options: FigureOptions): Figure {
  const { stack = false, ratio = false, flow = true, band, facet } = options;
  const given = readSeries(subject);
  const kept = [...new Set(given.flatMap(({ array }) => keptDims(array)))];
  const select = selector(options.sel, kept);
  const series = given.map((one) => changed(one, select));
  const sizes = sizesOf(series);
  const size = (dim: string): number => sizes.get(dim) ?? 0;
  const hollow = kept.find((dim) => size(dim) === 0);
  if (hollow !== undefined)
    throw new XhistError("INVALID_ARGUMENT", `there is nothing to plot: ${show(hollow)} has no labels`);

  const named = [...new Set(namedFacets(options, [...sizes.keys()]))];
  const bins = binsLeft(series, named);
  const free = kept.filter((dim) => !named.includes(dim));
  const compared = stack !== false || ratio !== false;
  const longest = free.filter((dim) => size(dim) > 1).toSorted((a, b) => size(b) - size(a))[0];
  const inner = bins.length === 1 && facet !== true ? longest : undefined;
  const trend = inner !== undefined && !compared && (size(inner) > FEW || (band !== undefined && band !== false));
  const overlaid = inner !== undefined && !trend && series.length === 1;
  const spread = [...named, ...free.filter((dim) => dim !== inner || !(trend || overlaid)), ...bins.slice(2)];
  let facets = splitFacets(series, spread, flow);

  if (compared && (bins.length > 1 || facet === true)) {
    const remedy = facet === true ? "leave facet out" : "project the histograms, or give facet a variable";
    throw new XhistError(
      "INVALID_ARGUMENT",
      `stack and ratio compare histograms of one variable in one panel; ${remedy}`,
    );
  }
  if (bins.length > 1 || trend || facet === true) checkPanels(facets.length * series.length);
  if (bins.length > 1 || trend) return { panels: heatmaps(facets, trend ? inner : undefined, options) };
  if (facet === true) {
    facets = facets.flatMap(({ title, series: own }) =>
      own.map((one): Facet => ({ title: joinTitles(one.label, title), series: [{ ...one, label: undefined }] })),
    );
  } else if (overlaid) {
    facets = facets.map(({ title, series: own }) => ({
      title: joinTitles(own[0].label, title),
      series: splitFacets(own, [inner], flow).flatMap((line) =>
        line.series.map((one) => ({ ...one, label: line.title })),
      ),
    }));
  }
  return { panels: charts(facets, options) };
}
