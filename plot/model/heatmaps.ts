import type { DataArray } from "../../core.js";
import { list, show, XhistError } from "../../src/base/index.js";
import type { FigureOptions } from "../options.js";
import type { Heatmap, Layer } from "./figure.js";
import { gather, type Placement, placeBins, placeLabels } from "./ruler.js";
import { type Facet, joinTitles, type Series } from "./series.js";
import { formatNumber } from "./wording.js";

function grid(array: DataArray, dims: readonly string[], columns: Placement, rows: Placement): Float64Array {
  const { values, shape } = array.transpose(...dims);
  const cells = new Float64Array(columns.source.length * rows.source.length);
  let at = 0;
  for (const i of columns.source) {
    for (const j of rows.source) cells[at++] = i < 0 || j < 0 ? Number.NaN : Number(values[i * shape[1] + j]);
  }
  return cells;
}

/** The median and the ends of the band. Flow bins that are shown count towards them. */
function quantileLines(array: DataArray, cells: Placement, band: number, flow: boolean): Layer[] {
  const line = (q: number, label: string): Layer => {
    const values = gather(array.hist.quantile(q, { flow }).values, cells);
    return { cells, values, label, style: "curve", colour: 1, dashed: q !== 0.5 };
  };
  const ends = band > 0 ? [(1 - band) / 2, (1 + band) / 2] : [];
  return [line(0.5, "median"), ...ends.map((q) => line(q, `central ${formatNumber(100 * band, 4)}%`))];
}

/** A heatmap of each series of each facet: of its two variables or, given a kept dim, of that against its bins. */
export function heatmaps(facets: readonly Facet[], kept: string | undefined, options: FigureOptions): Heatmap[] {
  const { flow = true, band = true } = options;
  const all = facets.flatMap(({ title, series }) =>
    series.map((one) => ({ ...one, title: joinTitles(one.label, title) })),
  );
  const dimsOf = ({ array, label }: Series): readonly string[] => {
    if (kept === undefined) return array.dims;
    if (array.dims.includes(kept)) return [kept, ...array.dims.filter((dim) => dim !== kept)];
    throw new XhistError(
      "MISMATCH",
      `${show(label)} has only ${list(array.dims)}, and no ${show(kept)}; give facet: ${show(kept)}, or plot it apart`,
    );
  };
  return all.map((series): Heatmap => {
    const { array, title, amounts, contents, interval } = series;
    const dims = dimsOf(series);
    const across = kept === undefined ? placeBins([[array, dims[0]]], flow) : placeLabels([array, kept]);
    const up = placeBins([[array, dims[1]]], flow);
    const [[columns], [rows]] = [across.placements, up.placements];
    const [values, low, high] = [array, ...(interval ?? [])].map((each) => grid(each, dims, columns, rows));
    const marked = band !== false && amounts && !up.ruler.names;
    const lines = (): Layer[] => (marked ? quantileLines(array, columns, band === true ? 0.9 : band, flow) : []);
    return {
      kind: "heatmap",
      title,
      label: contents,
      x: across.ruler,
      y: up.ruler,
      columns,
      rows,
      values,
      low,
      high,
      amounts,
      lines: kept === undefined ? undefined : lines(),
    };
  });
}
