import { checkLimit, show } from "../../../src/base/index.js";
import { corrupt } from "../../sources/index.js";
import type { DecimalMark } from "../csv/options.js";
import { checkCells, RECAST_DELIMITER, textCell } from "../csv/recast.js";
import type { Remark, Tally } from "../csv/tally.js";
import { numberText } from "./number-formats.js";
import { richText, unescaped, type Workbook } from "./workbook.js";
import type { Elements } from "./xml.js";

/** The size of a sheet in Excel. */
const [MAX_ROWS, MAX_COLUMNS] = [2 ** 20, 2 ** 14];
/** Many cells can share one long text. */
const MAX_CHARACTERS = 2 ** 28;

const UNCOMPUTED: Remark = {
  code: "LEFT_OUT",
  thing: "formula",
  say: (formulas, place) =>
    `read ${formulas} without a stored result as missing, first in ${place}; save the workbook in a spreadsheet program`,
};

/** The number of the column in a reference such as "AB12", from 0. */
function columnOf(reference: string): number {
  const letters = /^[A-Z]{1,3}(?![A-Z])/.exec(reference)?.[0];
  if (letters === undefined) throw corrupt(`a cell is at ${show(reference)}`);
  let column = 0;
  for (let i = 0; i < letters.length; i++) column = 26 * column + letters.charCodeAt(i) - 64;
  return column - 1;
}

/** As in the CSV that a spreadsheet saves, padding and NA are no content. Quotes keep the zeros of digits typed as text. */
function fromText(text: string): string {
  const cell = text.trim();
  return cell === "" ? "" : textCell(cell, /^-?\d/.test(cell));
}

/** The cell at which `xml` stands, as a cell of text; undefined for a formula that was never computed. */
function readCell(xml: Elements, book: Workbook, mark: DecimalMark | undefined): string | undefined {
  const [type = "n", style = 0, { depth }] = [xml.attribute("t"), xml.attribute("s"), xml];
  let [value, formula]: [string | undefined, boolean] = [undefined, false];
  while (xml.next(depth)) {
    if (xml.is("v")) value ??= xml.text();
    else if (xml.is("is")) value = richText(xml);
    else formula ||= xml.is("f");
  }
  if (!value) return formula && (value === undefined || type === "n") ? undefined : "";
  if (type === "b") return String(value === "1" || value === "true");
  if (type !== "s" && type !== "n") return fromText(type === "str" ? unescaped(value) : value);
  const number = value.trim() === "" ? Number.NaN : Number(value);
  if (type === "s" && book.strings[number] === undefined) throw corrupt(`it has no text number ${show(value)}`);
  if (type === "s") return fromText(book.strings[number]);
  // A program may have stored more digits than a spreadsheet keeps.
  if (Number.isNaN(number) || /^-?\d{16,}$/.test(value)) return textCell(value.trim(), false);
  return numberText(number, book.styles[Number(style)] ?? "number", book.from1904, mark);
}

/** Whether any cell of a sheet has a value. */
export function hasValues(xml: Elements): boolean {
  while (xml.next()) if (xml.is("is") || (xml.is("v") && xml.text() !== "")) return true;
  return false;
}

/** A sheet as one line for each row, from its first column with a value to its last. */
export function* sheetLines(
  xml: Elements,
  book: Workbook,
  mark: DecimalMark | undefined,
  tally: Tally,
): Generator<string> {
  // Each row is kept as the text from its first cell to its last, which takes far less memory than the cells.
  const rows: { line: number; text: string; first: number; last: number }[] = [];
  let [line, first, last, cells, characters] = [0, Infinity, 0, 0, 0];
  while (xml.next()) {
    if (!xml.is("row")) continue;
    const [number, { depth }] = [Number(xml.attribute("r") ?? line + 1), xml];
    if (!Number.isInteger(number) || number <= line) throw corrupt(`row ${show(number)} follows row ${line}`);
    line = number;
    checkLimit(line, MAX_ROWS, "rows in a sheet", "save the table as CSV");
    const [parts, row]: [string[], (typeof rows)[number]] = [[], { line, text: "", first: -1, last: -1 }];
    for (let column = -1; xml.next(depth); ) {
      if (!xml.is("c")) continue;
      const [reference, before] = [xml.attribute("r"), column];
      column = reference === undefined ? column + 1 : columnOf(reference);
      if (column <= before) throw corrupt(`the cells of row ${line} are out of order`);
      checkLimit(column + 1, MAX_COLUMNS, "columns in a sheet", "save the table as CSV");
      const cell = readCell(xml, book, mark);
      if (cell === undefined) tally.add(UNCOMPUTED, `row ${line}`);
      if (!cell) continue;
      characters += cell.length;
      checkLimit(characters, MAX_CHARACTERS, "characters in a sheet", "save the table as CSV");
      if (row.first < 0) row.first = row.last = column;
      parts.push(RECAST_DELIMITER.repeat(column - row.last), cell);
      row.last = column;
      cells++;
    }
    if (row.first < 0) continue;
    rows.push({ ...row, text: parts.join("") });
    [first, last] = [Math.min(first, row.first), Math.max(last, row.last)];
    checkCells(rows.length * (last - first + 1), 16 * cells);
  }
  for (const [i, row] of rows.entries()) {
    const [before, after] = [row.first - first, last - row.last].map((count) => RECAST_DELIMITER.repeat(count));
    yield "\n".repeat(row.line - (rows[i - 1]?.line ?? 0) - 1) + before + row.text + after;
  }
}
