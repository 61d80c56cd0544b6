import type { Variable } from "../../../src/array/index.js";
import { within } from "../../../src/array/select/index.js";
import { show, sizeOf } from "../../../src/base/index.js";
import { type Box, type Slots, slabs, specialise } from "../../../src/buffer/index.js";
import { assemble, type Binding, changedTable, type Field, type Source } from "./bind.js";
import { positionsIn, recycled } from "./buffers.js";
import { readBox, SCAN_ROWS, type Table } from "./columns.js";
import type { Reading } from "./now-or-later.js";

/** Whether `column` runs through the labels again and again, with each repeated `repeat` times. */
function followsLabels(column: Slots, labels: Slots, repeat: number): boolean {
  for (let at = 0; at < column.length; ) {
    for (let j = 0; j < labels.length; j++) {
      const label = labels[j];
      for (const end = at + repeat; at < end; at++) {
        if (column[at] !== label && !(Number.isNaN(label) && Number.isNaN(column[at]))) return false;
      }
    }
  }
  return true;
}

const compiledFollows = /* @__PURE__ */ specialise(followsLabels);

/** The box with only the first place along each dim that is not in `dims`. */
function narrowed(box: Box, dims: readonly string[]): Box {
  const kept = box.dims.map((dim) => dims.includes(dim));
  return {
    ...box,
    start: box.start.map((at, d) => (kept[d] ? at : 0)),
    shape: box.shape.map((size, d) => (kept[d] ? size : 1)),
  };
}

function* readSource(
  { layout, grid }: Binding,
  dims: readonly string[],
  { column, listed, stored = dims }: Source,
  box: Box,
): Reading<Variable> {
  if (listed) return within(listed, box);
  if (layout === "tensor") {
    const own = (values: readonly number[]): number[] => stored.map((dim) => values[grid.dims.indexOf(dim)]);
    const block = yield* readBox(column, own(grid.shape), {
      dims: stored,
      start: own(box.start),
      shape: own(box.shape),
    });
    return stored === dims ? block : block.broadcast(dims);
  }
  const cells = yield* readBox(column, grid.shape, narrowed(box, dims));
  return grid.dims.reduce((part, dim) => (dims.includes(dim) ? part : part.pick(dim, 0)), cells).broadcast(dims);
}

/** Reads fields from the rows where they were saved. */
export function* readByPosition(binding: Binding, fields: readonly Field[], box: Box): Reading<Variable[]> {
  const variables: Variable[] = [];
  for (const field of fields)
    variables.push(yield* assemble(field, (source) => readSource(binding, field.dims, source, box)));
  return variables;
}

/** Whether the dim columns show the saved order in all the rows of a box. */
export function* inSavedOrder(binding: Binding, box: Box): Reading<boolean> {
  const { grid, keys, indexes } = binding;
  if (sizeOf(box.shape) === 0) return true;
  const room = recycled();
  for (const slab of slabs(box, SCAN_ROWS)) {
    for (const [d, key] of keys.entries()) {
      if (key === undefined) continue;
      const [{ values }, index] = [yield* readBox(key, grid.shape, slab), indexes[d]];
      const labels = index
        ? yield* readSource(binding, index.dims, index, slab)
        : positionsIn(slab, grid.dims[d], room);
      const follows = compiledFollows(values, labels.values);
      if (key.dtype !== labels.dtype || !follows(values, labels.values, sizeOf(slab.shape.slice(d + 1)))) return false;
    }
  }
  return true;
}

/** The rows that reading these fields touches; none if the metadata holds them all. */
export function rowsTouched(fields: readonly Field[], box: Box): Box | undefined {
  const stored = fields.filter(
    ({ listed, variances }) => !listed || (typeof variances === "object" && !variances.listed),
  );
  return stored.length === 0
    ? undefined
    : narrowed(
        box,
        stored.flatMap(({ dims }) => dims),
      );
}

/** Refuses blocks that do not hold as many elements as their dims say. */
export function checkBlocks(table: Table, { grid, coords, variables }: Binding): void {
  for (const { name = "value", dims, column, variances } of [...coords, ...variables.keys()]) {
    const size = sizeOf(dims.map((dim) => grid.shape[grid.dims.indexOf(dim)]));
    for (const { listSize = 1 } of typeof variances === "object" ? [column, variances.column] : [column]) {
      if (table.rows === 1 && listSize === size) continue;
      throw changedTable(table, `${show(name)} should be one row of ${size} values, not ${table.rows} of ${listSize}`);
    }
  }
}
