import { nullable } from "../../../src/array/convert/index.js";
import {
  anyFloat32,
  comparable,
  compareKeys,
  type Key,
  keyOf,
  keysOf,
  kindOf,
  Labelled,
  showLabel,
  Variable,
} from "../../../src/array/index.js";
import { selectAlong, take, within } from "../../../src/array/select/index.js";
import { checkLimit, list, MAX_RANK, show, sizeOf, XhistError } from "../../../src/base/index.js";
import {
  allocate,
  type Box,
  isMissing,
  isNullable,
  packedStrides,
  type Slots,
  type Storage,
  wholeBox,
} from "../../../src/buffer/index.js";
import { assemble, type Binding, type Contents, changedTable, type Field, mapFields, type Source } from "./bind.js";
import type { Column, Table } from "./columns.js";
import type { Reading } from "./now-or-later.js";

/** A Map holds no more keys. */
const MAX_LABELS = 2 ** 24 - 1;
/** A few rows can span a vast grid; past this, it must be at least a quarter full. */
const MAX_SPARSE_CELLS = 100_000_000;

/** The labels of a dim, and the place of each row among them. */
interface Axis {
  readonly labels: Variable;
  readonly places: Int32Array;
}

/** Numbers the distinct labels in order of first appearance. */
function distinctLabels(column: Variable, dim: string): Axis {
  const { values } = column;
  const seen = new Map<Key, number>();
  const firstRows: number[] = [];
  const places = new Int32Array(values.length);
  for (let row = 0; row < values.length; row++) {
    let place = row > 0 && values[row] === values[row - 1] ? places[row - 1] : seen.get(keyOf(values[row], false));
    if (place === undefined) {
      if (seen.size === MAX_LABELS)
        checkLimit(seen.size + 1, MAX_LABELS, `labels in ${show(dim)}`, "leave it out of dims");
      place = firstRows.push(row) - 1;
      seen.set(keyOf(values[row], false), place);
    }
    places[row] = place;
  }
  return { labels: take(column, dim, Int32Array.from(firstRows)), places };
}

function reordered({ labels, places }: Axis, compare: (a: number, b: number) => number): Axis {
  const order = new Int32Array(labels.size).map((_, i) => i).sort(compare);
  const rank = new Int32Array(order.length);
  for (const [i, place] of order.entries()) rank[place] = i;
  return { labels: take(labels, labels.dims[0], order), places: places.map((place) => rank[place]) };
}

/** Strings stay in order of appearance. Numbers and dates rise, unless they fall throughout a table in grid order. */
function inNaturalOrder(axis: Axis, gridOrder: boolean): Axis {
  const keys = keysOf(axis.labels);
  const falls = gridOrder && keys.every((key, i) => i === 0 || compareKeys(keys[i - 1], key) > 0);
  return axis.labels.dtype === "string" || falls ? axis : reordered(axis, (a, b) => compareKeys(keys[a], keys[b]));
}

/** The saved labels that are left, in their saved order and with attrs to match; undefined if there are new ones. */
function inSavedOrder(axis: Axis, saved: Variable): Axis | undefined {
  const [dim] = saved.dims;
  const float32 = anyFloat32([saved, axis.labels]);
  const savedPlaces = new Map(keysOf(saved, float32).map((key, i) => [key, i]));
  const picks = Int32Array.from(keysOf(axis.labels, float32), (key) => savedPlaces.get(key) ?? -1);
  if (!comparable(saved.dtype, axis.labels.dtype) || picks.includes(-1)) return undefined;
  const { places } = reordered(axis, (a, b) => picks[a] - picks[b]);
  const kept = selectAlong(new Labelled(saved, new Map([[dim, saved]])), dim, picks.toSorted());
  return { labels: kept.coordinate(dim), places };
}

function cellsOf(axes: readonly Axis[], strides: readonly number[], rows: number): Int32Array {
  const cells = new Int32Array(rows);
  for (const [d, { places }] of axes.entries())
    for (let row = 0; row < rows; row++) cells[row] += places[row] * strides[d];
  return cells;
}

function checkDistinct(table: Table, axes: readonly Axis[], cells: Int32Array, size: number): void {
  const filled = new Uint8Array(size);
  const row = cells.findIndex((cell) => filled[cell]++ > 0);
  if (row < 0) return;
  const cell = axes.map(
    ({ labels, places }) => `${labels.dims[0]} = ${showLabel(labels.at(places[row]), labels.dtype)}`,
  );
  throw new XhistError(
    "AMBIGUOUS",
    `rows ${cells.indexOf(cells[row])} and ${row} of ${table.name} are duplicates: both hold the cell (${list(cell)}); ` +
      "name in dims every column that tells rows apart, or aggregate the table first",
  );
}

function* readColumn(table: Table, column: Column, dim: string): Reading<Variable> {
  return Variable.along(dim, yield* column.read(0, table.rows), column.dtype);
}

