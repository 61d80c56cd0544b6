import { recordBlocks, withLines } from "./blocks.js";
import { readAmount } from "./cells/amounts.js";
import { chooseType } from "./cells/column-types.js";
import { ColumnEvidence, conventions } from "./cells/evidence.js";
import { Missing } from "./cells/missing.js";
import type { Dialect } from "./layout/dialect.js";
import type { CsvOptions, CsvType } from "./options.js";
import { isMeantAsRow } from "./row-filter.js";
import type { Text } from "./text.js";
import { Records } from "./tokenizer.js";

/** Every column is looked at for this many bytes, and one that they leave open for as many as the second. */
const [SAMPLE_BYTES, LONGEST_SAMPLE] = [2 ** 17, 2 ** 26];

/** A table in a text, of whose columns only the names are known. */
export interface Table {
  readonly text: Text;
  readonly dialect: Dialect;
  readonly options: CsvOptions;
  /** The byte at which the rows start. */
  readonly start: number;
}

export function typeAsked({ types = {} }: CsvOptions, name: string | undefined): CsvType | undefined {
  return name !== undefined && Object.hasOwn(types, name) ? types[name] : undefined;
}

/** Whether a later cell may well call for another dtype, since there is none yet, or this one holds no missing value. */
function isFragile(seen: ColumnEvidence, options: CsvOptions): boolean {
  return seen.kind === "absent" || ["bool", "int64", "uint64"].includes(chooseType("", seen, options)[0]);
}

/** What the first rows show of every column; or, given `only` some, what all rows show of those. */
export async function examineColumns(table: Table, only?: readonly number[]): Promise<ColumnEvidence[]> {
  const { text, dialect, options, start } = table;
  const { names, delimiter, allQuoted } = dialect;
  const evidence = names.map(() => new ColumnEvidence());
  const asked = names.map((name) => typeAsked(options, name));
  const amounts = asked.map((type) => type === "float64" || type === "int64" || type === "uint64");
  const [missing, rules] = [new Missing(options, options.decimal), { dialect, options, blanks: [] }];
  const named = names.findLastIndex(Boolean) + 1;
  let open = only ?? [...evidence.keys()];
  for await (const block of recordBlocks(text, dialect, start, Infinity, SAMPLE_BYTES)) {
    await withLines(text, block, (lines) => {
      for (const records = new Records(dialect.recast?.(lines) ?? lines, delimiter); records.next(); ) {
        const short = records.count < named && options.ragged !== "pad";
        const skipped = options.ragged === "skip" && !records.emptyFrom(names.length);
        if (short || skipped || !isMeantAsRow(records, rules)) continue;
        for (const k of open) {
          const cell = records.cell(k).trim();
          const number = (amounts[k] && readAmount(cell)?.number) || cell;
          evidence[k].add(number, missing.has(cell), k < records.count && records.quoted[k] && !allQuoted);
        }
      }
    });
    if (only) continue;
    const usual = conventions(evidence, delimiter, options);
    const isOpen = (k: number): boolean =>
      asked[k] !== "string" && (evidence[k].unsettled(usual) || (!asked[k] && isFragile(evidence[k], options)));
    open = open.filter((k) => names[k] !== undefined && isOpen(k));
    if (open.length === 0 || block.at - start >= LONGEST_SAMPLE) break;
  }
  return evidence;
}
