import { spread } from "../io/table/room.js";
import { partOf, type TidyColumn, tidy } from "../io/table/tidy.js";
import { columnsOf, shorten } from "../plot/model/lettering.js";
import { type Box, slabs } from "../src/array/box.js";
import type { Dataset } from "../src/array/dataset.js";
import { formatDate } from "../src/array/dates.js";
import { type DType, present, type Stored } from "../src/array/dtype.js";
import { sizeOf } from "../src/array/limits.js";
import type { AnyArray } from "../src/array/types.js";

const SHOWN_ROWS = 200;
/** Cells are shortened to half the width, but a number or a date must stay whole. */
const NARROWEST_CELL = 24;
const ROOM_FOR_A_NUMBER = 14;
const GAP = "  ";

/** A column of text, with its heading first. */
export interface Column {
  readonly cells: readonly string[];
  readonly right?: boolean;
}

export function formatValue(value: Stored, dtype: DType): string {
  if (dtype === "datetime") return formatDate(Number(value));
  if (typeof value !== "number" || dtype === "bool") return String(present(value, dtype) ?? "");
  return String(Math.abs(value) >= 1e6 && Math.abs(value) < 2 ** 53 ? Math.round(value) : Number(value.toPrecision(6)));
}

function padded({ cells, right }: Column, widest: number): string[] {
  const texts = cells.map((cell) => shorten(cell, widest, columnsOf));
  const width = texts.reduce((most, text) => Math.max(most, columnsOf(text)), 0);
  return texts.map((text) => {
    const blank = " ".repeat(width - columnsOf(text));
    return right ? blank + text : text + blank;
  });
}

/** Columns side by side. Those that do not fit go into further blocks, each of which repeats the first `keys`. */
export function layOut(columns: readonly Column[], width: number, keys: number = 0): string {
  const all = columns.map((column) => padded(column, Math.max(NARROWEST_CELL, width / 2)));
  const span = (block: readonly string[][]): number => columnsOf(block.map(([heading]) => heading).join(GAP));
  const leading = span(all.slice(0, keys)) <= width - ROOM_FOR_A_NUMBER ? all.slice(0, keys) : [];
  const blocks = [[...leading]];
  for (const column of all.slice(leading.length)) {
    const last = blocks[blocks.length - 1];
    if (last.length > leading.length && span([...last, column]) > width) blocks.push([...leading, column]);
    else last.push(column);
  }
  const line = (block: readonly string[][], row: number): string => block.map((cells) => cells[row]).join(GAP);
  return blocks.map((block) => block[0].map((_, row) => line(block, row).trimEnd()).join("\n")).join("\n\n");
}

function columnOf(column: TidyColumn, box: Box): Column {
  const { dtype } = column.variable;
  const cells = Array.from<Stored, string>(spread(partOf(column, box), box), (value) => formatValue(value, dtype));
  return { cells: [column.name, ...cells], right: dtype !== "string" };
}

/** The first rows of the tidy table, for a terminal. */
export function textTable(data: AnyArray | Dataset, width: number): string {
  const { grid, columns: all } = tidy(data, "table");
  const rows = sizeOf(grid.shape);
  const [box] = slabs(grid, SHOWN_ROWS);
  const columns = all.filter(({ exact }) => !exact).map((column) => columnOf(column, box));
  if (columns.length === 0) return "(no columns)";
  const left = rows - sizeOf(box.shape);
  const more = left > 0 ? `\n… and ${left.toLocaleString("en-US")} more rows; a pipe or -o gets all` : "";
  return layOut(columns, width, grid.dims.length) + more;
}