function* findAxes(table: Table, { grid, keys, indexes }: Binding): Reading<Axis[]> {
  checkLimit(grid.dims.length, MAX_RANK, "dims", "name fewer");
  const found: Axis[] = [];
  for (const [d, key] of keys.entries()) {
    if (key) found.push(distinctLabels(yield* readColumn(table, key, grid.dims[d]), grid.dims[d]));
  }
  const shape = found.map(({ labels }) => labels.size);
  const most = Math.max(MAX_SPARSE_CELLS, Math.min(4 * table.rows, 2 ** 31 - 1));
  checkLimit(sizeOf(shape), most, `cells in the grid of ${list(grid.dims)}`, "name fewer dims, or none to get rows");
  const gridOrder =
    sizeOf(shape) === table.rows && cellsOf(found, packedStrides(shape), table.rows).every((cell, row) => cell === row);
  return found.map((axis, d) => {
    const index = indexes[d];
    if (index === undefined) return inNaturalOrder(axis, false);
    const restored = index.listed && inSavedOrder(axis, index.listed.withAttrs(index.attrs));
    if (restored) return restored;
    if (index.listed && kindOf(grid.dims[d])) {
      throw changedTable(
        table,
        `${show(grid.dims[d])} has new labels, which its attrs do not describe; remove the xhist metadata`,
      );
    }
    const { labels, places } = inNaturalOrder(axis, gridOrder);
    return { labels: labels.withAttrs(index.attrs), places };
  });
}

/** Puts each row's value in its cell. Rows that share a cell, as those of a repeated coordinate do, must agree. */
function scatter(column: Variable, cells: Int32Array, size: number, conflict: () => XhistError): Storage {
  const { values, dtype } = column;
  const target = allocate(dtype, size);
  const slots: Slots = target;
  if (isNullable(dtype) && dtype !== "string") for (let i = 0; i < size; i++) slots[i] = Number.NaN;
  const filled = new Uint8Array(size);
  for (let row = 0; row < cells.length; row++) {
    const [cell, value] = [cells[row], values[row]];
    if (filled[cell] === 1 && slots[cell] !== value && !(isMissing(value) && isMissing(slots[cell]))) throw conflict();
    filled[cell] = 1;
    slots[cell] = value;
  }
  return target;
}

/** Pivots a table whose rows are in any order. It holds the dim columns, and the fields last read, in memory. */
export function* openByLabel(table: Table, binding: Binding): Reading<Contents> {
  const axes = yield* findAxes(table, binding);
  const grid = wholeBox(
    binding.grid.dims,
    axes.map(({ labels }) => labels.size),
  );
  const shapeOf = (dims: readonly string[]): number[] => dims.map((dim) => grid.shape[grid.dims.indexOf(dim)]);
  const known = new Map<string, { cells: Int32Array; gaps: boolean }>();
  const placement = (dims: readonly string[]): { cells: Int32Array; gaps: boolean } => {
    let found = known.get(JSON.stringify(dims));
    if (found === undefined) {
      const cells = cellsOf(
        dims.map((dim) => axes[grid.dims.indexOf(dim)]),
        packedStrides(shapeOf(dims)),
        table.rows,
      );
      const filled = new Uint8Array(sizeOf(shapeOf(dims)));
      for (let row = 0; row < cells.length; row++) filled[cells[row]] = 1;
      found = { cells, gaps: filled.includes(0) };
      known.set(JSON.stringify(dims), found);
    }
    return found;
  };
  checkDistinct(table, axes, placement(grid.dims).cells, sizeOf(grid.shape));

  const labelsIn = (column: Column): Variable | undefined => axes[binding.keys.indexOf(column)]?.labels;
  function* pivot(field: Field, source: Source): Reading<Variable> {
    const labels = labelsIn(source.column);
    if (labels) return labels;
    const [{ cells, gaps }, shape] = [placement(field.dims), shapeOf(field.dims)];
    const stored = yield* readColumn(table, source.column, "");
    const column = gaps ? nullable(stored) : stored;
    const conflict = (): XhistError =>
      changedTable(
        table,
        `${show(field.name)} should vary along ${list(field.dims)} alone, but varies along other dims`,
      );
    return Variable.packed(field.dims, shape, scatter(column, cells, sizeOf(shape), conflict), column.dtype);
  }
  const describe = (field: Field): Field => {
    const labels = labelsIn(field.column);
    if (labels) return { ...field, dtype: labels.dtype, attrs: labels.attrs };
    const { dtype } = field.column;
    return { ...field, dtype: isNullable(dtype) || !placement(field.dims).gaps ? dtype : "float64" };
  };
  let cache = new Map<Field, Variable>();
  return {
    ...mapFields(binding, describe),
    grid,
    *read(fields: readonly Field[], box: Box): Reading<Variable[]> {
      const wholes: Variable[] = [];
      for (const field of fields)
        wholes.push(cache.get(field) ?? (yield* assemble(field, (source) => pivot(field, source))));
      cache = new Map(fields.map((field, k) => [field, wholes[k]]));
      return wholes.map((variable) => within(variable, box));
    },
  };
}
