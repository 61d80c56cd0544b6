import { show, XhistError } from "../../src/base/index.js";
import { type Layer, type Trace, traceOf } from "./figure.js";

function checkAlike(a: Layer, b: Layer, option: string): void {
  const same = (x: Float64Array, y: Float64Array): boolean => x.length === y.length && x.every((v, i) => v === y[i]);
  if (same(a.cells.left, b.cells.left) && same(a.cells.right, b.cells.right)) return;
  throw new XhistError(
    "MISMATCH",
    `${option} needs the same bins, but those of ${show(a.label)} and ${show(b.label)} differ; rebin them alike`,
  );
}

/** Layers piled up from the first, with negative contents going down, and their sum. */
export function pileUp(layers: readonly Layer[]): { pile: Layer[]; total: Trace } {
  const { cells, values: first } = layers[0];
  const [above, below, sums, squares] = Array.from({ length: 4 }, () => new Float64Array(first.length));
  const pile = layers.map((layer): Layer => {
    checkAlike(layers[0], layer, "stack");
    const base = layer.values.map((value, i) => {
      const side = value < 0 ? below : above;
      const start = side[i];
      side[i] += value || 0;
      sums[i] += value || 0;
      squares[i] += layer.variances?.[i] || 0;
      return start;
    });
    const { label, colour, values, style } = layer;
    return { cells, values, base, label, colour, style: style === "bars" ? "bars" : "filled" };
  });
  return { pile, total: traceOf(cells, sums, layers.every(({ variances }) => variances) ? squares : undefined) };
}

/** One layer over another, as points. The errors of both are propagated, as independent. */
export function ratioOf(top: Layer, bottom: Layer): Layer {
  checkAlike(top, bottom, "ratio");
  const ratios = top.values.map((value, i) => (bottom.values[i] === 0 ? Number.NaN : value / bottom.values[i]));
  const [a, b] = [top.variances, bottom.variances];
  const variances = a && b && ratios.map((ratio, i) => (a[i] + ratio ** 2 * b[i]) / bottom.values[i] ** 2);
  return { ...traceOf(top.cells, ratios, variances), style: "points", colour: top.colour, key: top.label };
}
