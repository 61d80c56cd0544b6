import ndarray, { type NdArray } from "ndarray";
import ops from "ndarray-ops";
import { isDate, mustBe, sizeOf } from "../../base/index.js";
import { allocate, type DType, isBigInt, planLoops, SIMD, type Storage } from "../../buffer/index.js";
import { scaleOf } from "../../time/index.js";
import { toVariable } from "../convert/input.js";
import { besideTime } from "../convert/times.js";
import { Labelled } from "../labelled.js";
import { match } from "../select/match.js";
import { Variable } from "../variable.js";

/** An `ndarray-ops` function: it writes into its first argument. */
export type Operation = (target: NdArray, ...operands: NdArray[]) => unknown;

const NAMES: ReadonlyMap<unknown, string> = new Map(Object.entries(ops).map(([name, operation]) => [operation, name]));

/**
 * `ndarray-ops` loops in the order of each view's strides, and falls back on a slow blocked loop when they disagree, as
 * they do under broadcasting. These views all claim C order, which is that of the result.
 */
function inResultOrder(data: Storage, shape: number[], stride: number[], offset: number): NdArray {
  const view = ndarray(data as Float64Array, shape, stride, offset);
  return Object.defineProperty(view, "order", { value: shape.map((_, d) => shape.length - 1 - d) });
}

/** Runs an operation on Variables of the same dims and shape, into a new one. */
export function compute(operation: Operation, dtype: DType, ...operands: Variable[]): Variable {
  const [{ dims, shape }] = operands;
  const result = Variable.packed(dims, shape, allocate(dtype, sizeOf(shape)), dtype);
  if (result.size === 0) return result;
  const views = [result, ...operands].map(({ view }) => view);
  if (SIMD.combine?.(NAMES.get(operation) ?? "", result.view, views.slice(1))) return result;
  const loops = planLoops(
    shape,
    views.map(({ stride }) => stride),
    1,
  );
  const [target, ...sources] = views.map(({ data, offset }, k) =>
    inResultOrder(data, loops.shape, loops.strides[k], offset),
  );
  operation(target, ...sources);
  return result;
}

/** A scalar of the given dtype, repeated in the shape of `like`. */
export function constant(value: number, like: Variable): Variable {
  return Variable.packed([], [], Float64Array.of(value)).broadcast(like.dims, like.shape);
}

/** A plain value beside an array. It takes the array's dtype where NumPy's scalars would. */
function scalarBeside(array: Labelled, value: unknown): Labelled {
  const { dtype } = array.variable;
  if (typeof value === "object" && value !== null && !isDate(value)) {
    throw mustBe("an operand", "a DataArray or one value (give an array its dims with new DataArray)", value);
  }
  if (value === undefined || value === null) {
    throw mustBe("an operand", "a DataArray or one value (to find missing values, use isnull)", value);
  }
  const scale = scaleOf(array.variable);
  if (scale && (typeof value === "string" || isDate(value)))
    return new Labelled(besideTime(scale, toVariable(value), `a text beside ${array.title}`));
  if (isBigInt(dtype) && Number.isSafeInteger(value)) return new Labelled(toVariable(value, { dtype: "int64" }));
  const number = typeof value === "number";
  const adopts =
    (dtype === "float32" && number && Number.isFinite(Math.fround(value)) && Math.abs(value) >= 2 ** -126) ||
    (dtype === "float32" && number && (value === 0 || !Number.isFinite(value))) ||
    ((dtype === "datetime" || dtype === "string") && Number.isNaN(value));
  return new Labelled(toVariable(value, { dtype: adopts ? dtype : undefined }));
}

/** Beside a time, another counts in the same way. */
function timeBeside(array: Labelled, other: Labelled): Labelled {
  const scale = scaleOf(array.variable);
  const isTime = scale !== undefined && scaleOf(other.variable) !== undefined;
  return isTime ? other.with(besideTime(scale, other.variable, `${array.title}, beside ${other.title},`)) : other;
}

/** Operands matched by label and broadcast to one shape, and a way to label a result of that shape. */
export interface Operands {
  readonly arrays: readonly Labelled[];
  readonly variables: readonly Variable[];
  label(result: Variable): Labelled;
}

export function operands(first: Labelled, ...others: unknown[]): Operands {
  const given = [
    first,
    ...others.map((other) => (other instanceof Labelled ? timeBeside(first, other) : scalarBeside(first, other))),
  ];
  const { arrays, dims, shape, coords } = match(given);
  const names = new Set(arrays.flatMap(({ name }) => name ?? []));
  return {
    arrays,
    variables: arrays.map(({ variable }) => variable.broadcast(dims, shape)),
    label: (result) => new Labelled(result, coords, names.size === 1 ? [...names][0] : undefined),
  };
}
