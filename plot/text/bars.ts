import { measurement } from "../../src/base/index.js";
import { type Control, controlled } from "../model/controls.js";
import { type Chart, extent, fraction, type Layer, type Ranking, type Ruler, type ValueKind } from "../model/figure.js";
import { columnsOf, shortenAll } from "../model/lettering.js";
import { farther, typicalOf, visibleCells } from "../model/thinning.js";
import { formatMeasurement, valueNamer } from "../model/wording.js";

const EIGHTHS = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];
/** More rows than this are shown in runs. */
const MOST_ROWS = 200;

interface Row {
  readonly name: string;
  readonly value: number;
  readonly text: string;
  readonly ends?: readonly number[];
}

/** Names, shortened to at most `room` columns and set flush right. */
export function flushRight(names: readonly string[], room: number): string[] {
  const short = shortenAll(names, room, columnsOf);
  const widest = Math.max(...short.map(columnsOf));
  return short.map((name) => " ".repeat(widest - columnsOf(name)) + name);
}

/** How far a value is from nothing to the largest, from 0 to 1. On a log scale the least positive one still shows. */
export function strength(value: number, least: number, most: number, log: boolean): number {
  if (!log) return value / most;
  return value > 0 ? (Math.log(value) - Math.log(least) + 1) / (Math.log(most) - Math.log(least) + 1) : 0;
}

/** Each row's name and number, in columns. A number is never shortened: it loses its interval if there is no room. */
function headsOf(rows: readonly Row[], width: number): string[] {
  const roomy = rows.every(({ text }) => columnsOf(text) <= width * 0.5);
  const texts = flushRight(
    rows.map(({ text }) => (roomy ? text : text.replace(/ \[.*\]$/, ""))),
    width - 8,
  );
  const names = flushRight(
    rows.map(({ name }) => name),
    Math.min(Math.floor(width * 0.55), width - columnsOf(texts[0] ?? "") - 4),
  );
  return names.map((name, i) => `${name} ${texts[i]}`);
}

/** Rows as bars from a common zero. Negative ones go left. */
function bars(rows: readonly Row[], all: readonly Float64Array[], width: number, log: boolean): string[] {
  const [least, most] = extent(all, log ? 0 : -Infinity);
  const starts = headsOf(rows, width);
  const room = Math.max(width - columnsOf(`${starts[0]} │`), 1);
  const span = Math.max(most, 0) - Math.min(least, 0);
  const before = least < 0 ? Math.round((room * -least) / span) : 0;
  return rows.map(({ value }, i) => {
    const length = Number.isFinite(value) && value !== 0 ? room * strength(value, least, log ? most : span, log) : 0;
    const eighths = length > 0 ? Math.min(Math.max(Math.round(8 * length), 1), 8 * (room - before)) : 0;
    const left = "█".repeat(length < 0 ? Math.min(Math.ceil(-length), before) : 0).padStart(before);
    return `${starts[i]} ${left}│${"█".repeat(eighths >> 3)}${EIGHTHS[eighths & 7]}`;
  });
}

/** Rows as marks between the least and the largest value, for what does not start from zero. */
function marks(rows: readonly Row[], ruler: Ruler, width: number, band: boolean): string[] {
  const starts = headsOf(rows, width);
  const room = Math.max(width - columnsOf(`${starts[0]} │`), 1);
  const column = (value: number): number =>
    Math.round(
      Math.min(Math.max(ruler.domain[0] === ruler.domain[1] ? 0 * value : fraction(ruler, value), 0), 1) * (room - 1),
    );
  return rows.map(({ value, ends = [value, value] }, i) => {
    const [at, from, to] = [column(value), ...ends.map(column).sort((a, b) => a - b)];
    const cells = Array.from({ length: room }, (_, k) => (k === at && !band ? "●" : k >= from && k <= to ? "─" : " "));
    return `${starts[i]} │${cells.join("")}`;
  });
}

