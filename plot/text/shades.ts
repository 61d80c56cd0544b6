import { type Control, controlled } from "../model/controls.js";
import { bounds, extent, type Heatmap } from "../model/figure.js";
import { columnsOf, fold } from "../model/lettering.js";
import { evened } from "../model/mesh.js";
import { coarsen, visibleCells } from "../model/thinning.js";
import { valueNamer } from "../model/wording.js";
import { flushRight, strength } from "./bars.js";

const SHADES = "·░▒▓█";
const LETTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
const MOST_ROWS = 60;
const MESH_ROWS = 24;

/** A line for each label of a kept dim, with the bins across; or, for two variables, the second one rising upwards. */
export function heatmapLines(given: Heatmap, width: number, log: boolean, control: Control): string[] {
  const map = given.mesh ? evened(given, given.mesh, Math.floor(width * 0.75), MESH_ROWS) : given;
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
  const [lowest, highest] = extent([values], log ? 0 : -Infinity);
  const from = map.amounts && !log ? 0 : lowest;
  const ruler = controlled(
    { ...map.holds, label: map.label, type: log ? "log" : "linear", domain: [from, highest] },
    control,
  );
  const [least, most] = control.domain ? bounds(ruler) : [from, highest];
  const floor = log ? 0 : least;
  const categories = map.holds.names;
  const shade = (value: number): string => {
    if (Number.isNaN(value) || (value === 0 && (map.amounts || log))) return " ";
    if (categories) return LETTERS[value] ?? "?";
    if (value < 0 && (map.amounts || log)) return "-";
    const level = most === floor || value === Infinity ? 1 : strength(value - floor, least, most - floor, log);
    return SHADES[Math.max(Math.min(Math.ceil(level * SHADES.length), SHADES.length), 1) - 1];
  };
  const lines = names.map((name, row) => {
    const cells = Array.from({ length: count }, (_, k) => values[trend ? row * count + k : k * names.length + row]);
    return `${name} │${cells.map((value) => shade(value).repeat(repeat)).join("")}│`;
  });
  const [start, stop] = visibleCells(along, alongRuler);
  const [first, last] = [along.name(start), along.name(stop - 1)];
  const gap = Math.max(count * repeat - columnsOf(first + last), 1);
  const limits = new Float64Array(SHADES.length).map((_, k) => {
    const share = (k + 1) / SHADES.length;
    return log ? (least / Math.E) ** (1 - share) * most ** share : floor + share * (most - floor);
  });
  const name = valueNamer(limits, map.holds, 3);
  const steps = Array.from(limits, (limit, k) =>
    k === SHADES.length - 1 && highest > most
      ? `${SHADES[k]} > ${name(limits[k - 1])}`
      : `${SHADES[k]} ≤ ${name(limit)}`,
  );
  const negative = (map.amounts || log) && extent([values])[0] < 0;
  const key = categories?.map((text, k) => `${LETTERS[k] ?? "?"} ${text}`) ?? [
    ...(highest > -Infinity ? steps : []),
    ...(negative ? ["- negative"] : []),
  ];
  return [
    downRuler.label,
    ...(trend ? lines : lines.reverse()),
    `${indent} └${"─".repeat(count * repeat)}┘`,
    `${indent}  ${stop - start > 1 ? first + " ".repeat(gap) + last : first}`,
    `${indent}  ${alongRuler.label}`,
    ...fold([`${ruler.label}:`, ...key], "  ", width, 6, columnsOf),
  ];
}
