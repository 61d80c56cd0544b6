import { entriesOf, mustBe, oneOf, show, wholeNumber } from "../../../src/base/index.js";

/** The dtypes that a CSV column can have. */
export type CsvType = "float64" | "int64" | "uint64" | "string" | "datetime" | "bool";

/** The order of day, month and year in a date such as 01/02/2020. */
export type DateOrder = "dmy" | "mdy" | "ymd";

export type DecimalMark = "." | ",";

/** What settles the reading of a table of text, JSON or a workbook. Each is found from the content unless that is ambiguous. */
export interface CsvOptions {
  /** The one character between cells. */
  readonly delimiter?: string;
  /** The decimal mark; the other of the two separates thousands. */
  readonly decimal?: DecimalMark;
  /** Any encoding that `TextDecoder` knows, as `"windows-1251"`. */
  readonly encoding?: string;
  /** The line, counted from 1, that has the column names; several, whose names are joined; or false if none has. */
  readonly header?: number | readonly number[] | false;
  /** The line of the first row of data, where it does not follow the header. */
  readonly firstRow?: number;
  readonly dateOrder?: DateOrder;
  /**
   * For every format: the zone of all dates, as an IANA name, or `"file"` for each column's own. A date in a text file
   * that names no offset is a local time there. Default: UTC.
   */
  readonly timezone?: string;
  /** What else stands for a missing value, as `[-999, "n.d."]`. A number matches by value, also if given as a text. */
  readonly missing?: readonly (string | number)[];
  /** Reads any word among numbers or dates as missing. Without it, such a column is text. */
  readonly words?: "missing";
  /** The dtypes of some columns, by name. As numbers, a column may have money, and percentages, which become fractions. */
  readonly types?: Readonly<Record<string, CsvType>>;
  /** For a row with too few or too many cells: leave it out, or fill a short one with missing values. */
  readonly ragged?: "skip" | "pad";
  /** For rows that start with "Total": leave them out, or take them as data. */
  readonly totals?: "skip" | "keep";
}

const TYPES: readonly CsvType[] = ["float64", "int64", "uint64", "string", "datetime", "bool"];

export function checkDelimiter(delimiter: unknown): void {
  if (typeof delimiter === "string" && /^[\t -~]$/.test(delimiter) && !/["\w]/.test(delimiter)) return;
  throw mustBe("delimiter", 'one mark such as ",", ";", "|" or a tab', delimiter);
}

/** The lines that the option `header` names. */
export function headerLines({ header = false }: CsvOptions): readonly number[] {
  return header === false ? [] : [header].flat();
}

export function checkCsvOptions(options: CsvOptions): void {
  const { delimiter = ",", decimal = ".", header = 1, firstRow, dateOrder = "dmy", missing = [], types = {} } = options;
  checkDelimiter(delimiter);
  oneOf("decimal", decimal, [".", ","]);
  const lines = headerLines({ header });
  if (header !== false && lines.length === 0) throw mustBe("header", "a line, several, or false", header);
  for (const [k, line] of lines.entries()) wholeNumber("header, the number of a line,", line, (lines[k - 1] ?? 0) + 1);
  if (firstRow !== undefined)
    wholeNumber("firstRow, the number of a line after the header,", firstRow, (lines.at(-1) ?? 0) + 1);
  oneOf("dateOrder", dateOrder, ["dmy", "mdy", "ymd"]);
  if (!Array.isArray(missing) || missing.some((text) => typeof text !== "string" && typeof text !== "number"))
    throw mustBe("missing", "an array of texts and numbers", missing);
  oneOf("words", options.words ?? "missing", ["missing"]);
  for (const [name, type] of entriesOf("types", types)) oneOf(`types: ${show(name)}`, type, TYPES);
  oneOf("ragged", options.ragged ?? "skip", ["skip", "pad"]);
  oneOf("totals", options.totals ?? "skip", ["skip", "keep"]);
}
