import { XhistError } from "../../src/array/error.js";
import { uniqueNames } from "../table/columns.js";
import { FORMULA, type Kind, kindOfCell } from "./cells.js";
import { LineFault } from "./encoding.js";
import { plainNumber } from "./numbers.js";
import type { CsvOptions } from "./options.js";
import { countLines, Records } from "./records.js";

/** Where two split the rows equally well, the one less likely to be part of a cell wins. */
const DELIMITERS = ["\t", ";", "|", ","];
const SAMPLED_ROWS = 300;
const SAMPLED_CELLS = 200_000;

/** A line that is not blank, or several where a cell has line breaks. */
interface Row {
  readonly line: number;
  /** The line after its last. */
  readonly next: number;
  readonly cells: readonly string[];
  /** The number of cells that are not empty. */
  readonly filled: number;
  readonly comment: boolean;
  readonly afterBlank: boolean;
  readonly allQuoted: boolean;
}

/** How the table lies in its file. */
export interface Layout {
  readonly delimiter: string;
  /** The name of each cell of a row; undefined where the header gives none. */
  readonly names: readonly (string | undefined)[];
  /** The line on which the rows start. */
  readonly firstRow: number;
  /** Whether a first column without a name only counts the rows. */
  readonly counted: boolean;
  /** Whether every cell is in quotes, so that they say nothing of a cell. */
  readonly allQuoted: boolean;
}

