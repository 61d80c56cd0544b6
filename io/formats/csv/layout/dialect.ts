import { type Warning, XhistError } from "../../../../src/base/index.js";
import { uniqueNames } from "../../../conventions/table/index.js";
import type { Syntax } from "../blocks.js";
import { kindOfCell, NEEDS_QUOTES, withoutApostrophe } from "../cells/kinds.js";
import { type CsvOptions, headerLines } from "../options.js";
import { unescapeCell } from "../recast.js";
import { Records } from "../tokenizer.js";
import { belowHeader } from "./below-header.js";
import { type Body, describeBody, isValue } from "./body.js";
import { hasRowNames } from "./candidates.js";
import { findSyntax } from "./delimiter.js";
import { type Row, sample, usualWidth } from "./first-rows.js";
import { findHeader, type Start } from "./header.js";
import { joinLines } from "./stacked.js";
import type { Units } from "./units.js";

/** How the table lies in its file. */
export interface Dialect extends Syntax {
  /** The name of each cell of a row; undefined where the header gives none. */
  readonly names: readonly (string | undefined)[];
  readonly units: Units["cells"];
  /** Which columns hold numbers, dates or booleans in the first rows. */
  readonly valued: readonly boolean[];
  /** The text of the header, if no row could be the same. It comes again where files were joined. */
  readonly header?: string;
  /** The line on which the rows start. */
  readonly firstRow: number;
  /** Whether a first column without a name only counts the rows. */
  readonly counted: boolean;
  /** Whether every cell is in quotes, so that they say nothing of a cell. */
  readonly allQuoted: boolean;
  /**
   * Set where the header has quotes on all names but one, as xhist writes it to say that a column with no value outside
   * quotes is text. It is "maybe" where the names need those quotes anyway.
   */
  readonly quotesText?: "surely" | "maybe";
  /** Whether its texts were written by `textCell`. */
  readonly escaped: boolean;
  readonly doubts: readonly Warning[];
}

function quotesText({ cells, quoted, hashed }: Row): Dialect["quotesText"] {
  const bare = cells.filter((_, k) => !quoted[k]);
  if (hashed || bare.length !== 1 || kindOfCell(bare[0]) !== "word") return undefined;
  return cells.some((cell, k) => quoted[k] && !NEEDS_QUOTES.test(cell)) ? "surely" : "maybe";
}

/** The body without the values that are texts by their quotes. */
function withoutTexts(body: Body, how: Dialect["quotesText"]): Body {
  const isText = (k: number): boolean =>
    body.rows.every(({ cells, quoted }) => quoted[k] || !isValue(kindOfCell(cells[k]))) &&
    body.rows.some(({ cells, quoted }) => quoted[k] && (how === "surely" || !NEEDS_QUOTES.test(cells[k])));
  return how ? { ...body, kinds: body.kinds.map((kind, k) => (isText(k) ? undefined : kind)) } : body;
}

/** A name that a sheet wraps in its cell, as it can be typed. */
function unwrapped(name: string): string {
  return /[\r\n]/.test(name) ? name.replace(/\s+/g, " ") : name;
}

