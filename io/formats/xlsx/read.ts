import { counted, list, show, unknownName, warn, XhistError } from "../../../src/base/index.js";
import type { FormatReader } from "../../conventions/index.js";
import type { ByteSource } from "../../sources/index.js";
import { checkCsvOptions } from "../csv/options.js";
import { findTable } from "../csv/plan.js";
import { openTable } from "../csv/read.js";
import { RECAST_DELIMITER } from "../csv/recast.js";
import { Tally } from "../csv/tally.js";
import { heldText } from "../csv/text.js";
import type { FormatOptions } from "../options.js";
import { hasValues, sheetLines } from "./sheet.js";
import { readWorkbook, type Sheet } from "./workbook.js";

/** Sheets may share one part, so that a small file has any number of large ones. */
const MOST_LOOKED_AT = 16;

/** The first sheet that is shown and has values. Where others have too, that is only a guess. */
async function firstSheet(sheets: readonly Sheet[], file: string): Promise<Sheet> {
  const shown = sheets.filter(({ hidden }) => !hidden);
  const filled: Sheet[] = [];
  for (const [k, sheet] of shown.entries())
    if (shown.length === 1 || k >= MOST_LOOKED_AT || hasValues(await sheet.open())) filled.push(sheet);
  const [first, ...others] = filled;
  if (first === undefined) throw new XhistError("INVALID_FILE", "no sheet that it shows has any values");
  if (others.length > 0) {
    const rest = `left out ${counted(others.length, "other")} (${list(others.map(({ name }) => name))})`;
    warn("LEFT_OUT", `in ${file}: read the sheet ${show(first.name)}, and ${rest}; set the option group to name one`);
  }
  return first;
}

/** Opens one sheet of an Excel workbook as a table. */
export async function openWorkbook(source: ByteSource, options: FormatOptions): Promise<FormatReader> {
  checkCsvOptions(options);
  const { group } = options;
  const book = await readWorkbook(source, options.maxUnpacked);
  const names = book.sheets.map(({ name }) => name);
  const sheet = group ? book.sheets.find(({ name }) => name === group) : await firstSheet(book.sheets, source.name);
  if (sheet === undefined) throw unknownName("sheet", group, "the workbook", names);
  const tally = new Tally();
  const text = await heldText(sheetLines(await sheet.open(), book, options.decimal, tally), source.name, "row");
  tally.report(source.name);
  const find = (): ReturnType<typeof findTable> => findTable(text, { ...options, delimiter: RECAST_DELIMITER });
  return { ...(await openTable(source, text, options, find)), groups: group || names.length === 1 ? [] : names };
}
