import { isDate, mustBe, show, sizeOf, unknownName, XhistError } from "../../base/index.js";
import { isMissing, packedStrides, type Stored } from "../../buffer/index.js";
import { textsAsDates } from "../convert/cast.js";
import { checkDims, isList, toVariable } from "../convert/input.js";
import { ROW } from "../convert/records.js";
import { Labelled, NO_COORDS } from "../labelled.js";
import { take } from "../select/take.js";
import type { Variable } from "../variable.js";
import { cellsOf, checkDistinct, distinctLabels, gridShape, inNaturalOrder } from "./pivot.js";

/** One key's values. Those that are left out are missing, and ISO 8601 texts are dates if nothing else is beside them. */
function columnOf(rows: readonly Readonly<Record<string, unknown>>[], key: string): Variable {
  const cells = rows.map((row) => (Object.hasOwn(row, key) ? row[key] : undefined));
  const odd = cells.findIndex((cell) => typeof cell === "object" && cell !== null && !isDate(cell));
  if (odd >= 0)
    throw mustBe(`${show(key)} in record ${odd}`, "a number, a text, a boolean, a Date or null", cells[odd]);
  const read = (given: readonly unknown[]): Variable => toVariable(given, { dims: [ROW] });
  try {
    const dates = cells.some((cell) => typeof cell === "string")
      ? textsAsDates(read(cells.map((cell) => (isDate(cell) ? cell.toJSON() : cell))))
      : undefined;
    return dates ?? read(cells);
  } catch (cause) {
    if (!(cause instanceof XhistError)) throw cause;
    throw new XhistError(cause.code, `${show(key)} of the records: ${cause.message}; convert one kind first`, {
      cause,
    });
  }
}

/** The arrays in a list of objects: one along `row` for each key, or with `dims`, on the grid of those keys' values. */
export function fromRecords(rows: unknown, dims: readonly string[] = []): [string, Labelled][] {
  if (!Array.isArray(rows)) throw mustBe("the records", "an array of objects", rows);
  checkDims(dims);
  const keys = new Set<string>(rows.length === 0 ? dims : []);
  for (const [i, row] of rows.entries()) {
    if (typeof row !== "object" || row === null || isList(row)) throw mustBe(`record ${i}`, "an object", row);
    for (const key of Object.keys(row)) keys.add(key);
  }
  if (dims.length === 0) {
    return [...keys].map((key) => {
      const column = columnOf(rows, key);
      return [key, new Labelled(column, key === ROW ? new Map([[ROW, column]]) : NO_COORDS)];
    });
  }
  const axes = dims.map((dim) => {
    if (!keys.delete(dim)) throw unknownName("key", dim, "the records", [...keys]);
    const column = columnOf(rows, dim);
    const gap = Array.from<Stored>(column.values).findIndex(isMissing);
    if (gap >= 0)
      throw new XhistError("INVALID_ARGUMENT", `record ${gap} has no ${show(dim)}, and so no cell; leave it out`);
    return inNaturalOrder(distinctLabels(column.reshaped([dim], column.shape)), false);
  });
  const shape = gridShape(axes, rows.length);
  const cells = cellsOf(axes, packedStrides(shape), rows.length);
  checkDistinct("the records", axes, cells, sizeOf(shape));
  const coords = new Map(axes.map(({ labels }, d) => [dims[d], labels]));
  const rowAt = new Int32Array(sizeOf(shape)).fill(-1);
  for (const [row, cell] of cells.entries()) rowAt[cell] = row;
  return [...keys].map((key) => [
    key,
    new Labelled(take(columnOf(rows, key), ROW, rowAt).reshaped(dims, shape), coords),
  ]);
}