/** The names in a header, without the mark of a comment. Spaces may part a comment that has commas too. */
function namesIn({ cells, quoted, hashed }: Row, { recast }: Syntax, escaped: boolean): (string | undefined)[] {
  const unique = uniqueNames();
  return cells.map((cell, k) => {
    const bare = k === 0 && hashed ? cell.replace(/^(#+|%|\/\/)\s+/, "") : cell;
    const name = hashed && recast ? bare.replace(/,$/, "") : bare;
    if (name === "") return undefined;
    return unique(escaped ? unwrapped(unescapeCell(name, quoted[k])) : withoutApostrophe(name));
  });
}

/** The empty cell after a delimiter at the end of a line has no quotes, even where all others have. */
function isAllQuoted(rows: readonly Row[], names: Dialect["names"]): boolean {
  const trailing = (cell: string, k: number): boolean => cell === "" && k > 0 && k >= names.length - 1 && !names[k];
  return rows.every(({ cells, quoted }) => cells.every((cell, k) => quoted[k] || trailing(cell, k)));
}

/** Whether a line is quoted as xhist's headers are, and not merely as the rows are, with numbers beside an amount. */
function isOwnHeader(row: Row, body: Body): boolean {
  const { line, cells, quoted } = row;
  const isLikeRows =
    cells.every((cell, k) => (quoted[k] ? isValue(kindOfCell(cell)) : /^\P{L}*\d\P{L}*$/u.test(cell))) &&
    body.rows.some((other) => other !== row && String(other.quoted) === String(quoted));
  return line === 1 && quotesText(row) === "surely" && cells.length === body.width && !isLikeRows;
}

function startOf(rows: readonly Row[], body: Body, options: CsvOptions, unit: string): Start {
  const own = isOwnHeader(rows[0], body);
  if (options.header === false) return { header: undefined, doubts: [] };
  const lines = rows.filter(({ line }) => headerLines(options).includes(line));
  if (lines.length > 1) return { header: joinLines(lines), joined: true, doubts: [] };
  if (options.header !== undefined || own) return { header: rows[0], doubts: [] };
  return findHeader(rows, body, unit, options);
}

/** Finds the delimiter, the header and the first row in the start of a file, whose lines are `unit`s. */
export function findDialect(start: string, options: CsvOptions, unit: string): Dialect {
  const escaped = unit !== "line";
  const declared = escaped ? undefined : /^"?sep=([\t;|,:^~ ])"?[\r\n]/i.exec(start)?.[1];
  const asked = headerLines(options);
  const from = asked[0] || (options.header === false && options.firstRow) || (declared ? 2 : 1);
  const syntax = findSyntax(start, from, options.delimiter ?? declared);
  const text = syntax.recast?.(start) ?? start;
  const rows = sample(text, syntax.delimiter, from);
  const absent = asked.find((number) => !rows.some(({ line }) => line === number));
  if (rows.length === 0 || absent) {
    // A quote that is never closed hides the rows after it, and is the fault to report.
    for (const records = new Records(text, syntax.delimiter); records.next(); );
    throw new XhistError(
      "INVALID_FILE",
      absent ? `${unit} ${absent}, the header, is empty or not there` : "it has no header and no rows",
    );
  }
  const seen = describeBody(rows);
  const { header, joined, data: first, doubts } = startOf(rows, seen, options, unit);
  const quotes = header && !escaped && !joined ? quotesText(header) : undefined;
  const body = withoutTexts(seen, quotes);
  const above = rows.filter(({ line }) => line < (options.firstRow ?? Infinity));
  const { last, units } = header ? belowHeader(header, above, body) : { last: undefined, units: undefined };
  const firstRow = options.firstRow ?? last?.next ?? (first ?? rows.find(({ hashed }) => !hashed))?.line ?? from;
  const data = rows.filter(({ line, hashed }) => !hashed && line >= firstRow);
  const { width } = data.length > 0 ? usualWidth(data) : body;
  const names: (string | undefined)[] = header
    ? namesIn(header, syntax, escaped)
    : Array.from({ length: width }, (_, k) => `column_${k + 1}`);
  if (header && hasRowNames(header, data)) names.unshift(undefined);
  const firsts = data.map(({ cells: [first] }) => first);
  const message = `took ${unit} ${units?.line} for units, and not for 1 row of data; set firstRow: ${units?.line} if it is one, or else ${firstRow}`;
  return {
    ...syntax,
    names,
    units: units?.cells ?? [],
    valued: body.kinds.map(Boolean),
    header:
      header && body.kinds.some((kind, k) => kind && kindOfCell(header.cells[k] ?? "") === "word")
        ? header.text
        : undefined,
    firstRow,
    counted: names[0] === undefined && firsts.every((cell, i) => cell === String(i + (firsts[0] === "1" ? 1 : 0))),
    allQuoted: !escaped && isAllQuoted(header ? [header, ...data] : data, names),
    quotesText: quotes,
    escaped,
    doubts: units?.doubtful && options.firstRow === undefined ? [...doubts, { code: "ASSUMED", message }] : doubts,
  };
}
