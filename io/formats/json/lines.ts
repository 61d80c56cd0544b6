import { show, XhistError } from "../../../src/base/index.js";
import { parseJsonText } from "../../codecs/index.js";
import type { FormatReader } from "../../conventions/index.js";
import type { ByteSource } from "../../sources/index.js";
import { recordBlocks, withLines } from "../csv/blocks.js";
import { LineFault } from "../csv/encoding.js";
import type { Table } from "../csv/examine.js";
import { checkCsvOptions } from "../csv/options.js";
import { checkUnpacked, openTable } from "../csv/read.js";
import { checkCells, RECAST_DELIMITER } from "../csv/recast.js";
import type { Remark, Tally } from "../csv/tally.js";
import { openText, type Text } from "../csv/text.js";
import { countLines } from "../csv/tokenizer.js";
import type { FormatOptions } from "../options.js";
import { dialectOf, Fields, lineWriter } from "./fields.js";
import { tallyRepeats } from "./keys.js";

/** A file that is read in pieces has the fields of this many bytes. */
const SAMPLE_BYTES = 2 ** 24;

const LATE_FIELDS: Remark = {
  code: "LEFT_OUT",
  thing: "value",
  say: (values, name) =>
    `left out ${values} of fields that the first 16 MiB lack; set types: { ${show(name)}: "string" }, or another type, to read one`,
};

/** Replaces each line by what `write` makes of its record. */
function eachRecord(lines: string, write: (record: unknown, text: string) => string): string {
  return lines.replace(/[^\r\n]+/g, (line, at: number) => {
    // Files that were joined may each have had a byte-order mark.
    const text = line.trim();
    try {
      return text === "" ? "" : write(parseJsonText(text, "it", Infinity), text);
    } catch (error) {
      throw error instanceof XhistError ? new LineFault(error.code, lines.slice(0, at), `: ${error.message}`) : error;
    }
  });
}

async function findFields(source: ByteSource, text: Text, { atOnce, dims, types }: FormatOptions): Promise<string[]> {
  const fields = new Fields();
  const add = (record: unknown, line: string): string => {
    fields.addRecord(record, line);
    return "";
  };
  const syntax = { delimiter: RECAST_DELIMITER, recast: (lines: string) => eachRecord(lines, add) };
  for await (const block of recordBlocks(text, syntax, text.start, Infinity)) {
    if (block.at >= SAMPLE_BYTES && !atOnce && !dims) {
      for (const name of Object.keys(types ?? {})) fields.add(name, true);
      break;
    }
    checkUnpacked(source, text, block.at);
    await withLines(text, block, syntax.recast);
  }
  return fields.names;
}

async function findTable(source: ByteSource, text: Text, options: FormatOptions): Promise<Table> {
  const names = await findFields(source, text, options);
  const write = lineWriter(names, options.decimal);
  const recast = (lines: string, tally?: Tally): string => {
    checkCells(countLines(lines) * names.length, lines.length);
    const unknown = (name: string): void => tally?.add(LATE_FIELDS, name);
    return eachRecord(lines, (record, line) => {
      if (tally) tallyRepeats(line, record, tally);
      return write(record, unknown);
    });
  };
  return { text, dialect: { ...dialectOf(names), recast }, options, start: text.start };
}

/** Opens JSON Lines, which may be gzipped, as a table. */
export async function openJsonLines(source: ByteSource, options: FormatOptions): Promise<FormatReader> {
  checkCsvOptions(options);
  const text = await openText(source, options);
  return openTable(source, text, options, () => findTable(source, text, options));
}
