import { checkLimit, unknownName, XhistError } from "../../src/base/index.js";
import type { FigureOptions } from "../options.js";
import { pileUp, ratioOf } from "./compare.js";
import type { Chart, Layer } from "./figure.js";
import { placeBins } from "./ruler.js";
import { type Facet, MAX_PANELS, traceOn } from "./series.js";
import { sharedLabel } from "./wording.js";

function sideBySide(layers: readonly Layer[]): Layer[] {
  return layers.map((layer, k) => ({ ...layer, slot: [k, layers.length] }));
}

function ratios(tops: readonly Layer[], bottom: Layer | undefined, dodge: boolean): Chart["lower"] {
  if (bottom === undefined) return { label: "Ratio", reference: 1, layers: [] };
  const layers = tops.map((top) => ratioOf(top, bottom));
  const label = tops.length === 1 ? `${tops[0].label} / ${bottom.label}` : `Ratio to ${bottom.label}`;
  return { label, reference: 1, layers: dodge ? sideBySide(layers) : layers };
}

/** A chart of each facet, whose series have one dim left. All share a ruler, and a label has one colour in all. */
export function charts(facets: readonly Facet[], options: FigureOptions): Chart[] {
  const { stack = false, ratio = false, flow = true } = options;
  const all = facets.flatMap(({ series }) => series);
  const labels = [...new Set(all.map(({ label }) => label))];
  const names = labels.filter((label) => label !== undefined);
  checkLimit(labels.length, MAX_PANELS, "histograms in one panel", "choose fewer");
  for (const name of [stack, ratio].flat()) {
    if (typeof name === "string" && !names.includes(name)) throw unknownName("histogram", name, "the plot", names);
  }
  if (ratio !== false && labels.length < 2)
    throw new XhistError("INVALID_ARGUMENT", "ratio needs two histograms in a panel, as in plot({ a, b }, …)");
  const isPiled = ({ label }: { readonly label?: string }): boolean =>
    typeof stack === "boolean" ? stack : stack.some((name) => name === label);
  if (all.some((series) => isPiled(series) && !series.amounts))
    throw new XhistError("INVALID_ARGUMENT", "efficiencies and means do not add up; leave stack out");
  const loose = labels.filter((label) => !isPiled({ label }));
  const overPile = loose.length > 0 && loose.length < labels.length;
  const coloured = overPile && loose.length === 1 ? labels.filter((label) => label !== loose[0]) : labels;
  const { ruler: x, placements } = placeBins(
    all.map(({ array }) => [array, array.dims[0]]),
    flow,
  );
  const label = sharedLabel(all.map(({ contents }) => contents));
  let next = 0;
  return facets.map(({ title, series }): Chart => {
    const own = series.map((one): Layer => {
      const points = !one.amounts || (overPile && !isPiled(one));
      return {
        ...traceOn(one, placements[next++], x.names ? 0 : Number.NaN),
        style: points ? "points" : x.names ? "bars" : "steps",
        label: one.label,
        colour: coloured.includes(one.label) ? coloured.indexOf(one.label) : undefined,
      };
    });
    const piled =
      typeof stack === "boolean"
        ? own.filter(isPiled)
        : [...new Set(stack)].flatMap((name) => own.filter((layer) => layer.label === name));
    const others = own.filter((layer) => !isPiled(layer));
    const layers = x.names ? sideBySide(others) : [...others];
    let total: Layer | undefined;
    if (piled.length > 0) {
      const { pile, total: sum } = pileUp(piled);
      total = { ...sum, style: "band", label: "total" };
      layers.unshift(...pile, ...(sum.variances ? [{ ...total, label: "uncertainty" }] : []));
    }
    const chart: Chart = { kind: "chart", title, x, label, layers };
    if (ratio === false) return chart;
    if (ratio === true && overPile) return { ...chart, lower: ratios(others, total, !!x.names) };
    const bottom = own.find((layer) => layer.label === (ratio === true ? labels.at(-1) : ratio));
    const tops = own.filter((layer) => layer !== bottom);
    return { ...chart, lower: ratios(tops, bottom, !!x.names) };
  });
}
