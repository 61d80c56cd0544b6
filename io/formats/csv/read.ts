import { ROW } from "../../../src/array/convert/index.js";
import { NO_ATTRS, type Variable } from "../../../src/array/index.js";
import { checkLimit, unknownName, wholeNumber } from "../../../src/base/index.js";
import { mostUnpacked } from "../../codecs/index.js";
import type { FormatReader, Piece, VariableInfo } from "../../conventions/index.js";
import { type Column, checkDims, tableReader, wait } from "../../conventions/table/index.js";
import type { ByteSource } from "../../sources/index.js";
import type { FormatOptions } from "../options.js";
import { BLOCK_BYTES, recordBlocks } from "./blocks.js";
import type { ColumnPlan } from "./cells/column-types.js";
import { checkCsvOptions } from "./options.js";
import { type Plan, planReading } from "./plan.js";
import { readRows } from "./read-columns.js";
import { openText } from "./text.js";

/** Cuts only between records, which takes a pass over the file: a line break may be inside quotes. */
async function piecesOf({ text, dialect, start }: Plan, bytes: number): Promise<Piece[]> {
  const ranges: [number, number][] = [];
  for await (const block of recordBlocks(
    text,
    dialect.delimiter,
    start,
    Infinity,
    Math.min(BLOCK_BYTES, Math.ceil(bytes)),
  )) {
    const [last, end] = [ranges.at(-1), block.at + block.bytes.length];
    if (last && end - last[0] <= bytes) last[1] = end;
    else ranges.push([block.at, end]);
  }
  return ranges.length > 1 ? ranges.map((range) => ({ bytes: range })) : [{}];
}

function readPiece(
  source: ByteSource,
  plan: Plan,
  columns: readonly ColumnPlan[],
  { bytes }: Piece,
): Promise<Variable[]> {
  const from = bytes ? wholeNumber("the first byte of a piece", bytes[0], plan.start) : plan.start;
  const to = bytes ? wholeNumber("the end of a piece", bytes[1], from) : Infinity;
  const checkSize = (size: number): void =>
    checkLimit(
      size,
      mostUnpacked(source),
      "bytes unpacked at once",
      "read it in pieces, or unpack it with gunzip first",
    );
  return readRows(plan, columns, from, to, checkSize);
}

function rowReader(source: ByteSource, plan: Plan): FormatReader {
  const coords = plan.index ? [plan.index] : [];
  const byName = new Map([...coords, ...plan.columns].map((column) => [column.name, column]));
  const describe = (columns: readonly ColumnPlan[]): Map<string, VariableInfo> =>
    new Map(columns.map(({ name, dtype }) => [name, { dims: [ROW], dtype, attrs: NO_ATTRS }]));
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
  const read = await readPiece(source, plan, early, {});
  const held = new Map(early.map((column, k) => [column, read[k]]));
  const columns = all.map((column): [string, Column] => [
    column.name,
    {
      dtype: column.dtype,
      *read(start, stop) {
        const variable = held.get(column) ?? (yield* wait(readPiece(source, plan, [column], {})))[0];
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

/** Opens delimited text, which may be gzipped. */
export async function openCsv(source: ByteSource, options: FormatOptions): Promise<FormatReader> {
  checkCsvOptions(options);
  checkDims(options.dims);
  const text = await openText(source, options);
  try {
    const plan = await planReading(text, options);
    return options.dims ? await pivotReader(source, plan, options.dims, options.wanted) : rowReader(source, plan);
  } catch (error) {
    await text.close();
    throw error;
  }
}
