import { NO_ATTRS } from "../../../src/array/index.js";
import { unknownName, warn, XhistError } from "../../../src/base/index.js";
import { zoneNamed } from "../../../src/time/index.js";
import { uniqueNames } from "../../conventions/table/index.js";
import { withLines } from "./blocks.js";
import { type ColumnPlan, chooseType } from "./cells/column-types.js";
import { type ColumnEvidence, conventions } from "./cells/evidence.js";
import { examineColumns, type Table, typeAsked } from "./examine.js";
import { findDialect } from "./layout/dialect.js";
import { monthlyTable } from "./layout/monthly.js";
import { type CsvOptions, type CsvType, headerLines } from "./options.js";
import { RECAST_DELIMITER } from "./recast.js";
import { heldText, type Text } from "./text.js";
import { CR, LF, SPACE } from "./tokenizer.js";

/** The header is looked for in the first of these that holds a few lines beside comments. */
const HEAD_SIZES = [2 ** 16, 2 ** 20, 2 ** 24];
const FEW_LINES = 50;
const HASH = 35;

/** All that is needed to read any rows of a file. */
export interface Plan extends Table {
  /** Whether nothing follows the header. */
  readonly empty: boolean;
  readonly columns: readonly ColumnPlan[];
  /** A first column without a name, unless it only counts the rows. */
  readonly index: ColumnPlan | undefined;
  readonly blanks: readonly number[];
  readonly evidence: readonly ColumnEvidence[];
}

function lineStarts(bytes: Uint8Array): number[] {
  const starts = [0];
  for (let at = 0; at < bytes.length; at++)
    if (bytes[at] === LF || (bytes[at] === CR && bytes[at + 1] !== LF)) starts.push(at + 1);
  return starts;
}

/** Finds how the table lies in a text, and warns of what that leaves in doubt. */
export async function findTable(text: Text, options: CsvOptions): Promise<Table> {
  const needed = FEW_LINES + Math.max(headerLines(options).at(-1) ?? 0, options.firstRow ?? 0);
  let [bytes, starts]: [Uint8Array, number[]] = [new Uint8Array(0), [0]];
  for (const size of HEAD_SIZES) {
    const head = await text.read(text.start, size);
    starts = lineStarts(head);
    bytes = head.length < size ? head : head.subarray(0, starts.at(-1));
    if (head.length < size || starts.filter((at) => head[at] !== HASH).length > needed) break;
    const isComment = (at: number): boolean => head[at] === HASH && (head[at + 1] === HASH || head[at + 1] === SPACE);
    const noRows = starts.length <= Math.max(1, options.firstRow ?? 0) || starts.slice(0, -1).every(isComment);
    if (size === HEAD_SIZES.at(-1) && noRows) {
      throw new XhistError("LIMIT", "the rows must start within the first 16 MiB");
    }
  }
  const head = { at: text.start, bytes, last: false };
  const unasked = text.unit === "line" && (options.header ?? options.firstRow ?? options.delimiter) === undefined;
  const monthly = unasked && (await withLines(text, head, monthlyTable));
  if (monthly) {
    const held = { ...(await heldText(monthly.lines, text.name, "line")), close: text.close };
    const missing = [...(options.missing ?? []), monthly.missing];
    return findTable(held, { ...options, decimal: ".", delimiter: RECAST_DELIMITER, header: 1, missing });
  }
  const dialect = await withLines(text, head, (lines) => findDialect(lines, options, text.unit));
  for (const { code, message } of dialect.doubts) warn(code, `in ${text.name}: ${message}`);
  return { text, dialect, options, start: text.start + (starts[dialect.firstRow - 1] ?? bytes.length) };
}

/** The dtype that the user has asked for, or text where the file's quotes say so. */
function statedType({ dialect, options }: Table, name: string | undefined, seen: ColumnEvidence): CsvType | undefined {
  const quoted = seen.quotes === "needless" || (seen.quotes && dialect.quotesText === "surely");
  return typeAsked(options, name) ?? (dialect.quotesText && quoted && !seen.bare ? "string" : undefined);
}

/** What plans a column from its evidence, beside that of the others. */
function columnPlanner(table: Table, evidence: readonly ColumnEvidence[]): (name: string, cell: number) => ColumnPlan {
  const { dialect, options } = table;
  const valued = evidence.filter((seen, k) => statedType(table, dialect.names[k], seen) !== "string");
  const usual = conventions(valued, dialect.delimiter, options);
  const points = valued.some(({ kind, mark }) => kind === "number" && mark === ".");
  const zone = options.timezone === "file" ? undefined : zoneNamed(options.timezone);
  return (name, cell) => {
    const seen = evidence[cell];
    const stated = statedType(table, name, seen);
    const pairs =
      points && seen.mark === "," && (dialect.delimiter === "," || dialect.escaped) && options.decimal === undefined;
    const [dtype, doubt] = stated ? [stated] : chooseType(name, seen, options, pairs);
    const units = dtype === "datetime" || dtype === "bool" ? undefined : dialect.units[cell];
    return {
      name,
      cell,
      dtype,
      attrs: units ? { units } : NO_ATTRS,
      stated: stated !== undefined,
      doubt,
      booleans: seen.valueKind === "boolean",
      fractions: seen.digits.fractions,
      compactDates: seen.valueKind === "number",
      months: stated !== undefined || seen.months,
      mark: options.decimal ?? seen.mark ?? usual.mark,
      order: options.dateOrder ?? seen.order ?? usual.order,
      zone,
    };
  };
}

/** Looks at the first rows of a table, and settles how all of it is to be read. */
export async function planReading(table: Table): Promise<Plan> {
  const { text, dialect, options, start } = table;
  const { names } = dialect;
  const empty = (await text.read(start, 1)).length === 0;
  const evidence = await examineColumns(table);
  const unique = uniqueNames();
  for (const name of names) if (name !== undefined) unique(name);
  const isBlank = (k: number): boolean => names[k] === undefined && evidence[k].kind === "absent";
  const blanks = [...names.keys()].filter(isBlank);
  const kept = [...names.keys()].filter((k) => !isBlank(k) && !(k === 0 && dialect.counted));
  const planned = columnPlanner(table, evidence);
  const all = kept.map((cell) => planned(names[cell] ?? unique(cell === 0 ? "index" : `column_${cell + 1}`), cell));
  const known = all.map(({ name }) => name);
  for (const name of Object.keys(options.types ?? {}))
    if (!known.includes(name)) throw unknownName("column", name, "the file", known);
  const index = all.length > 1 && all[0].cell === 0 && names[0] === undefined ? all[0] : undefined;
  return { ...table, empty, columns: all.filter((column) => column !== index), index, blanks, evidence };
}

/** Plans some columns again, from all their cells. */
export async function replan(plan: Plan, columns: readonly ColumnPlan[]): Promise<Map<ColumnPlan, ColumnPlan>> {
  const cells = new Set(columns.map(({ cell }) => cell));
  const whole = await examineColumns(plan, [...cells]);
  const planned = columnPlanner(
    plan,
    plan.evidence.map((seen, k) => (cells.has(k) ? whole[k] : seen)),
  );
  return new Map(columns.map((column) => [column, planned(column.name, column.cell)]));
}
