import { counted, show } from "../../../src/base/index.js";
import { FOOTNOTE, isAbsentValue, kindOfCell, TOTAL } from "./cells/kinds.js";
import type { Dialect } from "./layout/dialect.js";
import type { CsvOptions } from "./options.js";
import type { Remark, Tally } from "./tally.js";
import { Records } from "./tokenizer.js";

const [HASH, ZERO, BOM] = [35, 48, 0xfeff];
/** The characters of a line that tell a note, and the most that may be around a header which comes again. */
const [LONGEST_LOOK, HEADER_PADDING] = [200, 16];

function leftOut(thing: string, which: string): Remark {
  return { code: "LEFT_OUT", thing, say: (some, first) => `left out ${some} ${which}, starting with ${show(first)}` };
}

const COMMENTS = leftOut("line", "that a # marks as comments, but which might be rows");
const HEADERS = leftOut("line", "of the header over again");
const NOTES = leftOut("line", "of notes among or below the rows");
const TOTALS = leftOut("row", "of totals");
const RAGGED = leftOut("row", "with too few or too many cells");

/** What tells rows from other lines. */
export interface RowRules {
  readonly dialect: Dialect;
  readonly options: CsvOptions;
  /** The cells without a name that have been empty so far, as after a delimiter at the end of each line. */
  readonly blanks: readonly number[];
}

/** "#1" and "#ff0000" start rows, and so does a spreadsheet's "#DIV/0!". A comment has a space after its mark, or is prose. */
function isComment(records: Records, { names, valued }: Dialect): boolean {
  const first = records.cell(0);
  if (records.quoted[0] || isAbsentValue(first)) return false;
  if (records.count !== names.length) return true;
  if (/^#(\d|[A-Z][A-Z/0]+[!?]$)/.test(first)) return false;
  const spaced = /^#+(\s|$)/.test(first);
  const prose = valued.some((is, k) => is && k > 0 && kindOfCell(records.cell(k)) === "word");
  if (valued[0]) return spaced || prose || (records.emptyFrom(1) && !/^#\w*\d/.test(first));
  return spaced && (prose || (records.count > 1 && records.emptyFrom(1)));
}

/** What plainly is a footnote; or words, where a row would start with a value, that do not fill the columns. */
function isNote(records: Records, { dialect, options }: RowRules): boolean {
  const { names, valued, quotesText } = dialect;
  const code = records.text.charCodeAt(records.starts[0]);
  if (names.length === 1 || (code >= ZERO && code <= ZERO + 9) || options.ragged === "pad") return false;
  const lone = records.emptyFrom(1);
  if (records.count === names.length && !lone) return false;
  const first = records.cell(0);
  if (FOOTNOTE.test(first)) return !records.quoted[0] || !quotesText;
  if (!valued[0] || (lone && !first.includes(" ")) || kindOfCell(first) !== "word") return false;
  const start = records.text.slice(records.start, Math.min(records.end, records.start + LONGEST_LOOK));
  return (start.match(/\p{L}{2,}/gu)?.length ?? 0) >= (lone ? 2 : 3);
}

function isHeader({ text, start, end }: Records, { header }: Dialect): boolean {
  if (header === undefined || end - start < header.length || end - start > header.length + HEADER_PADDING) return false;
  const code = text.charCodeAt(start);
  return (code === header.charCodeAt(0) || code < ZERO || code === BOM) && text.slice(start, end).trim() === header;
}

/** Quotes make empty cells a row, unless a program puts them around everything, numbers too. */
function isRowOfNothing({ quoted, count }: Records, { names, valued, allQuoted, quotesText }: Dialect): boolean {
  if (names.length === 1 || !quoted.slice(0, count).includes(true)) return names.length === 1 && quoted[0];
  return (
    count === names.length &&
    !allQuoted &&
    (quotesText !== undefined || !valued.some((is, k) => is && k > 0 && quoted[k]))
  );
}

/** Whether the current record is meant as a row, whatever its length. The others are counted where they might be one. */
export function isMeantAsRow(records: Records, rules: RowRules, tally?: Tally): boolean {
  const { count, starts, ends, text } = records;
  const { dialect, options } = rules;
  if (starts[0] === ends[0] && records.emptyFrom(0)) return isRowOfNothing(records, dialect);
  if (text.charCodeAt(starts[0]) === HASH && isComment(records, dialect)) {
    const like = (count === dialect.names.length && !records.emptyFrom(1)) || /^#\d/.test(records.cell(0));
    if (like) tally?.add(COMMENTS, records.cell(0));
    return false;
  }
  const total = options.totals === "skip" && TOTAL.test(records.cell(0));
  const remark = total ? TOTALS : isHeader(records, dialect) ? HEADERS : isNote(records, rules) && NOTES;
  if (remark) tally?.add(remark, records.cell(0));
  return !remark;
}

/** Whether the current record is a row of data. One of another length is refused, unless the options say what to do. */
export function isRow(records: Records, rules: RowRules, tally: Tally): boolean {
  if (!isMeantAsRow(records, rules, tally)) return false;
  const { dialect, options, blanks } = rules;
  const [{ count }, width] = [records, dialect.names.length];
  if (count === width && blanks.length === 0) return true;
  const long = !records.emptyFrom(width) || blanks.some((k) => !isAbsentValue(records.cell(k)));
  const short = count < width - blanks.filter((k) => k >= count).length && options.ragged !== "pad";
  if (!long && !short) return true;
  if (options.ragged === "skip") {
    tally.add(RAGGED, records.text.slice(records.start, records.end).trim());
    return false;
  }
  const named = width - blanks.length;
  const where = long
    ? `column ${Math.max(named, blanks.find((k) => records.cell(k) !== "") ?? width) + 1}`
    : `column ${show(dialect.names[count] ?? count + 1)}`;
  const fix = `set ragged: "skip" to leave such rows out${long ? "" : ', or "pad" to fill them with missing values'}`;
  const message = `, ${where}: the row has ${counted(count, "cell")}, but the header has ${named}; ${fix}, or set delimiter or header if those were misread`;
  throw records.fault("INVALID_FILE", message);
}

/** Refuses the last lines of a file if its last row may be a sum of the others. */
export function checkLastRow(lines: string, rules: RowRules): void {
  const { dialect, options } = rules;
  if (options.totals !== undefined || !/total|sum|gesamt|totaal/i.test(lines.slice(-65_536))) return;
  const records = new Records(lines, dialect.delimiter);
  let last = lines.length;
  while (records.next()) if (isMeantAsRow(records, rules)) last = records.start;
  records.end = last;
  if (!records.next() || !TOTAL.test(records.cell(0)) || records.count < 2) return;
  if (records.quoted[0] && !dialect.allQuoted) return;
  const message = `, column 1: the last row starts with ${show(records.cell(0))} and may be a sum of the others; set totals: "skip" or "keep"`;
  throw records.fault("AMBIGUOUS", message);
}
