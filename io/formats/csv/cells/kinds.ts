import { quickDate, readDate, usualOrders } from "./dates.js";
import { plainNumber, quickNumber, readInfinity } from "./numbers.js";

/** Missing in any column. */
const ABSENT: ReadonlySet<string> = new Set([
  "",
  "NA",
  "N/A",
  "n/a",
  "NaN",
  "nan",
  "null",
  "NULL",
  "#N/A",
  "<NA>",
  "\\N",
]);
/** Missing among numbers, dates and booleans, but ordinary text among texts. */
const ABSENT_VALUE =
  /^(n\/?a|n\.a\.?|[+-]?nan|nat|null|none|nil|undefined|missing|#n\/a( n\/a)?|#na|#null!|'?-{1,3}|\*+|[–—?.])$/i;

/** A spreadsheet takes text that starts so for a formula. */
export const FORMULA = /^'*(\s*[=+\-@＝＋－＠]|[\t\r\n])/;

/** A text without the apostrophe that kept it from being a formula. */
export function withoutApostrophe(cell: string): string {
  return cell.startsWith("'") && FORMULA.test(cell) ? cell.slice(1) : cell;
}

/** What a writer puts in quotes whatever the cell means. */
export const NEEDS_QUOTES = /[",;|\t\r\n]/;

/** What people write before a row of sums. */
export const TOTAL = /^((grand |sub-?)?totals?|sum|summe|gesamt|totaal|totale):?$/i;

/** What people write below a table. */
export const FOOTNOTE = /^((data )?sources?|notes?|quelle) ?:|^(©|```)/i;

/** A cell in a rule below the header, or in a row of units that names none. */
export const DASHES = /^(:?[-–—][-–—+]*:?|=+|\(-\)|\[-\])$/;

export function isAbsentText(cell: string): boolean {
  return ABSENT.has(cell);
}

export function isAbsentValue(cell: string): boolean {
  return ABSENT.has(cell) || ABSENT_VALUE.test(cell);
}

export function readBoolean(cell: string): number | undefined {
  return /^(true|false)$/i.test(cell) ? Number(cell.length === 4) : undefined;
}

/** Whether digits with a leading zero name something, as a postal code does. Short ones, such as a month's, do not. */
export function isCode(cell: string, quoted: boolean): boolean {
  return (quoted || cell.length >= 5) && /^0\d+$/.test(cell);
}

/** One spelling for texts that look the same: plain spaces for no-break ones, and accents joined to their letters. */
export function usualSpelling(text: string): string {
  // biome-ignore lint/suspicious/noMisleadingCharacterClass: the marks are looked for alone
  if (!/[\xa0\u2007\u202f\u0300-\u036f\u1161-\u11c2\u3099\u309a]/.test(text)) return text;
  return text.replace(/[\xa0\u2007\u202f]/g, " ").normalize("NFC");
}

/** What a cell looks like, whatever the decimal mark and the order of dates. */
export type Kind = "absent" | "infinite" | "number" | "date" | "boolean" | "word";

export function kindOfCell(cell: string): Kind {
  if (!Number.isNaN(quickNumber(cell, 0, cell.length, 46))) return "number";
  if (isAbsentValue(cell)) return "absent";
  if (!/[\d０-９]/.test(cell)) {
    if (readInfinity(cell) !== undefined) return "infinite";
    return readBoolean(cell) === undefined ? "word" : "boolean";
  }
  if (!Number.isNaN(quickDate(cell, 0, cell.length))) return "date";
  if ((plainNumber(cell, ".") ?? plainNumber(cell, ",")) !== undefined) return "number";
  return usualOrders(cell).some((order) => !Number.isNaN(readDate(cell, order))) ? "date" : "word";
}
