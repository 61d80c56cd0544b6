import type { DataArray } from "../../core.js";
import { list, show, XhistError } from "../../src/base/index.js";
import { controlOf } from "../model/controls.js";
import type { Heatmap, Layer } from "../model/figure.js";
import { placeLabels } from "../model/labels.js";
import { gather, type Placed, type Placement, placeBins } from "../model/ruler.js";
import type { Facet, Series } from "../model/series.js";
import { formatNumber } from "../model/wording.js";
import type { FigureOptions } from "../options.js";

function grid(values: ArrayLike<number>, width: number, columns: Placement, rows: Placement): Float64Array {
  const cells = new Float64Array(columns.source.length * rows.source.length);
  let at = 0;
  for (const i of columns.source) {
    for (const j of rows.source) cells[at++] = i < 0 || j < 0 ? Number.NaN : Number(values[i * width + j]);
  }
  return cells;
}

/** The median and the ends of the band. Flow bins that are shown count towards them. */
function quantileLines(array: DataArray, cells: Placement, band: number, flow: boolean): Layer[] {
  const line = (q: number, label: string): Layer => {
    const values = gather(array.hist.quantile(q, { flow }).values, cells);
    return { cells, values, label, style: "line", colour: 1, dashed: q !== 0.5 };
  };
  const ends = band > 0 ? [(1 - band) / 2, (1 + band) / 2] : [];
  return [line(0.5, "median"), ...ends.map((q) => line(q, `central ${formatNumber(100 * band, 4)}%`))];
}

/** The cells of a series that has these two dims. */
export function cellsOn(series: Series, dims: readonly string[], across: Placed, up: Placed): Heatmap {
  const { array, amounts, contents, interval = [], kind } = series;
  const [[columns], [rows]] = [across.placements, up.placements];
  const turned = array.transpose(...dims);
  const take = (own: ArrayLike<number>): Float64Array => grid(own, turned.shape[1], columns, rows);
  const [low, high] = interval.map((each) => take(each.transpose(...dims).values));
  const variances = amounts ? undefined : turned.variances && take(turned.variances);
  const cells = { columns, rows, values: take(turned.values), variances, low, high };
  return { kind: "heatmap", label: contents, holds: kind, x: across.ruler, y: up.ruler, amounts, ...cells };
}

/** A heatmap of the one series of each facet: of its two variables or, given a kept dim, of that against its bins. */
export function heatmaps(facets: readonly Facet[], kept: string | undefined, options: FigureOptions): Heatmap[] {
  const { flow = true, band = true } = options;
  const [x, y] = [controlOf("x", options.x), controlOf("y", options.y)];
  return facets.map(({ title, series: [series] }): Heatmap => {
    const { array, amounts } = series;
    if (kept !== undefined && !array.dims.includes(kept))
      throw new XhistError(
        "MISMATCH",
        `${show(title)} has only ${list(array.dims)}, and no ${show(kept)}; give facet: ${show(kept)}, or plot it apart`,
      );
    const dims = kept === undefined ? array.dims : [kept, ...array.dims.filter((dim) => dim !== kept)];
    const across =
      kept === undefined ? placeBins([[array, dims[0]]], flow, x) : placeLabels([[array, kept]], x, "cells");
    const up = placeBins([[array, dims[1]]], flow, y);
    const map = { ...cellsOn(series, dims, across, up), title };
    if (kept === undefined) return map;
    const marked = band !== false && amounts && !up.ruler.names;
    return {
      ...map,
      lines: marked ? quantileLines(array, across.placements[0], band === true ? 0.9 : band, flow) : [],
    };
  });
}
