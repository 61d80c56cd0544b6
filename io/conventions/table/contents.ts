import { kindOf, sameValues, type Variable } from "../../../src/array/index.js";
import { checkLimit, list, MAX_ELEMENTS, mustBe, sizeOf, XhistError } from "../../../src/base/index.js";
import { type Box, slabs, wholeBox } from "../../../src/buffer/index.js";
import { type Binding, bindPlain, bindSaved, type Contents, changedTable, type Field, mapFields } from "./bind.js";
import { openByLabel } from "./by-label.js";
import { checkBlocks, inSavedOrder, readByPosition, rowsTouched } from "./by-position.js";
import type { Table } from "./columns.js";
import { decodeDescription } from "./metadata.js";
import type { Reading } from "./now-or-later.js";

/** On opening, the order of this many rows at each end is checked; that of the others, when they are read. */
const PROBED_ROWS = 2 ** 16;

export function checkDims(dims: unknown): void {
  if (dims === undefined) return;
  const names = Array.isArray(dims) && dims.length > 0 && dims.every((dim) => typeof dim === "string");
  if (!names || new Set(dims).size < dims.length) throw mustBe("dims", "an array of different column names", dims);
}

/** The rows as they come, with no order to check. */
function unchecked(binding: Binding): Contents {
  return { ...binding, read: (fields, box) => readByPosition(binding, fields, box) };
}

/** A 1-D table needs no grid: each row carries its own label. */
function asRows(binding: Binding, rows: number): Contents {
  const unlisted = (field: Field): Field => {
    const { column, variances } = field;
    const spread = typeof variances === "object" ? { column: variances.column } : variances;
    return { ...field, dtype: column.dtype, listed: undefined, variances: spread };
  };
  return unchecked({ ...mapFields(binding, unlisted), grid: wholeBox(binding.grid.dims, [rows]) });
}

/** The saved arrays with their dims in another order. */
function transposed(contents: Contents, dims: readonly string[]): Contents {
  const originals = new Map<Field, Field>();
  const turn = (field: Field): Field => {
    const turned = { ...field, dims: dims.filter((dim) => field.dims.includes(dim)) };
    originals.set(turned, field);
    return turned;
  };
  return {
    ...mapFields(contents, turn),
    *read(fields: readonly Field[], box: Box): Reading<Variable[]> {
      const variables = yield* contents.read(
        fields.map((field) => originals.get(field) ?? field),
        box,
      );
      return variables.map((variable, k) => variable.broadcast(fields[k].dims));
    },
  };
}

function* rearranged(table: Table, binding: Binding): Reading<Contents> {
  const { dims } = binding.grid;
  try {
    return yield* openByLabel(table, binding);
  } catch (error) {
    const unplaceable = error instanceof XhistError && (error.code === "AMBIGUOUS" || error.code === "LIMIT");
    if (unplaceable && dims.length === 1 && !kindOf(dims[0])) return asRows(binding, table.rows);
    throw error;
  }
}

/** For a table whose ends are in order and whose middle is not: it is read by label, if that agrees with its ends. */
function* reopened(table: Table, binding: Binding): Reading<Contents["read"]> {
  const contents = yield* rearranged(table, binding);
  const [before, after] = [binding, contents].map(({ coords, variables }) => [...coords, ...variables.keys()]);
  const places = new Map(before.map((field, k) => [field, k]));
  const twins = (fields: readonly Field[]): Field[] => fields.map((field) => after[places.get(field) ?? -1]);
  const indexes = binding.indexes.filter((index) => index !== undefined);
  const announced = yield* readByPosition(binding, indexes, binding.grid);
  const found = yield* contents.read(twins(indexes), contents.grid);
  const sameShape = String(contents.grid.shape) === String(binding.grid.shape);
  if (!sameShape || !found.every((labels, k) => sameValues(labels, announced[k]))) {
    throw changedTable(
      table,
      `its rows have new labels; remove its xhist metadata and read it with dims: ${list(binding.grid.dims)}`,
    );
  }
  return (fields, box) => contents.read(twins(fields), box);
}

function* openSaved(table: Table, binding: Binding): Reading<Contents> {
  const { grid, indexes } = binding;
  if (grid.dims.length === 1 && indexes[0] && !indexes[0].listed) return asRows(binding, table.rows);
  if (sizeOf(grid.shape) !== table.rows) return yield* rearranged(table, binding);
  const small = table.rows <= 2 * PROBED_ROWS;
  const parts = small ? [grid] : [...slabs(grid, PROBED_ROWS)];
  for (const end of new Set([parts[0], parts[parts.length - 1]])) {
    if (!(yield* inSavedOrder(binding, end))) return yield* rearranged(table, binding);
  }
  if (small) return unchecked(binding);
  let byLabel: Contents["read"] | undefined;
  return {
    ...binding,
    *read(fields: readonly Field[], box: Box): Reading<Variable[]> {
      const rows = byLabel ? undefined : rowsTouched(fields, box);
      if (rows && !(yield* inSavedOrder(binding, rows))) byLabel = yield* reopened(table, binding);
      return yield* byLabel ? byLabel(fields, box) : readByPosition(binding, fields, box);
    },
  };
}

/** Finds the arrays in a table: those that were saved in it, a pivot over `dims`, or its columns along `row`. */
export function* openContents(table: Table, dims: readonly string[] | undefined): Reading<Contents> {
  checkDims(dims);
  const description = table.metadata === undefined ? undefined : decodeDescription(table.metadata, table.name);
  const saved = description && bindSaved(table, description);
  const sameDims = (own: readonly string[]): boolean =>
    dims?.length === own.length && own.every((dim) => dims.includes(dim));
  if (saved && (dims === undefined || sameDims(saved.grid.dims))) {
    if (saved.layout === "tensor") checkBlocks(table, saved);
    const contents = saved.layout === "tensor" ? unchecked(saved) : yield* openSaved(table, saved);
    return dims === undefined ? contents : transposed(contents, dims);
  }
  if (saved?.layout === "tensor") {
    throw mustBe(`dims, for the tensor layout of ${table.name},`, `left out or ${list(saved.grid.dims)}`, dims);
  }
  const plain = bindPlain(table, dims, description);
  if (dims === undefined) return unchecked(plain);
  checkLimit(table.rows, MAX_ELEMENTS, "rows to pivot", "leave dims out to get rows");
  return yield* openByLabel(table, plain);
}
