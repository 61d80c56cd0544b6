import { binsDim, type DataArray } from "../../core.js";
import type { FittedShape, ShapeFit } from "../../fit/index.js";
import { controlOf } from "../model/controls.js";
import { type Chart, extent, type Figure, type Layer, type Trace } from "../model/figure.js";
import { gather, placeBins, shiftOf } from "../model/ruler.js";
import { joinTitles, seriesOf, traceOn } from "../model/series.js";
import { formatNumber, unitsOf } from "../model/wording.js";
import type { FigureOptions } from "../options.js";
import { estimates, type Step, stepsOf, verdict } from "./steps.js";

const CURVE_POINTS = 400;
const MOST_ESTIMATES = 16;

/** (data − fit) / σ. The variance is that of the fitted count, scaled as the weights scale it, so empty bins have one. */
function residuals({ cells, values, variances = values }: Trace, expected: Float64Array): Layer {
  const [sum, squares] = [values, variances].map((each) => each.reduce((total, value) => total + (value || 0), 0));
  const pulls = values.map((value, i) => {
    const variance = (expected[i] * squares) / sum;
    return (value - expected[i]) / Math.sqrt(squares === sum ? variance : Math.max(variance, variances[i]));
  });
  return { cells, values: pulls, style: "filled", colour: 0 };
}

/** Gives the chart of any step of one data set. What all steps share is computed once. */
function charter(
  part: FittedShape,
  { bins, x: control }: FigureOptions,
): (step: Step, title: string | undefined) => Chart {
  const binning = bins === undefined ? {} : { bins };
  const observed = part.observed(binning);
  const expected = part.expected(binning);
  const { attrs } = observed.coords[binsDim(part.variable)] ?? observed;
  const { ruler: x, placements } = placeBins([[observed, binsDim(part.variable)]], false, controlOf("x", control));
  const [cells] = placements;
  const [narrowest, width] = extent([cells.right.map((right, i) => right - cells.left[i])]);
  // A smooth curve only matches the counts where all bins are as wide.
  const smooth = width - narrowest < 1e-6 * width;
  const names = part.model.components.length > 1 ? part.model.components : [];
  const binned = smooth ? {} : part.components(binning);
  const shapes = [undefined, ...names].map((component) => {
    if (!smooth) return component === undefined ? expected : binned[component];
    return part.curve({ points: CURVE_POINTS, ...(component !== undefined && { component }) });
  });
  const line = (shape: DataArray): Pick<Layer, "cells" | "values" | "style"> => {
    if (!smooth) return { cells, values: gather(shape.values, cells), style: "steps" };
    const shift = shiftOf({ binType: String(attrs.bin_type) });
    const at = Float64Array.from(shape.coords[part.variable].values, (value) => value + shift);
    const values = Float64Array.from(shape.values, (density) => density * width);
    return { cells: { left: at, right: at, at, name: (i) => formatNumber(at[i]) }, values, style: "curve" };
  };
  const series = seriesOf(observed);
  const per = smooth && !x.time && !x.whole ? ` per ${formatNumber(width, 3)} ${unitsOf(attrs) ?? ""}` : "";
  return ({ pick }, title) => {
    const data = traceOn({ ...series, array: pick(observed) }, cells, Number.NaN);
    const [total, ...components] = shapes.map((shape) => line(pick(shape)));
    const layers: Layer[] = [
      { ...data, style: "points", label: "data" },
      { ...total, label: "fit", colour: 0 },
      ...components.map((own, k) => ({ ...own, label: names[k], colour: k + 1, dashed: true })),
    ];
    const lower = {
      label: "Residual / σ",
      reference: 0,
      layers: [residuals(data, gather(pick(expected).values, cells))],
    };
    return { kind: "chart", title, x, label: (series.contents + per).trim(), layers, lower };
  };
}

/** Each data set of each step under its fitted shape, over the residuals. */
export function shapeFigure(result: ShapeFit, options: FigureOptions): Figure {
  const { parameters } = result;
  const sets = result.parts.flatMap(({ variables }, k) => variables.map(() => k + 1));
  const parts = result.parts.flatMap((part) => part.variables.map((name) => part.projection(name)));
  const steps = stepsOf(result, options, parts.length);
  const charters = parts.map((part) => charter(part, options));
  const single = steps.length === 1;
  const panels = steps.flatMap((step) =>
    charters.map((chart, k) => {
      const set = result.parts.length > 1 ? `data set ${sets[k]}` : undefined;
      return chart(step, joinTitles(step.title, set, single ? undefined : verdict(result, step)));
    }),
  );
  const notes = [...estimates(result, steps[0], parameters.slice(0, MOST_ESTIMATES)), verdict(result, steps[0]) ?? []];
  return {
    panels,
    notes: single ? notes.flat() : [],
    columns: parts.length > 1 && parts.length <= 4 ? parts.length : undefined,
    scaleGroups: panels.map((_, k) => k % parts.length),
  };
}
