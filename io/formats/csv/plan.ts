import { unknownName, XhistError } from "../../../src/base/index.js";
import { zoneNamed } from "../../../src/time/index.js";
import { uniqueNames } from "../../conventions/table/index.js";
import { recordBlocks, withLines } from "./blocks.js";
import { ColumnEvidence, type ColumnPlan, conventions } from "./cells/column-types.js";
import { type Dialect, findDialect } from "./dialect.js";
import type { CsvOptions } from "./options.js";
import type { Text } from "./text.js";
import { CR, LF, Records } from "./tokenizer.js";

/** The header is looked for in the first of these that holds a few lines. */
const HEAD_SIZES = [2 ** 16, 2 ** 20, 2 ** 24];
const FEW_LINES = 50;
/** Every column is looked at for this many bytes, and one that they leave open for as many as the second. */
const [SAMPLE_BYTES, LONGEST_SAMPLE] = [2 ** 17, 2 ** 26];

/** All that is needed to read any rows of a file. */
export interface Plan {
  readonly text: Text;
  readonly dialect: Dialect;
  readonly options: CsvOptions;
  /** The byte at which the rows start. */
  readonly start: number;
  /** Whether nothing follows the header. */
  readonly empty: boolean;
  readonly columns: readonly ColumnPlan[];
  /** A first column without a name, unless it only counts the rows. */
  readonly index: ColumnPlan | undefined;
  /** The cells without a name that have been empty so far, as after a delimiter at the end of each line. */
  readonly blanks: readonly number[];
}

function lineStarts(bytes: Uint8Array): number[] {
  const starts = [0];
  for (let at = 0; at < bytes.length; at++)
    if (bytes[at] === LF || (bytes[at] === CR && bytes[at + 1] !== LF)) starts.push(at + 1);
  return starts;
}

async function readDialect(text: Text, options: CsvOptions): Promise<{ dialect: Dialect; start: number }> {
  const needed = FEW_LINES + Math.max(Number(options.header ?? 0), options.firstRow ?? 0);
  let [bytes, starts]: [Uint8Array, number[]] = [new Uint8Array(0), [0]];
  for (const size of HEAD_SIZES) {
    const head = await text.read(text.start, size);
    starts = lineStarts(head);
    bytes = head.length < size ? head : head.subarray(0, starts.at(-1));
    if (head.length < size || starts.length > needed) break;
    if (size === HEAD_SIZES.at(-1) && starts.length <= Math.max(1, options.firstRow ?? 0)) {
      throw new XhistError("LIMIT", "the rows must start within the first 16 MiB");
    }
  }
  const dialect = await withLines(text, { at: text.start, bytes, last: false }, (lines) => findDialect(lines, options));
  return { dialect, start: text.start + (starts[dialect.firstRow - 1] ?? bytes.length) };
}

async function examineColumns(
  text: Text,
  { delimiter, names }: Dialect,
  start: number,
  options: CsvOptions,
): Promise<ColumnEvidence[]> {
  const evidence = names.map(() => new ColumnEvidence());
  const missing = new Set(options.missing);
  let open = [...evidence.keys()];
  for await (const block of recordBlocks(text, delimiter, start, Infinity, SAMPLE_BYTES)) {
    await withLines(text, block, (lines) => {
      for (const records = new Records(lines, delimiter); records.next(); ) {
        if (records.emptyFrom(0) || (records.count < names.length && options.ragged !== "pad")) continue;
        for (const k of open) {
          const cell = records.cell(k).trim();
          evidence[k].add(cell, missing.has(cell));
        }
      }
    });
    const { mark, order } = conventions(evidence, delimiter, options);
    const typed = (k: number): boolean =>
      Object.hasOwn(options.types ?? {}, names[k] ?? "") &&
      evidence[k].kind !== "date" &&
      evidence[k].kind !== "number";
    open = open.filter((k) => names[k] !== undefined && !typed(k) && evidence[k].open(mark, order));
    if (open.length === 0 || block.at - start >= LONGEST_SAMPLE) break;
  }
  return evidence;
}

/** Looks at the start of a file, and settles how all of it is to be read. */
export async function planReading(text: Text, options: CsvOptions): Promise<Plan> {
  const { dialect, start } = await readDialect(text, options);
  const { names, delimiter } = dialect;
  const empty = (await text.read(start, 1)).length === 0;
  const evidence = await examineColumns(text, dialect, start, options);
  const { mark, order } = conventions(evidence, delimiter, options);
  const types = new Map(Object.entries(options.types ?? {}));
  const unique = uniqueNames();
  for (const name of names) if (name !== undefined) unique(name);
  const isBlank = (k: number): boolean => names[k] === undefined && evidence[k].kind === "absent";
  const blanks = [...names.keys()].filter(isBlank);
  const kept = [...names.keys()].filter((k) => !isBlank(k) && !(k === 0 && dialect.counted));
  const all = kept.map((cell): ColumnPlan => {
    const [name, seen] = [names[cell] ?? unique(cell === 0 ? "index" : `column_${cell + 1}`), evidence[cell]];
    return {
      name,
      cell,
      dtype: types.get(name) ?? seen.dtype,
      booleans: seen.kind === "boolean",
      compactDates: seen.kind === "number",
      mark: options.decimal ?? seen.mark ?? mark,
      order: options.dateOrder ?? seen.order ?? order,
      zone: options.timezone === "file" ? undefined : zoneNamed(options.timezone),
    };
  });
  const known = all.map(({ name }) => name);
  for (const name of types.keys()) if (!known.includes(name)) throw unknownName("column", name, "the file", known);
  const index = all.length > 1 && all[0].cell === 0 && names[0] === undefined ? all[0] : undefined;
  return { text, dialect, options, start, empty, columns: all.filter((column) => column !== index), index, blanks };
}
