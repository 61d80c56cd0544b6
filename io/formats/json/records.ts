import { checkLimit, isRecord, list, unknownName, XhistError } from "../../../src/base/index.js";
import { MAX_JSON, parseJsonText } from "../../codecs/index.js";
import type { FormatReader } from "../../conventions/index.js";
import type { ByteSource } from "../../sources/index.js";
import { withLines } from "../csv/blocks.js";
import { checkCsvOptions } from "../csv/options.js";
import { openTable } from "../csv/read.js";
import { checkCells } from "../csv/recast.js";
import { Tally } from "../csv/tally.js";
import { heldText, openText } from "../csv/text.js";
import type { FormatOptions } from "../options.js";
import { dialectOf, Fields, lineWriter } from "./fields.js";
import { inOrderOf, tallyRepeats } from "./keys.js";

/** The JSON of a whole file, and its text. */
async function readJson(source: ByteSource, options: FormatOptions): Promise<[unknown, string]> {
  const check = (size: number): void =>
    checkLimit(size, MAX_JSON, "bytes of JSON", "use JSON Lines, which has no limit");
  check(source.size);
  const text = await openText(source, options);
  try {
    const bytes = await text.read(text.start, MAX_JSON + 1);
    check(bytes.length);
    const block = { at: text.start, bytes, last: true };
    return await withLines(text, block, (all) => [parseJsonText(all, "its text", Infinity), all]);
  } finally {
    await text.close();
  }
}

/** The arrays of records in a file: itself, or those under the keys of an object, as web services give them. */
function tablesIn(json: unknown): Map<string, unknown[]> {
  if (Array.isArray(json)) return new Map([["", json]]);
  const entries = Object.entries(isRecord(json) ? json : {});
  return new Map(entries.flatMap(([key, own]) => (Array.isArray(own) && isRecord(own[0]) ? [[key, own]] : [])));
}

function chosen(tables: ReadonlyMap<string, unknown[]>, groups: readonly string[], group?: string): unknown[] {
  const records = tables.get(group || (groups.length === 1 ? groups[0] : ""));
  if (records) return records;
  if (group) throw unknownName("group", group, "the file", groups);
  if (groups.length === 0)
    throw new XhistError(
      "INVALID_FILE",
      'it is no array of records, such as [{"x": 1}], and has none under a key of its own',
    );
  throw new XhistError("AMBIGUOUS", `it has several arrays of records; set the option group to one of ${list(groups)}`);
}

function inRecord<T>(i: number, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof XhistError ? new XhistError(error.code, `record ${i + 1}: ${error.message}`) : error;
  }
}

/** Opens a JSON array of objects as a table. */
export async function openRecords(source: ByteSource, options: FormatOptions): Promise<FormatReader> {
  checkCsvOptions(options);
  const [json, all] = await readJson(source, options);
  const tables = tablesIn(json);
  const groups = [...tables.keys()].filter(Boolean);
  const records = chosen(tables, groups, options.group);
  const fields = new Fields();
  for (const [i, record] of records.entries()) inRecord(i, () => fields.addRecord(record));
  const names = inOrderOf(all, fields.names, Number(records !== json));
  checkCells(records.length * names.length, all.length);
  const tally = new Tally();
  tallyRepeats(all, json, tally);
  tally.report(source.name);
  const write = lineWriter(names, options.decimal);
  function* lines(): Generator<string> {
    for (const [i, record] of records.entries()) yield inRecord(i, () => write(record));
  }
  const text = await heldText(lines(), source.name, "record");
  const table = { text, dialect: dialectOf(names), options, start: 0 };
  return { ...(await openTable(source, text, options, async () => table)), groups: options.group ? [] : groups };
}
