import {
  checkLimit,
  isDate,
  list,
  MAX_ELEMENTS,
  MAX_RANK,
  mustBe,
  show,
  sizeOf,
  wholeNumber,
  XhistError,
} from "../../base/index.js";
import {
  allocate,
  type DType,
  dtypeOf,
  isMissing,
  type Layout,
  type NumberArray,
  ownStorage,
  packedView,
  type Slots,
  type Storage,
  storageType,
  stridedView,
  type View,
} from "../../buffer/index.js";
import { Variable } from "../variable.js";
import { cast } from "./cast.js";

/** Arrays of arrays of elements, to any depth; `null` and `undefined` are missing values. */
export type Nested<T> =
  T | null | undefined | readonly Nested<T>[] | (ArrayLike<T | null | undefined> & ArrayBufferView);

/** What a DataArray can be made from: a typed array, nested arrays, an `ndarray` view or a scalar. */
export type ArrayInput<T> = Nested<T> | (Layout & { readonly data: ArrayLike<T | null> });

interface Parsed {
  readonly view: View;
  readonly dtype: DType;
}

const DEFAULT_DIMS: readonly string[] = Array.from({ length: MAX_RANK }, (_, d) => `dim_${d}`);
const DATA = "a typed array, nested arrays, an ndarray or a scalar";

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && !(value instanceof DataView));
}

function isView(value: unknown): value is View {
  return typeof value === "object" && value !== null && "stride" in value && "shape" in value && "offset" in value;
}

/** The innermost rows of nested arrays, which must be rectangular. */
function rowsOf(nested: unknown): { shape: number[]; rows: ArrayLike<unknown>[] } {
  const shape: number[] = [];
  for (let level = nested; isList(level); level = level[0]) {
    checkLimit(shape.push(level.length), MAX_RANK, "levels of nesting", "does the array contain itself?");
  }
  checkLimit(sizeOf(shape), MAX_ELEMENTS, "elements in one array", "work on a part at a time");
  if (shape.length === 0) return { shape, rows: [[nested]] };
  const rows: ArrayLike<unknown>[] = [];
  const descend = (level: unknown, depth: number): void => {
    if (!isList(level) || level.length !== shape[depth]) {
      const found = isList(level) ? `a row of ${level.length}` : show(level);
      throw new XhistError(
        "MISMATCH",
        `nested arrays must be rectangular: found ${found} beside rows of ${shape[depth]}`,
      );
    }
    if (depth === shape.length - 1) rows.push(level);
    else for (let i = 0; i < level.length; i++) descend(level[i], depth + 1);
  };
  descend(nested, 0);
  return { shape, rows };
}

function typeOfElement(element: unknown): DType {
  if (typeof element === "number") return "float64";
  if (typeof element === "string") return "string";
  if (typeof element === "boolean") return "bool";
  if (isDate(element)) return "datetime";
  if (typeof element === "bigint") {
    if (BigInt.asIntN(64, element) === element) return "int64";
    return BigInt.asUintN(64, element) === element ? "uint64" : "float64";
  }
  if (isList(element)) throw new XhistError("MISMATCH", "nested arrays must be rectangular: found a row among values");
  throw mustBe("each element", "a number, bigint, string, boolean, Date or null", element);
}

function inferType(rows: readonly ArrayLike<unknown>[]): DType {
  let dtype: DType | undefined;
  let first: unknown;
  let missing = false;
  for (const row of rows) {
    for (let i = 0; i < row.length; i++) {
      const element = row[i];
      if (dtype === "float64" && typeof element === "number") continue;
      if (isMissing(element)) {
        missing = true;
        continue;
      }
      const own = typeOfElement(element);
      if (dtype === undefined) [dtype, first] = [own, element];
      if (own === dtype) continue;
      const pair: DType[] = [own, dtype];
      // An open-ended time is a number, since no Date can hold it.
      const openTime = pair.includes("datetime") && [element, first].some((v) => v === Infinity || v === -Infinity);
      if (!openTime && (pair.includes("string") || pair.includes("datetime"))) {
        throw new XhistError(
          "MISMATCH",
          `an array holds one kind of element, but has ${show(first)} and ${show(element)}`,
        );
      }
      const unsigned = pair.includes("int64") && pair.includes("uint64");
      dtype = openTime ? "datetime" : unsigned && rows.every(isNonNegative) ? "uint64" : "float64";
      first = openTime && own === "datetime" ? element : first;
    }
  }
  return dtype === undefined || (missing && dtype !== "string" && dtype !== "datetime") ? "float64" : dtype;
}

function isNonNegative(row: ArrayLike<unknown>): boolean {
  return Array.from(row).every((element) => !(Number(element) < 0));
}

