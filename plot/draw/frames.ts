import * as Plot from "@observablehq/plot";
import { mustBe } from "../../src/base/index.js";
import { DAY } from "../../src/time/index.js";
import { type Control, controlled, typeOf } from "../model/controls.js";
import { bounds, type Chart, extent, type Layer, type Ranking, type Ruler } from "../model/figure.js";
import { categories } from "../model/ruler.js";
import { visibleCells } from "../model/thinning.js";
import { type Canvas, clamp, visible } from "./canvas.js";
import { FILL_OPACITY, layerMarks, topsOf } from "./layers.js";
import { INK, RULE } from "./style.js";

/** A box with two axes. A panel is one of these, or two above each other. */
export interface Frame {
  readonly x: Ruler;
  readonly y: Ruler;
  /** Its share of the panel's height. */
  readonly share: number;
  marks(canvas: Canvas): Plot.Markish;
}

const LOWER_SHARE = 0.26;
/** A scale any shorter would lose its precision among the subnormal numbers. */
const FINEST = 1e-290;

/** A ruler a little longer than from `least` to `most`, at the ends that are not 0. */
function padded(label: string, least: number, most: number, log: boolean = false): Ruler {
  const type = log ? "log" : "linear";
  if (least > most || (least === 0 && most === 0)) return { label, type, domain: log ? [1, 10] : [0, 1] };
  const pad = Math.max(0.06 * most - 0.06 * least || 0.06 * Math.abs(most), FINEST);
  const [from, to] = log
    ? [least / 2 || least, Math.max(most * (most ** 0.06 / least ** 0.06), most * 1.5)]
    : [least === 0 ? 0 : least - pad, most === 0 ? 0 : most + pad];
  return { label, type, domain: [Math.max(from, -Number.MAX_VALUE), Math.min(to, Number.MAX_VALUE)] };
}

/** The values of a layer, and the ends of its errors, where they lie within `x`. */
function reachOf(layer: Layer, x: Ruler): (Float64Array | undefined)[] {
  const range = visibleCells(layer.cells, x);
  return [topsOf(layer), layer.low, layer.high].map((own) => own?.subarray(...range));
}

function valueRuler({ label, x, holds = {} }: Chart, layers: readonly Layer[], log: boolean): Ruler {
  if (holds.names) return categories(label, holds.names).ruler;
  const reaches = layers.map((layer) => reachOf(layer, x));
  const [tops, ends] = [reaches.map(([own]) => own), reaches.flat()];
  if (holds.time) {
    // A time has no zero to stop at, or to take a share of.
    const [least, most] = extent(ends).map((end) => (Number.isFinite(end) ? end : 0));
    const pad = 0.06 * (most - least) || DAY / holds.time.step;
    return { label, type: "linear", time: holds.time, domain: [least - pad, most + pad] };
  }
  if (log) {
    // The tail of a fitted shape would take the scale down without end.
    const data = tops.filter((_, k) => layers[k].style !== "curve" && !layers[k].dashed);
    return padded(label, extent(data, 0)[0], extent(ends, 0)[1], true);
  }
  const amounts = layers.some(({ style }) => ["steps", "bars", "filled", "curve"].includes(style));
  const [least, most] = extent([...ends, amounts ? [0] : []]);
  // An error bar that dips below zero is no reason to lift amounts off their axis.
  return { ...padded(label, amounts && extent(tops)[0] >= 0 ? 0 : least, most), whole: label === "Count" };
}

/** Room for all the values and for a typical error bar, since one in a nearly empty bin can be of any length. */
function lowerRuler(label: string, layers: readonly Layer[], reference: number): Ruler {
  const errors = layers.flatMap(({ variances = [] }) => Array.from(variances, Math.sqrt)).filter(Number.isFinite);
  const typical = errors.sort((a, b) => a - b)[Math.floor(errors.length * 0.75)] ?? 0;
  const [least, most] = extent([...layers.map(({ values }) => values), [reference]]);
  const reach = Math.max(-least, most, 2.5) * 1.15;
  const pad = Math.max(1.3 * typical, 0.1 * (most - least)) || 0.1;
  return { label, type: "linear", domain: reference === 0 ? [-reach, reach] : [least - pad, most + pad] };
}

/** Data is drawn over what models it, and a total over its dashed parts. */
function rank({ style, dashed, colour }: Layer): number {
  return style === "points" ? 1 : dashed || (style === "band" && colour !== undefined) ? -1 : 0;
}

/** The frames of a chart, on the scales of values that it shares with its `group`. */
export function chartFrames(chart: Chart, group: readonly Chart[], log: boolean, control: Control): Frame[] {
  const { x, lower } = chart;
  typeOf({ ...control, scale: log ? "log" : undefined }, "linear", chart.holds ?? {});
  const all = group.flatMap(({ layers }) => layers);
  const y = controlled(valueRuler(chart, all, log), control);
  const frame = (ruler: Ruler, layers: readonly Layer[], share: number, level: number): Frame => ({
    x,
    y: ruler,
    share,
    marks: (canvas) => [
      level > bounds(ruler)[0] && level < bounds(ruler)[1] && !ruler.time && !ruler.names
        ? Plot.ruleY([level], { stroke: RULE })
        : null,
      layers.toSorted((a, b) => rank(a) - rank(b)).map((layer) => layerMarks(layer, canvas)),
    ],
  });
  if (lower === undefined) return [frame(y, chart.layers, 1, 0)];
  const below = lowerRuler(
    lower.label,
    group.flatMap((each) => each.lower?.layers ?? []),
    lower.reference,
  );
  return [frame(y, chart.layers, 1 - LOWER_SHARE, 0), frame(below, lower.layers, LOWER_SHARE, lower.reference)];
}

/** Pulls as points over the bands of one and two deviations, or impacts as bars. */
export function rankingFrame({ label, names, values, errors }: Ranking, across: Control, up: Control): Frame {
  const rows = Array.from(values, (value, i) => {
    const error = errors?.[i] || 0;
    return { at: names.length - 1 - i, value, low: value - error, high: value + error };
  });
  const [least, most] = extent([rows.flatMap(({ low, high }) => [low, high]), errors ? [-2.3, 2.3] : [0]]);
  if (across.scale === "log") throw mustBe("x.scale", '"linear" for pulls and impacts', across.scale);
  const x = controlled(
    errors ? padded(label, Math.min(least, -most), Math.max(most, -least)) : padded(label, least, most),
    across,
  );
  const cut = rows.map(({ at, value, low, high }) => {
    return { at, value: clamp(x, value), dot: visible(x, value), low: clamp(x, low), high: clamp(x, high) };
  });
  const marks = ({ look }: Canvas): Plot.Markish => {
    const band = (reach: number): Plot.Markish =>
      Plot.rectX([reach], { x1: clamp(x, -reach), x2: clamp(x, reach), fill: look.palette[5], fillOpacity: 0.2 });
    const bar = { x1: clamp(x, 0), x2: "value", fill: look.penOf({ colour: 0 }).colour, fillOpacity: FILL_OPACITY };
    return [
      errors ? [band(2), band(1)] : Plot.rect(cut, { ...bar, y1: ({ at }) => at - 0.35, y2: ({ at }) => at + 0.35 }),
      Plot.ruleX([visible(x, 0)], { stroke: RULE }),
      errors && Plot.ruleY(cut, { y: "at", x1: "low", x2: "high", stroke: INK, strokeWidth: 1.5 }),
      errors && Plot.dot(cut, { y: "at", x: "dot", fill: INK, r: 3 }),
    ];
  };
  return { x, y: controlled(categories("", names.toReversed()).ruler, up), share: 1, marks };
}
