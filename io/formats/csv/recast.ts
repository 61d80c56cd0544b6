// Other tables are recast as lines of cells between tabs, and then read as any TSV is.

import { checkLimit } from "../../../src/base/index.js";
import type { DecimalMark } from "./options.js";

export const RECAST_DELIMITER = "\t";
export const MAX_COLUMNS = 100_000;

const ESCAPES: Readonly<Record<string, string>> = { "\\": "\\\\", "\n": "\\n", "\r": "\\r" };

/** A cell that holds this text, on one line, so that lines count rows. */
export function textCell(text: string, quoted: boolean): string {
  if (!/["\\\t\n\r]/.test(text)) return quoted ? `"${text}"` : text;
  return `"${text.replace(/[\\\n\r]/g, (code) => ESCAPES[code]).replaceAll('"', '""')}"`;
}

/** The text of a cell, where a number may stand among texts. */
export function unescapeCell(cell: string, quoted: boolean): string {
  if (!quoted) return cell.endsWith("0") ? cell.replace(/^(-?\d+[.,]\d{3})0$/, "$1") : cell;
  if (!cell.includes("\\")) return cell;
  return cell.replace(/\\([\\nr])/g, (_, code: string) => (code === "n" ? "\n" : code === "r" ? "\r" : code));
}

/** A cell that can be taken for nothing but this float: not for thousands, as 1.234 can, nor for an identifier. */
export function numberCell(value: number, mark: DecimalMark = "."): string {
  const short = Math.abs(value) > Number.MAX_SAFE_INTEGER ? value.toExponential() : String(value);
  const text = short[short.length - 4] === "." && !short.includes("e") ? `${short}0` : short;
  return mark === "." ? text : text.replace(".", mark);
}

/** A few bytes can claim a vast table of empty cells. */
export function checkCells(cells: number, bytes: number): void {
  const remedy = "nearly all of them are empty";
  checkLimit(cells, Math.min(2 ** 28, Math.max(2 ** 24, 16 * bytes)), "cells in the table", remedy);
}