/** A row for each visible cell or, of each `run` of them, for the one that stands out most. */
function layerRows(layer: Layer, [start, stop]: readonly number[], run: number, holds: ValueKind): Row[] {
  const { cells, values, low, high, style } = layer;
  const typical = style === "line" || style === "band" ? typicalOf(values) : 0;
  const shown = Array.from({ length: Math.ceil((stop - start) / run) }, (_, row) => {
    let i = start + row * run;
    for (let j = i + 1, end = Math.min(i + run, stop); j < end; j++)
      if (!Object.is(farther(values[i], values[j], typical), values[i])) i = j;
    return i;
  });
  const printed = shown.flatMap((i) => (style === "band" && high ? [values[i], high[i]] : [values[i]]));
  const name = valueNamer(Float64Array.from(printed), holds, 5);
  const isCount = (i: number): boolean => Number.isInteger(values[i]) && layer.variances?.[i] === values[i];
  const counted = style === "points" && shown.every((i) => isCount(i) || Number.isNaN(values[i]));
  return shown.map((i): Row => {
    const row = { name: cells.name(i), value: values[i], text: name(values[i]) };
    if (!low || !high || !["points", "line", "band"].includes(style) || counted || !(low[i] <= high[i])) return row;
    const ends = [low[i], high[i]];
    if (style === "band") return { ...row, ends, text: `[${ends.map(name).join(", ")}]` };
    const error = Math.min(...[values[i] - low[i], high[i] - values[i]].filter((own) => own > 0));
    if (!Number.isFinite(error + low[i] + high[i])) return row;
    const [own, ...range] = holds.time ? [values[i], ...ends].map(name) : measurement(values[i], error, ends, 3);
    return { ...row, ends, text: holds.time ? own : `${own} [${range.join(", ")}]` };
  });
}

export function chartLines(
  { x, label, layers, lower, holds = {} }: Chart,
  width: number,
  log: boolean,
  y: Control,
): string[] {
  const blocks = (own: readonly Layer[], what: string, logarithmic: boolean, control: Control): string[][] => {
    const shown = own.filter(({ style, colour }) => style !== "curve" && (style !== "band" || colour !== undefined));
    const all = shown.map(({ values }) => values);
    const domain = extent([...all, ...shown.flatMap(({ low, high }) => [low, high])], logarithmic ? 0 : -Infinity);
    const ruler = controlled({ ...holds, label: what, type: logarithmic ? "log" : "linear", domain }, control);
    const fromZero =
      !(holds.time || holds.names || control.domain) &&
      shown.every(({ style }) => style !== "line" && style !== "band");
    return shown.map((layer) => {
      const range = visibleCells(layer.cells, x);
      const run = Math.max(Math.ceil((range[1] - range[0]) / MOST_ROWS), 1);
      const rows = layerRows(layer, range, run, holds);
      const along = x.label === "" ? "" : ` by ${x.label}`;
      return [
        `${layer.label === undefined ? "" : `${layer.label}: `}${ruler.label}${along}${logarithmic ? ", log scale" : ""}`,
        ...(run > 1
          ? [layer.cells.at ? `The most unusual of every ${run} values:` : `The largest of every ${run} bins:`]
          : []),
        ...(fromZero ? bars(rows, all, width, logarithmic) : marks(rows, ruler, width, layer.style === "band")),
      ];
    });
  };
  const all = [
    ...blocks(layers, label, log, y),
    ...(lower ? blocks(lower.layers, lower.label, false, { name: "y" }) : []),
  ];
  return all.flatMap((lines, k) => (k > 0 ? ["", ...lines] : lines));
}

export function rankingLines({ label, names, values, errors }: Ranking, width: number): string[] {
  const rows = names.map((name, i) => ({
    name,
    value: values[i],
    text: formatMeasurement(values[i], errors?.[i] ?? 0),
  }));
  return [label, ...bars(rows, [values], width, false)];
}
