import { type Warning, XhistError } from "../../../../src/base/index.js";
import { uniqueNames } from "../../../conventions/table/index.js";
import type { Syntax } from "../blocks.js";
import { FORMULA, isAbsentValue, kindOfCell, NEEDS_QUOTES } from "../cells/kinds.js";
import type { CsvOptions } from "../options.js";
import { unescapeCell } from "../recast.js";
import { Records } from "../tokenizer.js";
import { type Body, describeBody, isValue } from "./body.js";
import { findSyntax } from "./delimiter.js";
import { type Row, sample, usualWidth } from "./first-rows.js";
import { findHeader, hasRowNames, type Start } from "./header.js";
import { type Units, unitsIn } from "./units.js";

/** How the table lies in its file. */
export interface Dialect extends Syntax {
  /** The name of each cell of a row; undefined where the header gives none. */
  readonly names: readonly (string | undefined)[];
  readonly units: Units["cells"];
  /** Which columns hold numbers, dates or booleans in the first rows. */
  readonly valued: readonly boolean[];
  /** The line on which the rows start. */
  readonly firstRow: number;
  /** Whether a first column without a name only counts the rows. */
  readonly counted: boolean;
  /** Whether every cell is in quotes, so that they say nothing of a cell. */
  readonly allQuoted: boolean;
  /**
   * Set where the header has quotes on all names but one, as xhist writes it to say that a column with no value outside quotes is text.
   * It is "maybe" where the names need those quotes anyway.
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

/** Whether a row of dashes underlines the header. Where other rows have such dashes, they are missing values. */
function isRule(row: Row, others: readonly Row[]): boolean {
  const marks = new Set(row.cells.filter((cell) => cell !== ""));
  const alone = row.cells.length === 1 && isAbsentValue(row.cells[0]) && row.cells[0].length < 3;
  return row.dashes && !alone && !others.some(({ cells }) => cells.some((cell) => marks.has(cell)));
}

function uncommented(row: Row): Row {
  const [first, ...rest] = row.cells;
  return row.hashed ? { ...row, cells: [first.replace(/^(#+|\/\/)\s+/, ""), ...rest] } : row;
}

/** What stands between the header and the data: a row of units, a rule, or both. */
function belowHeader(header: Row, rows: readonly Row[], body: Body): { last: Row; units?: Units & Pick<Row, "line"> } {
  let [last, units]: [Row, (Units & Pick<Row, "line">)?] = [header];
  const below = rows.filter(({ line }) => line > header.line);
  for (const [i, row] of below.slice(0, 2).entries()) {
    if (row.line !== last.next && row.afterBlank) break;
    const bare = { ...row, cells: row.cells.with(0, row.cells[0].replace(/^#+\s*/, "")) };
    const own: Units | undefined =
      units || row.dashes || row.hashed !== header.hashed ? undefined : unitsIn(bare, body);
    if (own) units = { ...own, line: row.line };
    else if (!isRule(row, below.slice(i + 1))) break;
    last = row;
  }
  return { last, units };
}

function startOf(rows: readonly Row[], body: Body, options: CsvOptions, unit: string): Start {
  const own = rows[0].line === 1 && quotesText(rows[0]) === "surely" && rows[0].cells.length === body.width;
  if (options.header === false) return { header: undefined, data: undefined, doubts: [] };
  if (options.header !== undefined || own) return { header: rows[0], data: undefined, doubts: [] };
  return findHeader(rows, body, unit, options.firstRow);
}

/** Finds the delimiter, the header and the first row in the start of a file, whose lines are `unit`s. */
export function findDialect(start: string, options: CsvOptions, unit: string): Dialect {
  const escaped = unit !== "line";
  const declared = escaped ? undefined : /^"?sep=([\t;|,:^~ ])"?[\r\n]/i.exec(start)?.[1];
  const from = options.header || (options.header === false && options.firstRow) || (declared ? 2 : 1);
  const syntax = findSyntax(start, from, options.delimiter ?? declared);
  const text = syntax.recast?.(start) ?? start;
  const rows = sample(text, syntax.delimiter, from);
  if (rows.length === 0 || (options.header && rows[0].line !== options.header)) {
    // A quote that is never closed hides the rows after it, and is the fault to report.
    for (const records = new Records(text, syntax.delimiter); records.next(); );
    throw new XhistError(
      "INVALID_FILE",
      options.header ? `${unit} ${options.header}, the header, is empty or not there` : "it has no header and no rows",
    );
  }
  const seen = describeBody(rows);
  const { header, data: first, doubts } = startOf(rows, seen, options, unit);
  const quotes = header && !escaped ? quotesText(header) : undefined;
  const body = withoutTexts(seen, quotes);
  const above = rows.filter(({ line }) => line < (options.firstRow ?? Infinity));
  const { last, units } = header ? belowHeader(header, above, body) : { last: undefined, units: undefined };
  const firstRow = options.firstRow ?? last?.next ?? (first ?? rows.find(({ hashed }) => !hashed))?.line ?? from;
  const data = rows.filter(({ line, hashed }) => !hashed && line >= firstRow);
  const unique = uniqueNames();
  const width = header || data.length === 0 ? body.width : usualWidth(data).width;
  const given = header ? uncommented(header).cells : Array.from({ length: width }, (_, k) => `column_${k + 1}`);
  const plain = (name: string, k: number): string =>
    escaped
      ? unescapeCell(name, header?.quoted[k] ?? false)
      : name.startsWith("'") && FORMULA.test(name)
        ? name.slice(1)
        : name;
  const names = given.map((name, k) => (name === "" ? undefined : unique(plain(name, k))));
  if (header && hasRowNames(header, data)) names.unshift(undefined);
  const firsts = data.map(({ cells: [first] }) => first);
  const message = `took ${unit} ${units?.line} for units, and not for 1 row of data; set firstRow: ${units?.line} if it is one, or else ${firstRow}`;
  return {
    ...syntax,
    names,
    units: units?.cells ?? [],
    valued: body.kinds.map(Boolean),
    firstRow,
    counted: names[0] === undefined && firsts.every((cell, i) => cell === String(i + (firsts[0] === "1" ? 1 : 0))),
    allQuoted:
      !escaped &&
      [...(header ? [header] : []), ...data].every(({ cells, quoted }) =>
        cells.every(
          (cell, k) => quoted[k] || (cell === "" && k > 0 && k === cells.length - 1 && names[k] === undefined),
        ),
      ),
    quotesText: quotes,
    escaped,
    doubts: units?.doubtful && options.firstRow === undefined ? [...doubts, { code: "ASSUMED", message }] : doubts,
  };
}
