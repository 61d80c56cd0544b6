import { ROW } from "../../../src/array/convert/index.js";
import { NO_ATTRS, Variable } from "../../../src/array/index.js";
import { show, sizeOf, XhistError } from "../../../src/base/index.js";
import { type Box, slabs, wholeBox } from "../../../src/buffer/index.js";
import { widthOf } from "../../codecs/index.js";
import type { FormatReader, Piece, VariableInfo } from "../format-reader.js";
import { boxOf, pieceOf } from "../pieces.js";
import type { Contents, Field } from "./bind.js";
import { type Column, type ListColumn, type Table, uniqueNames } from "./columns.js";
import { checkDims, openContents } from "./contents.js";
import { explode, listsNamed } from "./explode.js";
import { whyUnread, zonesOf } from "./gather.js";
import { type Reading, readLater } from "./now-or-later.js";

/** What a decoded cell is taken to cost. */
export function cellBytes(dtypes: readonly VariableInfo["dtype"][]): number {
  return dtypes.reduce((sum, dtype) => sum + widthOf(dtype), 0);
}

/** Runs of whole blocks, of about `rows` rows each. */
function rowPieces({ blocks, divisible }: Pick<Table, "blocks" | "divisible">, dim: string, rows: number): Piece[] {
  const ranges: [string, number, number][] = [];
  let at = 0;
  for (const block of blocks) {
    const step = Math.ceil(block / (divisible ? Math.ceil(block / rows) : 1));
    for (const end = at + block; at < end; at = Math.min(end, at + step)) {
      const [last, stop] = [ranges.at(-1), Math.min(end, at + step)];
      if (last && stop - last[1] <= rows) last[2] = stop;
      else ranges.push([dim, at, stop]);
    }
  }
  return ranges.map((range) => ({ ranges: [range] }));
}

/** The blocks to cut along. Where columns have their own, the longest, of which the others' are mostly parts. */
function blocksOf(table: Table, columns: readonly Pick<Column, "blocks">[]): Pick<Table, "blocks" | "divisible"> {
  const own = columns.flatMap(({ blocks }) => (blocks ? [blocks] : []));
  return own.length === 0 ? table : { blocks: own.reduce((a, b) => (b.length < a.length ? b : a)), divisible: false };
}

function piecesOf(
  table: Table,
  { grid }: Contents,
  fields: readonly Field[],
  lists: readonly ListColumn[],
  bytes: number,
): Piece[] {
  const dims = lists.length > 0 ? [ROW] : grid.dims.filter((dim) => fields.some((field) => field.dims.includes(dim)));
  const shape = dims.map((dim) => grid.shape[grid.dims.indexOf(dim)]);
  const items = lists.reduce((most, { size }) => Math.max(most, size / table.rows || 0), 1);
  const cells = Math.max(1, Math.floor(bytes / items / cellBytes([...fields, ...lists].map(({ dtype }) => dtype))));
  if (sizeOf(shape) <= cells) return [{}];
  const inRows = sizeOf(shape) === table.rows;
  if (inRows && dims.length === 1)
    return rowPieces(blocksOf(table, [...fields.map(({ column }) => column), ...lists]), dims[0], cells);
  const block = inRows && !table.divisible ? Math.max(1, table.blocks[0]) : 1;
  const whole = wholeBox(dims, shape);
  return Array.from(slabs(whole, Math.max(1, Math.floor(cells / block)) * block), (box) => pieceOf(whole, box));
}

/** The named columns of some rows, with a row for each item of the lists among them. */
function* readItems(
  table: Table,
  lists: ReadonlyMap<string, ListColumn>,
  names: readonly string[],
  { start: [start], shape: [rows] }: Box,
): Reading<Map<string, Variable>> {
  const exploded = yield* explode(table, lists, start, start + rows);
  const read = new Map<string, Variable>();
  for (const name of names) {
    const column = exploded.columns.get(name);
    if (!column) throw new XhistError("MISMATCH", `${show(name)} holds tensors, which cannot be read beside a list`);
    read.set(name, Variable.along(ROW, yield* column.read(0, exploded.rows), column.dtype, column.attrs));
  }
  return read;
}

