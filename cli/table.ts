import type { AnyArray, DataArray, Dataset } from "../core.js";
import { toColumns } from "../io/index.js";
import { columnsOf, shortenAll } from "../plot/model/lettering.js";
import { gapsAmong, printable, rounded, sizeOf } from "../src/base/index.js";
import { scaleOf } from "../src/time/index.js";

const DIGITS = 6;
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

/** One value of a variable. `margin` is its error, or the gap to its nearest neighbour. */
export function formatValue(value: unknown, owner?: Pick<AnyArray, "dtype" | "attrs">, margin?: number): string {
  const [dtype, scale] = [owner?.dtype, owner && scaleOf(owner)];
  if (scale) return scale.format(Number(value), dtype === "float32");
  if (dtype === "bool") return String(value !== 0);
  return String(typeof value === "number" ? rounded(value, DIGITS, margin) : (value ?? ""));
}

function padded({ cells, right }: Column, widest: number): string[] {
  const texts = shortenAll(cells.map(printable), widest, columnsOf);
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

function columnOf(name: string, array: DataArray, variances: DataArray | undefined): Column {
  const { values, dtype } = array;
  const gapOf = dtype.startsWith("float") ? gapsAmong(values) : undefined;
  const cells = Array.from(values, (value, i) =>
    formatValue(value, array, Math.sqrt(Number(variances?.values[i])) || gapOf?.(value)),
  );
  return { cells: [name, ...cells], right: dtype !== "string" };
}

/** The first rows of the tidy table, for a terminal. */
export function textTable(data: AnyArray | Dataset, width: number): string {
  const shape = Object.values(data.sizes);
  const shown = toColumns(data, { maxRows: SHOWN_ROWS });
  const columns = [...shown].map(([name, column]) => columnOf(name, column, shown.get(`${name}_variance`)));
  if (columns.length === 0) return "(no columns)";
  const left = sizeOf(shape) - (columns[0].cells.length - 1);
  const more = left > 0 ? `\n… and ${left.toLocaleString("en-US")} more rows; a pipe or -o gets all` : "";
  return layOut(columns, width, shape.length) + more;
}
