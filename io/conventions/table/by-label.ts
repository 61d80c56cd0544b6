import {
  cellsOf,
  checkDistinct,
  distinctLabels,
  gridShape,
  inNaturalOrder,
  scatter,
} from "../../../src/array/combine/index.js";
import { nullable } from "../../../src/array/convert/index.js";
import { anyFloat32, comparable, keysOf, kindOf, Labelled, Variable } from "../../../src/array/index.js";
import { type Numbered, reordered, selectAlong, sortedOrder, within } from "../../../src/array/select/index.js";
import { checkLimit, list, MAX_RANK, show, sizeOf, type XhistError } from "../../../src/base/index.js";
import { type Box, isNullable, packedStrides, wholeBox } from "../../../src/buffer/index.js";
import { assemble, type Binding, type Contents, changedTable, type Field, mapFields, type Source } from "./bind.js";
import type { Column, Table } from "./columns.js";
import type { Reading } from "./now-or-later.js";

/** The saved labels that are left, in their saved order and with attrs to match; undefined if there are new ones. */
function inSavedOrder(axis: Numbered, saved: Variable): Numbered | undefined {
  const [dim] = saved.dims;
  const float32 = anyFloat32([saved, axis.labels]);
  const savedPlaces = new Map(keysOf(saved, float32).map((key, i) => [key, i]));
  const picks = Int32Array.from(keysOf(axis.labels, float32), (key) => savedPlaces.get(key) ?? -1);
  if (!comparable(saved.dtype, axis.labels.dtype) || picks.includes(-1)) return undefined;
  const { places } = reordered(axis, sortedOrder(Variable.along(dim, picks)));
  const kept = selectAlong(new Labelled(saved, new Map([[dim, saved]])), dim, picks.toSorted());
  return { labels: kept.coordinate(dim), places };
}

function* readColumn(table: Table, column: Column, dim: string): Reading<Variable> {
  return Variable.along(dim, yield* column.read(0, table.rows), column.dtype);
}

function* findAxes(table: Table, { grid, keys, indexes }: Binding): Reading<Numbered[]> {
  checkLimit(grid.dims.length, MAX_RANK, "dims", "name fewer");
  const found: Numbered[] = [];
  for (const [d, key] of keys.entries()) {
    if (key) found.push(distinctLabels(yield* readColumn(table, key, grid.dims[d])));
  }
  const shape = gridShape(found, table.rows);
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
  checkDistinct(table.name, axes, placement(grid.dims).cells, sizeOf(grid.shape));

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
