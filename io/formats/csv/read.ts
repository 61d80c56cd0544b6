import { ROW } from "../../../src/array/convert/index.js";
import { NO_ATTRS, type Variable } from "../../../src/array/index.js";
import { checkLimit, show, unknownName, warn, wholeNumber } from "../../../src/base/index.js";
import { mostUnpacked } from "../../codecs/index.js";
import type { FormatReader, Piece, VariableInfo } from "../../conventions/index.js";
import { type Column, checkDims, tableReader, wait } from "../../conventions/table/index.js";
import type { ByteSource } from "../../sources/index.js";
import type { FormatOptions } from "../options.js";
import { BLOCK_BYTES, recordBlocks } from "./blocks.js";
import type { ColumnPlan } from "./cells/column-types.js";
import type { Table } from "./examine.js";
import { checkCsvOptions } from "./options.js";
import { findTable, type Plan, planReading, replan } from "./plan.js";
import { readRows } from "./read-columns.js";
import { Tally } from "./tally.js";
import { openText, type Text } from "./text.js";

/** Cuts only between records, which takes a pass over the file: a line break may be inside quotes. */
async function piecesOf({ text, dialect, start }: Plan, bytes: number): Promise<Piece[]> {
  // Whoever read another piece would have to recast the whole file again.
  if (text.size !== undefined) return [{}];
  const ranges: [number, number][] = [];
  for await (const block of recordBlocks(text, dialect, start, Infinity, Math.min(BLOCK_BYTES, Math.ceil(bytes)))) {
    const [last, end] = [ranges.at(-1), block.at + block.bytes.length];
    if (last && end - last[0] <= bytes) last[1] = end;
    else ranges.push([block.at, end]);
  }
  return ranges.length > 1 ? ranges.map((range) => ({ bytes: range })) : [{}];
}

/** Refuses to hold what far more text than the file's size gives. */
export function checkUnpacked(source: ByteSource, text: Text, size: number): void {
  const remedy = "read it in pieces, raise maxUnpacked, or unpack it with gunzip first";
  checkLimit(size, Math.max(mostUnpacked(source, text), text.size ?? 0), "bytes unpacked at once", remedy);
}

/** Reads a piece of some columns. With `retype`, one with a cell that the first rows did not foretell gets another dtype. */
async function readPiece(
  source: ByteSource,
  plan: Plan,
  columns: readonly ColumnPlan[],
  { bytes }: Piece,
  retype: boolean,
): Promise<Variable[]> {
  const from = bytes ? wholeNumber("the first byte of a piece", bytes[0], plan.start) : plan.start;
  const to = bytes ? wholeNumber("the end of a piece", bytes[1], from) : Infinity;
  const notes = { tally: new Tally(), misfits: retype ? new Set<ColumnPlan>() : undefined };
  const variables = await readRows(plan, columns, [from, to], notes, (size) => checkUnpacked(source, plan.text, size));
  if (notes.misfits?.size) {
    const plans = await replan(plan, [...notes.misfits]);
    const replanned = columns.map((column) => plans.get(column) ?? column);
    return readPiece(source, plan, replanned, { bytes }, false);
  }
  for (const { name, doubt } of columns)
    if (doubt) warn("ASSUMED", `in ${source.name}: the column ${show(name)} is text, since ${doubt}`);
  notes.tally.report(bytes ? `bytes ${from} to ${to} of ${source.name}` : source.name);
  return variables;
}

function rowReader(source: ByteSource, plan: Plan, atOnce: boolean): FormatReader {
  const coords = plan.index ? [plan.index] : [];
  const byName = new Map([...coords, ...plan.columns].map((column) => [column.name, column]));
  const describe = (columns: readonly ColumnPlan[]): Map<string, VariableInfo> =>
    new Map(columns.map(({ name, dtype, attrs }) => [name, { dims: [ROW], dtype, attrs }]));
  return {
    attrs: NO_ATTRS,
    sizes: new Map([[ROW, plan.empty ? 0 : Number.NaN]]),
    variables: describe(plan.columns),
    coords: describe(coords),
    pieces: (_, bytes) => piecesOf(plan, bytes),
    async read(names: readonly string[], piece: Piece): Promise<Map<string, Variable>> {
      const read = await readPiece(
        source,
        plan,
        names.flatMap((name) => byName.get(name) ?? []),
        piece,
        atOnce,
      );
      const [, start = 0, stop = Infinity] = piece.ranges?.[0] ?? [];
      const cut = (all: Variable): Variable => all.range(ROW, start, Math.max(0, Math.min(stop, all.size) - start));
      return new Map(read.map((variable, k) => [names[k], cut(variable)]));
    },
    close: () => plan.text.close(),
  };
}

/** Pivoting needs every row, so the columns that are wanted are read at once. */
async function pivotReader(
  source: ByteSource,
  plan: Plan,
  dims: readonly string[],
  wanted?: readonly string[],
): Promise<FormatReader> {
  const all = [...(plan.index && dims.includes(plan.index.name) ? [plan.index] : []), ...plan.columns];
  const names = all.map(({ name }) => name);
  for (const dim of dims) if (!names.includes(dim)) throw unknownName("column", dim, source.name, names);
  const asked = new Set([...dims, ...(wanted ?? names)]);
  const early = all.filter(({ name }) => asked.has(name));
  const read = await readPiece(source, plan, early, {}, true);
  const held = new Map(early.map((column, k) => [column, read[k]]));
  const columns = all.map((column): [string, Column] => [
    column.name,
    {
      dtype: held.get(column)?.dtype ?? column.dtype,
      attrs: column.attrs,
      *read(start, stop) {
        const variable = held.get(column) ?? (yield* wait(readPiece(source, plan, [column], {}, false)))[0];
        return variable.range(ROW, start, stop - start).values;
      },
    },
  ]);
  const rows = read[0].size;
  const table = {
    name: source.name,
    metadata: undefined,
    rows,
    blocks: [rows],
    divisible: true,
    columns: new Map(columns),
    unread: new Map(),
  };
  return { ...(await tableReader(table, dims)), close: () => plan.text.close() };
}

/** Opens the table that `find` finds in a text, and takes over the closing of that. */
export async function openTable(
  source: ByteSource,
  text: Text,
  { dims, wanted, atOnce = false }: FormatOptions,
  find: () => Promise<Table>,
): Promise<FormatReader> {
  try {
    checkDims(dims);
    const plan = await planReading(await find());
    return dims ? await pivotReader(source, plan, dims, wanted) : rowReader(source, plan, atOnce);
  } catch (error) {
    await text.close();
    throw error;
  }
}

/** Opens delimited text, which may be gzipped. */
export async function openCsv(source: ByteSource, options: FormatOptions): Promise<FormatReader> {
  checkCsvOptions(options);
  const text = await openText(source, options);
  return openTable(source, text, options, () => findTable(text, options));
}
