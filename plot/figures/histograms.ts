import { binsDim } from "../../core.js";
import { list, show, XhistError } from "../../src/base/index.js";
import type { Figure } from "../model/figure.js";
import { keptDims, overlay, type Series, separate, splitFacets } from "../model/series.js";
import type { FigureOptions } from "../options.js";
import { charts } from "./charts.js";
import { heatmaps } from "./heatmaps.js";

/** A kept dim with no more labels than this is drawn as overlaid lines. */
const FEW = 6;

function sizesOf(series: readonly Series[]): Map<string, number> {
  const sizes = new Map<string, number>();
  for (const { array } of series) {
    for (const [dim, size] of Object.entries(array.sizes)) sizes.set(dim, Math.max(size, sizes.get(dim) ?? 0));
  }
  return sizes;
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
export function histogramFigure(series: readonly Series[], named: readonly string[], options: FigureOptions): Figure {
  const { stack = false, ratio = false, flow = true, band, facet } = options;
  if ((options.x?.coord ?? options.y?.coord) !== undefined)
    throw new XhistError(
      "INVALID_ARGUMENT",
      "coord is for arrays without bins; transpose a histogram to turn its picture",
    );
  const kept = [...new Set(series.flatMap(({ array }) => keptDims(array)))];
  const sizes = sizesOf(series);
  const size = (dim: string): number => sizes.get(dim) ?? 0;
  const bins = binsLeft(series, named);
  const free = kept.filter((dim) => !named.includes(dim));
  const compared = stack !== false || ratio !== false;
  const longest = free.filter((dim) => size(dim) > 1).toSorted((a, b) => size(b) - size(a))[0];
  const fan = free.includes("quantile") && size("quantile") > 1;
  const inner = bins.length === 1 && facet !== true ? (fan ? "quantile" : longest) : undefined;
  const trend =
    inner !== undefined && !compared && !fan && (size(inner) > FEW || (band !== undefined && band !== false));
  const overlaid = inner !== undefined && !trend && (fan || series.length === 1);
  const spread = [...named, ...free.filter((dim) => dim !== inner || !(trend || overlaid)), ...bins.slice(2)];
  let facets = splitFacets(series, spread, flow);

  if (compared && (bins.length > 1 || facet === true)) {
    const remedy = facet === true ? "leave facet out" : "project the histograms, or give facet a variable";
    throw new XhistError(
      "INVALID_ARGUMENT",
      `stack and ratio compare histograms of one variable in one panel; ${remedy}`,
    );
  }
  if (bins.length > 1 || trend) return { panels: heatmaps(separate(facets), trend ? inner : undefined, options) };
  if (facet === true) facets = separate(facets);
  else if (overlaid) facets = overlay(facets, inner, flow);
  return { panels: charts(facets, options) };
}
