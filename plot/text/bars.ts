import { type Chart, extent, type Layer, type Ranking } from "../model/figure.js";
import { columnsOf, shorten } from "../model/lettering.js";
import { formatMeasurement, formatNumber } from "../model/wording.js";

const EIGHTHS = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];
/** More rows than this are shown in runs. */
const MOST_ROWS = 200;

interface Row {
  readonly name: string;
  readonly value: number;
  readonly text: string;
}

/** Names, shortened to at most `room` columns and set flush right. */
export function flushRight(names: readonly string[], room: number): string[] {
  const short = names.map((name) => shorten(name, room, columnsOf));
  const widest = Math.max(...short.map(columnsOf));
  return short.map((name) => " ".repeat(widest - columnsOf(name)) + name);
}

/** How far a value is from nothing to the largest, from 0 to 1. On a log scale the least positive one still shows. */
export function strength(value: number, least: number, most: number, log: boolean): number {
  if (!log) return value / most;
  return value > 0 ? (Math.log(value) - Math.log(least) + 1) / (Math.log(most) - Math.log(least) + 1) : 0;
}

/** Rows as bars from a common zero. Negative ones go left. */
function bars(rows: readonly Row[], all: readonly Float64Array[], width: number, log: boolean): string[] {
  const [least, most] = extent(all, log ? 0 : -Infinity);
  const names = flushRight(
    rows.map(({ name }) => name),
    Math.floor(width * 0.55),
  );
  const texts = flushRight(
    rows.map(({ text }) => text),
    Math.floor(width * 0.3),
  );
  const room = Math.max(width - columnsOf(`${names[0]} ${texts[0]} │`), 1);
  const span = Math.max(most, 0) - Math.min(least, 0);
  const before = least < 0 ? Math.round((room * -least) / span) : 0;
  return rows.map(({ value }, i) => {
    const length = Number.isFinite(value) && value !== 0 ? room * strength(value, least, log ? most : span, log) : 0;
    const eighths = length > 0 ? Math.min(Math.max(Math.round(8 * length), 1), 8 * (room - before)) : 0;
    const left = "█".repeat(length < 0 ? Math.min(Math.ceil(-length), before) : 0).padStart(before);
    return `${names[i]} ${texts[i]} ${left}│${"█".repeat(eighths >> 3)}${EIGHTHS[eighths & 7]}`;
  });
}

function layerRows({ cells, values, low, high, style }: Layer, run: number): Row[] {
  return Array.from({ length: Math.ceil(values.length / run) }, (_, row) => {
    let i = row * run;
    for (let j = i + 1; j < Math.min((row + 1) * run, values.length); j++) {
      if (Math.abs(values[j]) > Math.abs(values[i]) || Number.isNaN(values[i])) i = j;
    }
    const interval = style === "points" && low && high && !Number.isInteger(values[i]) && low[i] < high[i];
    const ends = interval ? ` [${formatNumber(low[i], 3)}, ${formatNumber(high[i], 3)}]` : "";
    return { name: cells.name(i), value: values[i], text: formatNumber(values[i], ends ? 3 : 5) + ends };
  });
}

export function chartLines({ x, label, layers, lower }: Chart, width: number, log: boolean): string[] {
  const blocks = (own: readonly Layer[], what: string, logarithmic: boolean): string[][] => {
    const shown = own.filter(({ style }) => style !== "curve" && style !== "band");
    const all = shown.map(({ values }) => values);
    return shown.map((layer) => {
      const run = Math.max(Math.ceil(layer.values.length / MOST_ROWS), 1);
      return [
        `${layer.label === undefined ? "" : `${layer.label}: `}${what} by ${x.label}${logarithmic ? ", log scale" : ""}`,
        ...(run > 1 ? [`The largest of every ${run} bins:`] : []),
        ...bars(layerRows(layer, run), all, width, logarithmic),
      ];
    });
  };
  const all = [...blocks(layers, label, log), ...(lower ? blocks(lower.layers, lower.label, false) : [])];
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
