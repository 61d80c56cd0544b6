import { show, sizeOf } from "../../../src/base/index.js";
import { allocateFloats, packedStrides, type Storage } from "../../../src/buffer/index.js";
import type { Json } from "../../codecs/index.js";
import { invalid } from "./annotations.js";
import { listIn, numberIn } from "./axes.js";
import { FIELDS } from "./schema.js";

/** JSON.stringify writes null for NaN. */
function elementOf(value: unknown, field: string): number {
  return value === null ? Number.NaN : numberIn(value, `each of ${field}`);
}

/** The numbers of nested arrays, or of one flat array of as many. Memory grows only with what is really there. */
function readDense(given: unknown, shape: readonly number[], field: string): Float64Array {
  const top =
    shape.length === 0 && typeof given !== "object" && typeof given !== "string" ? [given] : listIn(given, field);
  const flat = top.length === sizeOf(shape) && (typeof top[0] !== "object" || top[0] === null);
  const levels = flat ? [top.length] : shape;
  let rows = [top];
  for (const [d, length] of levels.entries()) {
    const stray = rows.find((row) => row.length !== length);
    if (stray)
      throw invalid(`its axes have the shape ${show(shape)}, flow included, but ${field} has a row of ${stray.length}`);
    if (d < levels.length - 1) rows = rows.flatMap((row) => row.map((inner) => listIn(inner, `each row of ${field}`)));
  }
  if (levels.length === 0) throw invalid(`it has no axes, so ${field} must be one number`);
  const values = allocateFloats(sizeOf(shape));
  let at = 0;
  for (const row of rows) for (const value of row) values[at++] = elementOf(value, field);
  return values;
}

/** The flat position of each bin that a sparse storage lists. */
function readIndex(given: unknown, shape: readonly number[], count: number): Float64Array {
  const rows = listIn(given, "index");
  const positions = new Float64Array(count);
  if (rows.length !== shape.length && rows.length + count > 0)
    throw invalid(`index must have a row for each of its ${shape.length} axes`);
  const strides = packedStrides(shape);
  for (const [d, row] of rows.entries()) {
    for (const [i, bin] of readDense(row, [count], "index").entries()) {
      if (!(Number.isInteger(bin) && bin >= 0 && bin < shape[d]))
        throw invalid(`index has ${bin}, but that axis has ${shape[d]} bins`);
      positions[i] += bin * strides[d];
    }
  }
  if (new Set(positions).size < count) throw invalid("index lists a bin twice");
  return positions;
}

/** An array of a binary file as the nested lists that JSON would have. */
export function rowsOf(values: Storage, [size, ...inner]: readonly number[]): unknown {
  const plain = (value: unknown): unknown =>
    typeof value === "bigint" && Number.isSafeInteger(Number(value)) ? Number(value) : value;
  if (size === undefined) return plain(values[0]);
  if (inner.length === 0) return values instanceof Float64Array ? values : Array.from<unknown, unknown>(values, plain);
  const step = sizeOf(inner);
  // A flat list will do, where the shape could claim any number of empty rows.
  if (step === 0) return [];
  return Array.from({ length: size }, (_, i) => rowsOf(values.slice(i * step, (i + 1) * step), inner));
}

/** Whether a storage has a number for every bin. */
export function isDense(storage: Json): boolean {
  return storage.index === undefined && storage.values !== undefined;
}

/** The arrays of a storage, flat, in the order of its FIELDS. */
export function readStorage(storage: Json, shape: readonly number[]): Float64Array[] {
  const fields = FIELDS.get(storage.type);
  if (fields === undefined)
    throw invalid(`its storage has the type ${show(storage.type)}, not ${[...FIELDS.keys()].join(", ")}`);
  const stray = Object.keys(storage).find((key) => !["type", "index", "writer_info", ...fields].includes(key));
  if (stray !== undefined) throw invalid(`a ${storage.type} storage has ${fields.join(", ")}, and no ${show(stray)}`);
  const absent = fields.filter((field) => storage[field] === undefined);
  if (absent.length === fields.length && storage.index === undefined)
    return fields.map(() => allocateFloats(sizeOf(shape)));
  if (absent.length > 0) throw invalid(`its ${storage.type} storage lacks ${absent.join(", ")}`);
  if (storage.index === undefined) return fields.map((field) => readDense(storage[field], shape, field));
  const positions = readIndex(storage.index, shape, listIn(storage.values, "values").length);
  return fields.map((field) => {
    const values = allocateFloats(sizeOf(shape));
    for (const [i, value] of readDense(storage[field], [positions.length], field).entries())
      values[positions[i]] = value;
    return values;
  });
}