/** Opens a table as a file of arrays. A pivot needs all its rows at once, and so has to know the lists that are `wanted`. */
export async function tableReader(
  given: Table,
  dims: readonly string[] | undefined,
  wanted: readonly string[] = [],
): Promise<FormatReader> {
  checkDims(dims);
  const pivoted = listsNamed(given, dims ? [...dims, ...wanted] : []);
  const table = pivoted.size > 0 ? await readLater(explode(given, pivoted, 0, given.rows)) : given;
  const contents = await readLater(openContents(table, dims));
  const { grid } = contents;
  const owners = new Map<Field, number>();
  for (const own of contents.variables.values())
    for (const field of new Set(own)) owners.set(field, (owners.get(field) ?? 0) + 1);
  const isShared = (field: Field): boolean =>
    field.dims.length > 0 || (owners.get(field) ?? 0) === contents.variables.size;
  const shared = contents.coords.filter(isShared);
  const unique = uniqueNames();
  const named = (fields: Iterable<Field>): Map<string, Field> =>
    new Map(Array.from(fields, (field) => [unique(field.name ?? "value"), field]));
  const [coords, variables] = [named(shared), named(contents.variables.keys())];
  const fieldsOf = (names: readonly string[]): Field[] =>
    names.flatMap((name) => variables.get(name) ?? coords.get(name) ?? []);
  const read = async (fields: readonly Field[], names: readonly string[], box: Box): Promise<Map<string, Variable>> =>
    new Map((await readLater(contents.read(fields, box))).map((variable, k) => [names[k], variable]));

  const scalars = new Map<string, Map<string, Variable>>();
  for (const [name, field] of shared.length < contents.coords.length ? variables : []) {
    const own = contents.variables.get(field)?.filter((coordinate) => !isShared(coordinate)) ?? [];
    scalars.set(
      name,
      await read(
        own,
        own.map((coordinate) => coordinate.name ?? ""),
        grid,
      ),
    );
  }
  const describe = (fields: ReadonlyMap<string, Field>): Map<string, VariableInfo> =>
    new Map([...fields].map(([name, field]) => [name, { dims: field.dims, dtype: field.dtype, attrs: field.attrs }]));
  const [only] = variables;
  const unused = [...(table.lists?.keys() ?? [])].filter((name) => !variables.has(name) && !coords.has(name));
  const lists = listsNamed(table, dims ? [] : unused);
  const listsIn = (names: readonly string[]): Map<string, ListColumn> =>
    listsNamed(
      table,
      names.filter((name) => lists.has(name)),
    );
  const unreadable = new Map([...table.unread].map(([name, type]) => [name, whyUnread(type)]));
  for (const name of dims ? listsNamed(table, unused).keys() : [])
    unreadable.set(name, "is a list, which is pivoted only when the option variables names it");
  return {
    attrs: contents.attrs,
    sizes: new Map(grid.dims.map((dim, d) => [dim, grid.shape[d]])),
    variables: describe(variables),
    coords: describe(coords),
    scalars,
    lists: new Map([...lists].map(([name, { dtype, attrs = NO_ATTRS }]) => [name, { dims: [ROW], dtype, attrs }])),
    incidental: new Set([...variables].flatMap(([name, { column }]) => (column.incidental ? [name] : []))),
    zones: zonesOf(table),
    arrayName: variables.size === 1 && only[0] !== only[1].name ? (only[1].name ?? null) : undefined,
    unreadable,
    pieces: async (names, bytes) => piecesOf(table, contents, fieldsOf(names), [...listsIn(names).values()], bytes),
    read(names: readonly string[], piece: Piece): Promise<Map<string, Variable>> {
      const [named, box] = [listsIn(names), boxOf(grid, piece)];
      return named.size > 0 ? readLater(readItems(table, named, names, box)) : read(fieldsOf(names), names, box);
    },
    close: async () => {},
  };
}
