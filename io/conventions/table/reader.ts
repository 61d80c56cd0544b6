import type { Variable } from "../../../src/array/index.js";
import { sizeOf } from "../../../src/base/index.js";
import { type Box, slabs, wholeBox } from "../../../src/buffer/index.js";
import { widthOf } from "../../codecs/index.js";
import type { FormatReader, Piece, VariableInfo } from "../format-reader.js";
import { boxOf, pieceOf } from "../pieces.js";
import type { Contents, Field } from "./bind.js";
import { type Table, uniqueNames } from "./columns.js";
import { openContents } from "./contents.js";
import { readLater } from "./now-or-later.js";

/** What a decoded cell is taken to cost. */
export function cellBytes(dtypes: readonly VariableInfo["dtype"][]): number {
  return dtypes.reduce((sum, dtype) => sum + widthOf(dtype), 0);
}

/** Runs of whole blocks, of about `rows` rows each. */
function rowPieces({ blocks, divisible }: Table, dim: string, rows: number): Piece[] {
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

function piecesOf(table: Table, { grid }: Contents, fields: readonly Field[], bytes: number): Piece[] {
  const dims = grid.dims.filter((dim) => fields.some((field) => field.dims.includes(dim)));
  const shape = dims.map((dim) => grid.shape[grid.dims.indexOf(dim)]);
  const cells = Math.max(1, Math.floor(bytes / cellBytes(fields.map(({ dtype }) => dtype))));
  if (sizeOf(shape) <= cells) return [{}];
  const inRows = sizeOf(shape) === table.rows;
  if (inRows && dims.length === 1) return rowPieces(table, dims[0], cells);
  const block = inRows && !table.divisible ? Math.max(1, table.blocks[0]) : 1;
  const whole = wholeBox(dims, shape);
  return Array.from(slabs(whole, Math.max(1, Math.floor(cells / block)) * block), (box) => pieceOf(whole, box));
}

/** Opens a table as a file of arrays. */
export async function tableReader(table: Table, dims: readonly string[] | undefined): Promise<FormatReader> {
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
  const lists = [...table.columns].filter(([name, { listSize }]) => listSize !== undefined && !variables.has(name));
  const unread = [...table.unread, ...(table.metadata ? [] : lists.map(([name]) => [name, "list"]))];
  return {
    attrs: contents.attrs,
    sizes: new Map(grid.dims.map((dim, d) => [dim, grid.shape[d]])),
    variables: describe(variables),
    coords: describe(coords),
    scalars,
    zones: new Map([...table.columns].flatMap(([name, { zone }]) => (zone ? [[name, zone]] : []))),
    arrayName: variables.size === 1 && only[0] !== only[1].name ? (only[1].name ?? null) : undefined,
    unreadable: new Map(unread.map(([name, type]) => [name, `is a column of type ${type}, which no array can hold`])),
    pieces: async (names, bytes) => piecesOf(table, contents, fieldsOf(names), bytes),
    read: (names, piece) => read(fieldsOf(names), names, boxOf(grid, piece)),
    close: async () => {},
  };
}