/** The commonest input, a flat array of numbers, in one loop that has met no other kind. */
function parseNumbers(list: readonly unknown[]): Parsed | undefined {
  if (typeof list[0] !== "number" || list.length > MAX_ELEMENTS) return undefined;
  const data = new Float64Array(list.length);
  for (let i = 0; i < data.length; i++) {
    const element = list[i];
    if (typeof element !== "number") return undefined;
    data[i] = element;
  }
  return { view: packedView(data, [data.length]), dtype: "float64" };
}

function parseNested(nested: unknown): Parsed {
  const { shape, rows } = rowsOf(nested);
  const dtype = inferType(rows);
  const data = allocate(dtype, sizeOf(shape));
  const slots: Slots<unknown> = data;
  const asIs = dtype === "string" || dtype === "int64" || dtype === "uint64";
  let at = 0;
  for (const row of rows) {
    for (let i = 0; i < row.length; i++) {
      const element = row[i];
      if (asIs) slots[at++] = isMissing(element) ? null : element;
      else slots[at++] = typeof element === "number" ? element : Number(element ?? Number.NaN);
    }
  }
  return { view: packedView(data, shape), dtype };
}

function parseView({ data, shape, stride, offset }: View): Parsed {
  const flat = parse(data);
  let [first, last] = [offset, offset];
  shape.forEach((size, d) => {
    if (stride[d] < 0) first += (size - 1) * stride[d];
    else last += (size - 1) * stride[d];
  });
  if (sizeOf(shape) > 0 && !(first >= 0 && last < data.length)) {
    throw new XhistError(
      "OUT_OF_RANGE",
      `an ndarray of shape ${show(shape)} reaches outside its ${data.length} elements`,
    );
  }
  return { view: stridedView(flat.view.data, shape, stride, offset), dtype: flat.dtype };
}

function parse(input: unknown): Parsed {
  if (Array.isArray(input)) return parseNumbers(input) ?? parseNested(input);
  const dtype = dtypeOf(input);
  if (dtype !== undefined) {
    const data = ownStorage(input as NumberArray, dtype);
    checkLimit(data.length, MAX_ELEMENTS, "elements in one array", "work on a part at a time");
    return { view: packedView(data, [data.length]), dtype };
  }
  if (isView(input)) return parseView(input);
  if (typeof input === "object" && input !== null && !isList(input) && !isDate(input)) {
    throw mustBe("data", DATA, input);
  }
  return parseNested(input);
}

export function checkDims(dims: readonly string[]): void {
  if (!Array.isArray(dims)) throw mustBe("dims", "an array of names", dims);
  checkLimit(dims.length, MAX_RANK, "dims", "merge some of them");
  dims.forEach((dim, d) => {
    if (typeof dim !== "string") throw mustBe("each dim", "a name", dim);
    if (dims.indexOf(dim) < d)
      throw new XhistError("INVALID_ARGUMENT", `dim ${show(dim)} appears twice in ${list(dims)}`);
  });
}

/** How to read raw data. Dims that are not named become `dim_0`, `dim_1` and so on. */
export interface InputOptions {
  readonly dims?: readonly string[];
  readonly shape?: readonly number[];
  readonly dtype?: DType;
}

/** Turns what users hold into a Variable, without copying a typed array. */
export function toVariable(input: unknown, { dims, shape, dtype }: InputOptions = {}): Variable {
  const parsed = parse(input);
  const own = parsed.view.shape;
  if (shape !== undefined) {
    if (!Array.isArray(shape)) throw mustBe("shape", "an array of sizes", shape);
    for (const size of shape) wholeNumber("each size in shape", size, 0);
    if (sizeOf(shape) !== sizeOf(own) || (own.length > 1 && String(own) !== String(shape))) {
      throw new XhistError("MISMATCH", `shape ${show(shape)} does not fit data of shape ${show(own)}`);
    }
  }
  const sizes = shape ?? own;
  checkLimit(sizes.length, MAX_RANK, "dims", "merge some of them");
  const names = dims ?? DEFAULT_DIMS.slice(0, sizes.length);
  if (dims !== undefined) checkDims(dims);
  if (names.length !== sizes.length) {
    const remedy = own.length === 1 && shape === undefined ? "give its `shape` too" : "name each of its dims";
    throw new XhistError("MISMATCH", `dims ${show(names)} do not fit data of shape ${show(sizes)}; ${remedy}`);
  }
  let variable = new Variable(names.slice(), parsed.view, parsed.dtype);
  if (sizes.length !== own.length) variable = variable.reshaped(variable.dims, sizes);
  if (dtype === undefined) return variable;
  const sameBytes = storageType(dtype) === parsed.dtype && (dtype !== "bool" || isBinary(variable.values));
  return sameBytes ? new Variable(variable.dims, variable.view, dtype) : cast(variable, dtype);
}

function isBinary(values: Storage): boolean {
  for (let i = 0; i < values.length; i++) if (values[i] !== 0 && values[i] !== 1) return false;
  return true;
}
