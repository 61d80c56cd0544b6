// How texts are written, so that they open as they were.

import { warn } from "../../../../src/base/index.js";
import { chooseType } from "../cells/column-types.js";
import { shortMonth } from "../cells/dates.js";
import { ColumnEvidence } from "../cells/evidence.js";
import { DASHES, FOOTNOTE, FORMULA, isAbsentText, kindOfCell, TOTAL, usualSpelling } from "../cells/kinds.js";
import { findDialect } from "../layout/dialect.js";
import { countLines } from "../tokenizer.js";

/** A reader takes a column for text from its first rows. */
const SAMPLED_TEXTS = 4096;

/** Any delimiter is quoted, since a spreadsheet may split on another than ours and find a formula after it. */
export function formatText(text: string, quoted: boolean = false): string {
  const safe = FORMULA.test(text) ? `'${text}` : text;
  const bare =
    !quoted &&
    !/[",;|\t\r\n]|^[\s#\ufeff]|\s$| {2}/.test(safe) &&
    !isAbsentText(safe) &&
    !TOTAL.test(safe) &&
    !DASHES.test(safe);
  return bare ? safe : `"${safe.replaceAll('"', '""')}"`;
}

/** Whether reading would respell a text, or take it for a note. */
function isMistaken(text: string): boolean {
  return usualSpelling(text) !== text || FOOTNOTE.test(text);
}

/** Whether a text needs quotes in a marked table, which may have no other column. */
export function isLookalike(text: string, alone: boolean): boolean {
  const spaced = alone && text.includes(" ");
  return spaced || kindOfCell(text) !== "word" || !Number.isNaN(shortMonth(text)) || isMistaken(text);
}

/** Whether a column of texts would open as something else, or with a warning. */
export function needsMarking(texts: readonly (string | null)[]): boolean {
  const seen = new ColumnEvidence();
  const isText = (): boolean => String(chooseType("", seen, {})) === "string";
  let count = 0;
  for (const text of texts) {
    if (text === null) continue;
    if (isMistaken(text)) return true;
    if (count++ < SAMPLED_TEXTS) seen.add(text.trim(), false, false);
    if (count === 1 && !isText()) return true;
  }
  return count > 0 && !isText();
}

/** Whether a reader would find the header and the rows of a table that starts so. `worded` are its columns with words. */
export function isFoundAgain(start: string, names: readonly string[], worded: readonly boolean[]): boolean {
  const found = findDialect(start, {}, "line");
  const same = found.names.length === names.length && names.every((name, k) => found.names[k] === name.trim());
  const typed = worded.some((is, k) => is && found.valued[k]);
  return same && !typed && found.firstRow === 1 + countLines(`${names}\n`) && found.doubts.length === 0;
}

/**
 * The header of a marked table. Quotes around all names but one say that the first line is the header, and that a column
 * with no value outside quotes is text. Any other program reads the file as if they were not there.
 */
export function markedHeader(names: readonly string[], plain: readonly string[], texts: boolean): string[] {
  const bare = names.findIndex((name, k) => kindOfCell(name) === "word" && !/^("|\/\/ )/.test(plain[k]));
  if (bare < 0 && texts) {
    const remedy = "give one column a plain word as its name";
    warn("ASSUMED", `texts that look like numbers or dates will open from this CSV as those; ${remedy}`);
  }
  return names.map((name, k) => (k === bare ? plain[k] : formatText(name, true)));
}
