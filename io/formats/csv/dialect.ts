import { XhistError } from "../../../src/base/index.js";
import { uniqueNames } from "../../conventions/table/index.js";
import { FORMULA, kindOfCell } from "./cells/kinds.js";
import { plainNumber } from "./cells/numbers.js";
import { type Row, sample, usualWidth } from "./first-rows.js";
import { allWords, findHeader, hasRowNames, ruleBelow } from "./header.js";
import type { CsvOptions } from "./options.js";
import { Records } from "./tokenizer.js";

/** Where two split the rows equally well, the one less likely to be part of a cell wins. */
const DELIMITERS = ["\t", ";", "|", ","];

/** How the table lies in its file. */
export interface Dialect {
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

/** Whether spaces part numbers, as NumPy writes them. Those in 1 200 part thousands. */
function spacesPartNumbers(rows: readonly Row[]): boolean {
  const spaced = rows.filter(({ cells: [line, ...more], allQuoted }) => {
    const kinds = line.split(/ +/).map(kindOfCell);
    const bare = more.length === 0 && !allQuoted && kindOfCell(line) === "word";
    return bare && kinds.includes("number") && !kinds.includes("word");
  });
  if (2 * spaced.length <= rows.length) return false;
  const aligned = spaced.find(({ cells }) => cells[0].includes("  "));
  if (aligned === undefined) return true;
  throw new XhistError(
    "UNSUPPORTED",
    `line ${aligned.line}: its columns are aligned with spaces; put a comma between them, or set delimiter: "," to read each line as one text`,
  );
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
  if (count === 0 && spacesPartNumbers(rows)) return " ";
  const isNumber = ({ cells }: Row): boolean =>
    (plainNumber(cells.join(","), ",") ?? plainNumber(cells.join(","), ".")) !== undefined;
  // One name above "1,5": the comma is part of the number.
  const oneColumn = delimiter === "," && rows[0]?.cells.length === 1 && split.every(isNumber);
  const unused = scored.find((other) => other.split.length === 0)?.delimiter ?? "\t";
  return count === 0 ? (scored[3].split.length === 0 ? "," : unused) : oneColumn ? unused : delimiter;
}

/** Finds the delimiter, the header and the first row in the start of a file. */
export function findDialect(text: string, options: CsvOptions): Dialect {
  const declared = /^"?sep=([\t;|,:^~ ])"?[\r\n]/i.exec(text)?.[1];
  const from = options.header || (options.header === false && options.firstRow) || (declared ? 2 : 1);
  const delimiter = options.delimiter ?? declared ?? findDelimiter(text, from);
  const rows = sample(text, delimiter, from);
  if (rows.length === 0 || (options.header && rows[0].line !== options.header)) {
    // A quote that is never closed hides the rows after it, and is the fault to report.
    for (const records = new Records(text, delimiter); records.next(); );
    throw new XhistError(
      "INVALID_FILE",
      options.header ? `line ${options.header}, the header, is empty or not there` : "it has no header and no rows",
    );
  }
  const header = options.header === undefined ? findHeader(rows) : options.header ? rows[0] : undefined;
  const after = rows.filter(
    ({ line, comment }) => !comment && line > (header?.line ?? 0) && line >= (options.firstRow ?? 0),
  );
  const rule = header && options.firstRow === undefined ? ruleBelow(header, after) : undefined;
  const below = after.filter((row) => row !== rule);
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
    firstRow: options.firstRow ?? (rule ?? header)?.next ?? data[0]?.line ?? from,
    counted: names[0] === undefined && firsts.every((cell, i) => cell === String(i + (firsts[0] === "1" ? 1 : 0))),
    allQuoted: [...(header ? [header] : []), ...data].every((row) => row.allQuoted),
  };
}
