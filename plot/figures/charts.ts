import { checkLimit, show, unknownName, XhistError } from "../../src/base/index.js";
import { scaleOf } from "../../src/time/index.js";
import { pileUp, ratioOf } from "../model/compare.js";
import { type Control, controlOf } from "../model/controls.js";
import type { Chart, Layer } from "../model/figure.js";
import { coordinateOf, placeLabels } from "../model/labels.js";
import { type Along, categories, type Placed, placeBins } from "../model/ruler.js";
import { type Facet, hasBins, MAX_PANELS, type Series, traceOn } from "../model/series.js";
import { sharedLabel, unitsOf } from "../model/wording.js";
import type { FigureOptions } from "../options.js";

function sideBySide(layers: readonly Layer[]): Layer[] {
  return layers.map((layer, k) => ({ ...layer, slot: [k, layers.length] }));
}

function ratios(tops: readonly Layer[], bottom: Layer | undefined, dodge: boolean): Chart["lower"] {
  if (bottom === undefined) return { label: "Ratio", reference: 1, layers: [] };
  const layers = tops.map((top) => ratioOf(top, bottom));
  const label = tops.length === 1 ? `${tops[0].label} / ${bottom.label}` : `Ratio to ${bottom.label}`;
  return { label, reference: 1, layers: dodge ? sideBySide(layers) : layers };
}

/** Refuses to compare bins whose edges, or whose contents, are in different units. */
function checkUnits(all: readonly Series[], option: string): void {
  const along = all.map(({ array }) => {
    const labels = coordinateOf(array, array.dims[0]);
    return labels && !scaleOf(labels) ? unitsOf(labels.attrs) : undefined;
  });
  for (const units of option === "stack" ? [along, all.map((one) => one.units)] : [along]) {
    const [first, second] = [...new Set(units)].filter((own) => own !== undefined);
    if (second === undefined) continue;
    const [a, b] = [first, second].map((own) => `${show(all[units.indexOf(own)].label)} is in ${show(own)}`);
    throw new XhistError("MISMATCH", `${option} needs the same units, but ${a} and ${b}; convert one of them first`);
  }
}

function place(all: readonly Series[], flow: boolean, control: Control): Placed {
  const dims = all.map(({ array }): Along => [array, array.dims[0]]);
  if (hasBins(all[0].array)) return placeBins(dims, flow, control);
  if (all[0].array.dims.length > 0) return placeLabels(dims, control, "line");
  const { ruler, cells } = categories(control.label ?? "", [""]);
  return { ruler, placements: all.map(() => ({ ...cells, source: Int32Array.of(0) })) };
}

/** A chart of each facet, whose series have one dim left. All share a ruler, and a label has one colour in all. */
export function charts(facets: readonly Facet[], options: FigureOptions): Chart[] {
  const { stack = false, ratio = false, flow = true } = options;
  const all = facets.flatMap(({ series }) => series);
  const labels = [...new Set(all.map(({ label }) => label))];
  const names = labels.filter((label) => label !== undefined);
  checkLimit(labels.length, MAX_PANELS, "series in one panel", "choose fewer");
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
  // A band takes the colour of the line before it.
  const followers = new Map(
    all.flatMap((one, k) => (one.band && k > 0 && !all[k - 1].band ? [[one.label, all[k - 1].label]] : [])),
  );
  const coloured = labels.filter(
    (label) => !followers.has(label) && !(overPile && loose.length === 1 && label === loose[0]),
  );
  if (stack !== false || ratio !== false) checkUnits(all, stack === false ? "ratio" : "stack");
  const binned = hasBins(all[0].array);
  const { ruler: x, placements } = place(all, flow, controlOf("x", options.x));
  let next = 0;
  return facets.map(({ title, series }): Chart => {
    const own = series.map((one): Layer => {
      const leader = followers.has(one.label) ? followers.get(one.label) : one.label;
      const points = !one.amounts || (overPile && !isPiled(one));
      const style = one.band ? "band" : !binned && one.array.size > 1 ? "line" : points ? "points" : undefined;
      return {
        ...traceOn(one, placements[next++], x.names ? 0 : Number.NaN),
        style: style ?? (x.names ? "bars" : "steps"),
        label: one.label,
        colour: coloured.includes(leader) ? coloured.indexOf(leader) : undefined,
      };
    });
    const piled =
      typeof stack === "boolean"
        ? own.filter(isPiled)
        : [...new Set(stack)].flatMap((name) => own.filter((layer) => layer.label === name));
    const others = own.filter((layer) => !isPiled(layer));
    const layers =
      x.names && others.every(({ style }) => style !== "line" && style !== "band") ? sideBySide(others) : [...others];
    let total: Layer | undefined;
    if (piled.length > 0) {
      const { pile, total: sum } = pileUp(piled);
      total = { ...sum, style: "band", label: "total" };
      layers.unshift(...pile, ...(sum.variances ? [{ ...total, label: "uncertainty" }] : []));
    }
    const alike = all.filter(({ scale }) => scale === series[0].scale);
    // A band has the units of what it lies around, and adds nothing to the title.
    const told = alike.some(({ band }) => !band) ? alike.filter(({ band }) => !band) : alike;
    const label = sharedLabel(told.map(({ contents }) => contents));
    const chart: Chart = { kind: "chart", title, x, label, layers, holds: series[0].kind };
    if (ratio === false) return chart;
    if (ratio === true && overPile) return { ...chart, lower: ratios(others, total, !!x.names) };
    const bottom = own.find((layer) => layer.label === (ratio === true ? labels.at(-1) : ratio));
    const tops = own.filter((layer) => layer !== bottom);
    return { ...chart, lower: ratios(tops, bottom, !!x.names) };
  });
}
