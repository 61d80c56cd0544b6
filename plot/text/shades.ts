import { coarsen } from "../model/coarsen.js";
import { extent, type Heatmap } from "../model/figure.js";
import { columnsOf, fold } from "../model/lettering.js";
import { formatNumber } from "../model/wording.js";
import { flushRight, strength } from "./bars.js";

const SHADES = "·░▒▓█";
const MOST_ROWS = 60;

/** A line for each label of a kept dim, with the bins across; or, for two variables, the second one rising upwards. */
export function heatmapLines(map: Heatmap, width: number, log: boolean): string[] {
  const trend = map.lines !== undefined;
  const [down, along] = trend ? [map.columns, map.rows] : [map.rows, map.columns];
  const [downRuler, alongRuler] = trend ? [map.x, map.y] : [map.y, map.x];
  const blocksIn = (room: number): ReturnType<typeof coarsen> =>
    trend ? coarsen(map, MOST_ROWS, room) : coarsen(map, room, MOST_ROWS);
  const starts = blocksIn(1)[trend ? "across" : "up"].slice(0, -1);
  const names = flushRight(starts.map(down.name), Math.floor(width * 0.4));
  const indent = " ".repeat(columnsOf(names[0] ?? ""));
  const room = width - indent.length - 3;
  const { across, up, values } = blocksIn(room);
  const count = (trend ? up : across).length - 1;
  if (values.length === 0) return [`${map.label}: no bins`];
  const repeat = Math.max(Math.min(Math.floor(room / count), 8), 1);
  const [least, most] = extent([values], log ? 0 : -Infinity);
  const floor = map.amounts || log ? 0 : least;
  const shade = (value: number): string => {
    if (Number.isNaN(value) || (value === 0 && (map.amounts || log))) return " ";
    if (value < floor) return "-";
    const level = most === floor || value === Infinity ? 1 : strength(value - floor, least, most - floor, log);
    return SHADES[Math.max(Math.min(Math.ceil(level * SHADES.length), SHADES.length), 1) - 1];
  };
  const lines = names.map((name, row) => {
    const cells = Array.from({ length: count }, (_, k) => values[trend ? row * count + k : k * names.length + row]);
    return `${name} │${cells.map((value) => shade(value).repeat(repeat)).join("")}│`;
  });
  const [first, last] = [along.name(0), along.name(along.left.length - 1)];
  const gap = Math.max(count * repeat - columnsOf(first + last), 1);
  const limits = [...SHADES].map((symbol, k) => {
    const share = (k + 1) / SHADES.length;
    const limit = log ? (least / Math.E) ** (1 - share) * most ** share : floor + share * (most - floor);
    return `${symbol} ≤ ${formatNumber(limit, 3)}`;
  });
  const key = [...(most > -Infinity ? limits : []), ...(extent([values])[0] < floor ? ["- negative"] : [])];
  return [
    downRuler.label,
    ...(trend ? lines : lines.reverse()),
    `${indent} └${"─".repeat(count * repeat)}┘`,
    `${indent}  ${along.left.length > 1 ? first + " ".repeat(gap) + last : first}`,
    `${indent}  ${alongRuler.label}`,
    ...fold([`${map.label}:`, ...key], "  ", width, 6, columnsOf),
  ];
}
