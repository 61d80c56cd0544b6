import { XhistError } from "../../../src/base/error.js";
import { unknownName } from "../../../src/base/messages.js";
import { uniqueNames } from "../../conventions/table/columns.js";
import { recordBlocks, withLines } from "./blocks.js";
import { type ColumnPlan, conventions, Profile } from "./cells/column-types.js";
import { findLayout, type Layout } from "./dialect.js";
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
  readonly layout: Layout;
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

async function readLayout(text: Text, options: CsvOptions): Promise<{ layout: Layout; start: number }> {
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
  const layout = await withLines(text, { at: text.start, bytes, last: false }, (lines) => findLayout(lines, options));
  return { layout, start: text.start + (starts[layout.firstRow - 1] ?? bytes.length) };
}

async function profileColumns(
  text: Text,
  { delimiter, names }: Layout,
  start: number,
  options: CsvOptions,
): Promise<Profile[]> {
  const profiles = names.map(() => new Profile());
  const missing = new Set(options.missing);
  let open = [...profiles.keys()];
  for await (const block of recordBlocks(text, delimiter, start, Infinity, SAMPLE_BYTES)) {
    await withLines(text, block, (lines) => {
      for (const records = new Records(lines, delimiter); records.next(); ) {
        if (records.emptyFrom(0) || (records.count < names.length && options.ragged !== "pad")) continue;
        for (const k of open) {
          const cell = records.cell(k).trim();
          profiles[k].add(cell, missing.has(cell));
        }
      }
    });
    const { mark, order } = conventions(profiles, delimiter, options);
    const typed = (k: number): boolean =>
      Object.hasOwn(options.types ?? {}, names[k] ?? "") &&
      profiles[k].kind !== "date" &&
      profiles[k].kind !== "number";
    open = open.filter((k) => names[k] !== undefined && !typed(k) && profiles[k].open(mark, order));
    if (open.length === 0 || block.at - start >= LONGEST_SAMPLE) break;
  }
  return profiles;
}

/** Looks at the start of a file, and settles how all of it is to be read. */
export async function planReading(text: Text, options: CsvOptions): Promise<Plan> {
  const { layout, start } = await readLayout(text, options);
  const { names, delimiter } = layout;
  const empty = (await text.read(start, 1)).length === 0;
  const profiles = await profileColumns(text, layout, start, options);
  const { mark, order } = conventions(profiles, delimiter, options);
  const types = new Map(Object.entries(options.types ?? {}));
  const unique = uniqueNames();
  for (const name of names) if (name !== undefined) unique(name);
  const isBlank = (k: number): boolean => names[k] === undefined && profiles[k].kind === "absent";
  const blanks = [...names.keys()].filter(isBlank);
  const kept = [...names.keys()].filter((k) => !isBlank(k) && !(k === 0 && layout.counted));
  const all = kept.map((cell): ColumnPlan => {
    const [name, profile] = [names[cell] ?? unique(cell === 0 ? "index" : `column_${cell + 1}`), profiles[cell]];
    return {
      name,
      cell,
      dtype: types.get(name) ?? profile.dtype,
      booleans: profile.kind === "boolean",
      compactDates: profile.kind === "number",
      mark: options.decimal ?? profile.mark ?? mark,
      order: options.dateOrder ?? profile.order ?? order,
    };
  });
  const known = all.map(({ name }) => name);
  for (const name of types.keys()) if (!known.includes(name)) throw unknownName("column", name, "the file", known);
  const index = all.length > 1 && all[0].cell === 0 && names[0] === undefined ? all[0] : undefined;
  return { text, layout, options, start, empty, columns: all.filter((column) => column !== index), index, blanks };
}
