import { type DataArray, XhistError } from "../../../core.js";
import { list, mustBe } from "../../../src/base/index.js";
import { binsDims, inRangeBins } from "../../inputs.js";
import { intervalOf } from "../../numerics/grid.js";
import { type Block, binByBin, type Curve, type Shape } from "../shape.js";

/** The shape of a histogram: constant within each bin, and zero outside them. */
export function piecewiseShape(source: DataArray): Shape {
  const histogram = inRangeBins(source, "the argument of pdf.template");
  if (histogram.dims.length > 1) {
    throw new XhistError(
      "INVALID_ARGUMENT",
      `pdf.template takes one histogram of one variable, but this has the dims ${list(histogram.dims)}; select or project first`,
    );
  }
  const edges = Float64Array.from(histogram.hist.edges().values, Number);
  const isDensity = histogram.hist.isNormalized();
  const heights = Float64Array.from(histogram.astype("float64").values, (value, bin) => {
    if (!(value >= 0 && value < Infinity)) throw mustBe(`bin ${bin} of pdf.template`, "finite and not negative", value);
    return isDensity ? value : value / (edges[bin + 1] - edges[bin]);
  });
  if (!heights.some((height) => height > 0)) {
    throw new XhistError(
      "INVALID_ARGUMENT",
      `pdf.template needs a histogram with entries, but ${binsDims(histogram)[0]} is empty`,
    );
  }
  const curve: Curve = {
    density(x: Float64Array, count: number, { logScale, rows: [value] }: Block): void {
      logScale.fill(0, 0, count);
      for (let i = 0; i < count; i++) value[i] = heights[intervalOf(edges, x[i])];
    },
    integrals: binByBin((low: number, high: number, { logScale, rows: [value] }: Block, i: number): void => {
      let sum = 0;
      for (let bin = intervalOf(edges, low); edges[bin] < high; bin++) {
        sum += heights[bin] * (Math.min(high, edges[bin + 1]) - Math.max(low, edges[bin]));
      }
      logScale[i] = 0;
      value[i] = sum;
    }),
  };
  return {
    kind: "template",
    argumentNames: [],
    positive: [],
    form: "flat",
    support: () => [edges[0], edges[heights.length]],
    curve: () => curve,
  };
}
