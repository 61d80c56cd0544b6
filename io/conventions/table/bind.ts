import { ROW } from "../../../src/array/convert/index.js";
import { type Attrs, kindOf, NO_ATTRS, Variable } from "../../../src/array/index.js";
import { unknownName, XhistError } from "../../../src/base/index.js";
import { type Box, type DType, wholeBox } from "../../../src/buffer/index.js";
import { type Column, type Table, uniqueNames } from "./columns.js";
import { type Description, type Entry, type Layout, labelsDim, type Place } from "./metadata.js";
import type { Reading } from "./now-or-later.js";

/** Where a field's elements are. A dim's labels may be in both. */
export interface Source {
  readonly column: Column;
  readonly listed?: Variable;
  /** The order in which a block holds its dims, if that is not the field's. */
  readonly stored?: readonly string[];
}

/** A variable or coordinate, and the columns that hold it. */
export interface Field extends Source {
  readonly name: string | undefined;
  readonly dims: readonly string[];
  readonly dtype: DType;
  readonly attrs: Attrs;
  readonly variances?: Source | "values";
}

/** What a table's columns mean, before the order of its rows is known. */
export interface Binding {
  readonly layout: Layout;
  readonly attrs: Attrs;
  /** All the cells. */
  readonly grid: Box;
  /** For each dim, the column of its labels or positions. */
  readonly keys: readonly (Column | undefined)[];
  /** For each dim, its coordinate. */
  readonly indexes: readonly (Field | undefined)[];
  readonly coords: readonly Field[];
  /** Each variable with its own coordinates. */
  readonly variables: ReadonlyMap<Field, readonly Field[]>;
}

/** A table seen as arrays. */
export interface Contents extends Pick<Binding, "attrs" | "grid" | "coords" | "variables"> {
  /** Reads the part of each field that lies in a box of the grid. */
  read(fields: readonly Field[], box: Box): Reading<Variable[]>;
}

/** The columns with one value a row. */
function flatColumns(table: Table): Map<string, Column> {
  return new Map([...table.columns].filter(([, { listSize }]) => listSize === undefined));
}

function plainField(name: string, column: Column, dims: readonly string[]): Field {
  return { name, dims, dtype: column.dtype, attrs: column.attrs ?? NO_ATTRS, column };
}

/** Says which columns are left out, so that none goes missing in silence. */
function withUnread(attrs: Attrs, table: Table, variables: Iterable<Field>): Attrs {
  const used = new Set(Array.from(variables, ({ column }) => column));
  const unread = [...table.unread].map(([name, type]) => `${name} (${type})`);
  for (const name of table.lists?.keys() ?? []) {
    const block = table.columns.get(name);
    if (!block || !used.has(block)) unread.push(`${name} (list)`);
  }
  return unread.length === 0 ? attrs : { ...attrs, unread_columns: unread.join(", ") };
}

/** A table along `row`, with further dims for its tensors. Those that agree in name and size are shared. */
function withTensors(table: Table, columns: ReadonlyMap<string, Column>): [Box, Field[]] {
  const sizes = new Map([[ROW, table.rows]]);
  const fields = [...table.columns].flatMap(([name, column]): Field[] => {
    const { tensor } = column;
    if (tensor === undefined) return columns.has(name) ? [plainField(name, columns.get(name) ?? column, [ROW])] : [];
    const stored = [ROW];
    for (const [d, size] of tensor.shape.entries()) {
      let dim = tensor.dims[d];
      while (stored.includes(dim) || table.columns.has(dim) || (sizes.get(dim) ?? size) !== size)
        dim = `${name}_${dim}`;
      sizes.set(dim, size);
      stored.push(dim);
    }
    return [{ ...plainField(name, column, [ROW, ...tensor.order.map((d) => stored[d + 1])]), stored }];
  });
  return [wholeBox([...sizes.keys()], [...sizes.values()]), fields];
}

/** Any table: its columns along `row`, or over the labels in the columns `dims`. */
export function bindPlain(table: Table, dims: readonly string[] | undefined, saved?: Description): Binding {
  const columns = flatColumns(table);
  for (const { column: name, attrs } of saved ? [...saved.coords, ...saved.variables] : []) {
    const column = columns.get(name);
    // The attrs of bins describe labels that a pivot may no longer have.
    if (column && !kindOf(name)) columns.set(name, { ...column, attrs });
  }
  for (const { positions } of saved?.dims ?? []) {
    if (positions === ROW && !dims?.includes(ROW)) columns.delete(ROW);
  }
  const coords = (dims ?? []).map((dim) => {
    const column = columns.get(dim);
    if (column === undefined) throw unknownName("column", dim, table.name, [...columns.keys()]);
    return plainField(dim, column, [dim]);
  });
  const [grid, fields] = dims
    ? [
        wholeBox(
          dims,
          dims.map(() => Number.NaN),
        ),
        [...columns].flatMap(([name, column]) => (dims.includes(name) ? [] : plainField(name, column, dims))),
      ]
    : withTensors(table, columns);
  return {
    // A column along `row` is also a block of its own dims.
    layout: dims ? "table" : "tensor",
    attrs: withUnread(saved?.attrs ?? NO_ATTRS, table, fields),
    grid,
    keys: dims ? coords.map(({ column }) => column) : [undefined],
    indexes: dims ? coords : [undefined],
    coords,
    variables: new Map(fields.map((field) => [field, coords])),
  };
}