function sample(text: string, delimiter: string, from: number): Row[] {
  const records = new Records(text, delimiter);
  const rows: Row[] = [];
  try {
    for (
      let line = 1, afterBlank = false, size = 0;
      rows.length < SAMPLED_ROWS && size < SAMPLED_CELLS && records.next();
    ) {
      const cells = Array.from({ length: records.count }, (_, k) => records.cell(k).trim());
      const filled = cells.filter((cell) => cell !== "").length;
      const comment = !records.quoted[0] && /^(#(?!N\/A$)|\/\/ )/.test(cells[0]) && (cells[0] !== "#" || filled === 1);
      const allQuoted = cells.every((_, k) => records.quoted[k]);
      const next = line + Math.max(1, countLines(text.slice(records.start, records.end)));
      if (filled > 0 && line >= from) {
        rows.push({ line, next, cells, filled, comment, afterBlank, allQuoted });
        size += cells.length;
      }
      afterBlank = filled === 0;
      line = next;
    }
  } catch (fault) {
    // The sample may end inside a quote. If the file does too, reading it will say so.
    if (!(fault instanceof LineFault)) throw fault;
  }
  return rows;
}

/** The commonest number of cells, the larger of two as common, and how many rows have it. */
function usualWidth(rows: readonly Row[]): { width: number; count: number } {
  const counts = new Map<number, number>();
  for (const { cells } of rows) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  const [width, count] = [...counts].sort(([a, m], [b, n]) => n - m || b - a)[0] ?? [1, 0];
  return { width, count };
}

function findDelimiter(text: string, from: number): string {
  const scored = DELIMITERS.map((delimiter) => {
    const rows = sample(text, delimiter, from).filter(({ comment }) => !comment);
    const split = rows.filter(({ cells }) => cells.length > 1);
    const typed = split.some(({ cells }) => cells.some((cell) => kindOfCell(cell) === "number"));
    // A column of texts has no delimiter, though some of them hold commas.
    const count = rows[0]?.cells.length > 1 || typed || 2 * split.length > rows.length ? usualWidth(split).count : 0;
    const padding = delimiter === "\t" && split.every(({ cells }) => /[,;|]$/.test(cells[0]));
    return { delimiter, rows, split, count: padding ? 0 : count };
  });
  const { delimiter, rows, split, count } = scored.reduce((best, next) => (next.count > best.count ? next : best));
  const isNumber = ({ cells }: Row): boolean =>
    (plainNumber(cells.join(","), ",") ?? plainNumber(cells.join(","), ".")) !== undefined;
  // One name above "1,5": the comma is part of the number.
  const oneColumn = delimiter === "," && rows[0]?.cells.length === 1 && split.every(isNumber);
  const unused = scored.find((other) => other.split.length === 0)?.delimiter ?? "\t";
  return count === 0 ? (scored[3].split.length === 0 ? "," : unused) : oneColumn ? unused : delimiter;
}

/** The first row that looks like most rows do, in the columns that hold numbers, dates or booleans. */
function firstData(rows: readonly Row[], width: number): Row | undefined {
  const full = rows.filter(({ cells, comment }) => cells.length === width && !comment);
  const kinds = full.map(({ cells }) => cells.map(kindOfCell));
  const isValue = (kind: Kind): boolean => kind !== "word" && kind !== "absent";
  const typed = Array.from({ length: width }, (_, k) => k).filter((k) => {
    const values = kinds.filter((row) => isValue(row[k])).length;
    return values > 0 && values >= kinds.filter((row) => row[k] === "word").length - 2;
  });
  return full.find((_, i) => typed.every((k) => kinds[i][k] !== "word") && typed.some((k) => isValue(kinds[i][k])));
}

function allWords({ cells }: Row): boolean {
  return cells.every((cell) => ["word", "absent", "infinite"].includes(kindOfCell(cell)));
}

/** The header among the rows above the data: in the last paragraph that has one, below any title or row of groups. */
function chooseHeader(candidates: readonly Row[], rows: readonly Row[]): Row | undefined {
  const last = candidates.at(-1);
  const opening = last && rows.findLast((row) => row.afterBlank && row.line <= last.line);
  const near = candidates.filter(({ line }) => line >= (opening?.line ?? 0));
  const gaps = ({ cells }: Row): number => cells.slice(1).filter((cell) => cell === "").length;
  return near.find((row, i) => i + 1 === near.length || gaps(row) <= gaps(near[i + 1]));
}

function findHeader(rows: readonly Row[]): Row | undefined {
  const plain = rows.filter(({ comment }) => !comment);
  const split = plain.filter(({ cells }) => cells.length > 1);
  const { width } = usualWidth(split.length > 0 ? split : plain);
  const data = firstData(rows, width);
  const tabular = plain.filter(
    ({ cells, filled }) => width === 1 || filled > 1 || cells[0] === "" || (width === 2 && cells.length === 1),
  );
  if (data === undefined) {
    const heading = tabular.find(({ cells }) => cells.length > 1);
    const titled = width === 1 && plain[1]?.afterBlank && plain.length > 2 && !plain[2].afterBlank;
    return heading ?? plain[titled ? 1 : 0] ?? rows.at(-1);
  }
  const above = tabular.filter(({ line }) => line < data.line);
  const wide = above.filter(({ cells }) => cells.length === width);
  const before = rows[rows.indexOf(data) - 1];
  // NumPy writes its header as a comment.
  const commented = before?.comment && before.cells.length === width && allWords(before) ? [before] : [];
  const short = above.filter((row) => row.cells.length === width - 1 && allWords(row));
  // Names may be numbers, as in `country,2019,2020`.
  const own = data.cells[0] === "" || data.cells.some((cell) => kindOfCell(cell) === "word") ? [data] : [];
  const adjoining = short.filter((row) => row === before && !data.afterBlank && row.cells.length > 1);
  const named = plain.filter((row) => row.line < data.line && row.cells.length === width && allWords(row));
  const ranks = [
    wide.filter(allWords),
    commented,
    adjoining,
    wide,
    above.filter(({ cells }) => cells.length > 1),
    named.filter((row) => row === before),
    own,
    short,
  ];
  return ranks.map((candidates) => chooseHeader(candidates, rows)).find((row) => row !== undefined);
}

/** R writes a name at the start of each row, and none for that column in the header. */
function hasRowNames(header: Row, data: readonly Row[]): boolean {
  if (data.length < 2 || data.some(({ cells }) => cells.length !== header.cells.length + 1)) return false;
  const firsts = data.map(({ cells }) => cells[0]);
  const rising = firsts.every((cell, i) => /^\d+$/.test(cell) && (i === 0 || Number(cell) > Number(firsts[i - 1])));
  const named =
    firsts.every((cell) => kindOfCell(cell) === "word" || kindOfCell(cell) === "date") &&
    new Set(firsts).size === firsts.length;
  return (rising || named) && data.some(({ cells }) => cells.at(-1) !== "");
}

/** Finds the delimiter, the header and the first row in the start of a file. */
export function findLayout(text: string, options: CsvOptions): Layout {
  const declared = /^"?sep=([\t;|,:^~ ])"?[\r\n]/i.exec(text)?.[1];
  const from = options.header || (options.header === false && options.firstRow) || (declared ? 2 : 1);
  const delimiter = options.delimiter ?? declared ?? findDelimiter(text, from);
  const rows = sample(text, delimiter, from);
  if (rows.length === 0 || (options.header && rows[0].line !== options.header)) {
    throw new XhistError(
      "INVALID_FILE",
      options.header ? `line ${options.header}, the header, is empty or not there` : "it has no header and no rows",
    );
  }
  const header = options.header === undefined ? findHeader(rows) : options.header ? rows[0] : undefined;
  const below = rows.filter(
    ({ line, comment }) => !comment && line > (header?.line ?? 0) && line >= (options.firstRow ?? 0),
  );
  const { width } = usualWidth(below);
  const data =
    header || options.header === false
      ? below
      : below.slice(
          Math.max(
            0,
            below.findIndex((row) => row.filled > 1 || !allWords(row)),
          ),
        );
  const unique = uniqueNames();
  const cells = header?.cells.map((cell, k) =>
    k === 0 && header.comment && (cell.startsWith("# ") || cell.startsWith("// ")) ? cell.replace(/^\S+ +/, "") : cell,
  );
  const given = cells ?? Array.from({ length: width }, (_, k) => `column_${k + 1}`);
  const names = given.map((name) =>
    name === "" ? undefined : unique(name.startsWith("'") && FORMULA.test(name) ? name.slice(1) : name),
  );
  if (header && hasRowNames(header, data)) names.unshift(undefined);
  const firsts = data.map(({ cells: [first] }) => first);
  return {
    delimiter,
    names,
    firstRow: options.firstRow ?? header?.next ?? data[0]?.line ?? from,
    counted: names[0] === undefined && firsts.every((cell, i) => cell === String(i + (firsts[0] === "1" ? 1 : 0))),
    allQuoted: [...(header ? [header] : []), ...data].every((row) => row.allQuoted),
  };
}