function asDates(column: Column): Column {
  return column.dtype === "float64" ? { ...column, dtype: "datetime" } : column;
}

/**
 * A saved table, whose columns may have been dropped, added or cast since. Without the column of one of its dims, the
 * description no longer applies.
 */
export function bindSaved(table: Table, description: Description): Binding | undefined {
  const { layout, dims } = description;
  const grid = wholeBox(
    dims.map(({ name }) => name),
    dims.map(({ size }) => size),
  );
  const columns = layout === "table" ? flatColumns(table) : table.columns;
  const used = new Set<string | undefined>();
  const take = (name: string | undefined): Column | undefined => {
    used.add(name);
    return name === undefined ? undefined : columns.get(name);
  };
  const locate = (place: Place, along: readonly string[], dtype: DType): Source | undefined => {
    const [own, exact] = [take(place.column), take(place.exact)];
    const shape = along.map((dim) => grid.shape[grid.dims.indexOf(dim)]);
    const listed = place.values && Variable.packed(along, shape, place.values, dtype);
    return own && { column: exact ? asDates(exact) : own, listed };
  };
  const bind = (entry: Entry): Field | undefined => {
    const source = locate(entry, entry.dims, entry.dtype);
    const variances =
      typeof entry.variances === "object" ? locate(entry.variances, entry.dims, "float64") : entry.variances;
    if (source === undefined) return undefined;
    const { dtype } = source.listed ?? source.column;
    const types = typeof variances === "object" ? [dtype, variances.column.dtype] : [dtype];
    const numeric = !types.includes("string") && !types.includes("bool");
    return {
      name: entry.name,
      dims: entry.dims,
      dtype,
      attrs: entry.attrs,
      ...source,
      variances: numeric ? variances : undefined,
    };
  };

  const bound = description.coords.map(bind);
  const coords = bound.filter((field) => field !== undefined);
  const indexes = grid.dims.map((dim) => coords.find((field) => labelsDim(field, dim)));
  const keys = dims.map(({ positions }, d) => take(positions) ?? indexes[d]?.column);
  if (layout === "table" && keys.includes(undefined)) return undefined;
  const variables = new Map<Field, Field[]>();
  for (const entry of description.variables) {
    const field = bind(entry);
    if (field)
      variables.set(
        field,
        (entry.coords ?? []).flatMap((k) => bound[k] ?? []),
      );
  }
  const unique = uniqueNames();
  for (const { name } of [...coords, ...variables.keys()]) unique(name ?? "value");
  for (const [name, column] of layout === "table" ? columns : []) {
    if (!used.has(name)) variables.set(plainField(unique(name), column, grid.dims), coords);
  }
  return {
    layout,
    attrs: withUnread(description.attrs, layout === "table" ? table : { ...table, lists: undefined }, []),
    grid,
    keys,
    indexes,
    coords,
    variables,
  };
}

/** The same arrays, with every field changed in the same way. */
export function mapFields<T extends Pick<Binding, "coords" | "variables">>(
  arrays: T,
  change: (field: Field) => Field,
): T {
  const coords = new Map(arrays.coords.map((field) => [field, change(field)]));
  const variables = [...arrays.variables].map(
    ([field, own]) => [change(field), own.flatMap((it) => coords.get(it) ?? [])] as const,
  );
  return { ...arrays, coords: [...coords.values()], variables: new Map(variables) };
}

/** A field's elements with its attrs and variances, however its columns are read. */
export function* assemble(field: Field, read: (source: Source) => Reading<Variable>): Reading<Variable> {
  const variable = (yield* read(field)).withAttrs(field.attrs);
  if (field.variances === undefined) return variable;
  const variances = field.variances === "values" ? variable : yield* read(field.variances);
  if (variances.dtype === "float64") return variable.withVariances(variances);
  return variable.withVariances(Variable.packed(variances.dims, variances.shape, variances.floats()));
}

export function changedTable(table: Table, how: string): XhistError {
  return new XhistError("INVALID_FILE", `${table.name} was changed after xhist saved it: ${how}`);
}
