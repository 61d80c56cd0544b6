import { checkLimit, show, sizeOf, XhistError } from "../../base/index.js";
import { present, type Scalar, type Stored } from "../../buffer/index.js";
import type { Coords, DatasetContents, Labelled } from "../labelled.js";
import { keyOf } from "../labels.js";
import type { Variable } from "../variable.js";
import { printArray } from "./printout.js";

/** Past these, plain objects would exhaust a default JavaScript heap. */
const MAX_NESTED = 100_000_000;
const MAX_OBJECTS = 30_000_000;
const MAX_RECORDS = 10_000_000;

/** Nested arrays of the elements as users see them, or as `convert` gives them. */
export function toNested(
  variable: Variable,
  convert: (value: Stored, index: number) => unknown = (value) => present(value, variable.dtype),
): unknown {
  const { shape, size, dtype } = variable;
  // The rows end before the last dim, or before an empty one.
  const rows = sizeOf(shape.slice(0, shape.indexOf(0)));
  checkLimit(size, MAX_NESTED, "elements in nested arrays", "use `values`");
  checkLimit((dtype === "datetime" && size) || rows, MAX_OBJECTS, "objects in nested arrays", "use `values`");
  const { values } = variable;
  let at = 0;
  const level = (d: number): unknown => {
    if (d === shape.length) return convert(values[at], at++);
    return Array.from({ length: shape[d] }, () => level(d + 1));
  };
  return level(0);
}

export function onlyElement(array: Labelled): Scalar | null {
  const { size, shape, dtype } = array.variable;
  if (size === 1) return present(array.variable.at(0), dtype);
  throw new XhistError(
    "INVALID_ARGUMENT",
    `item needs one element, but ${array.title} has shape ${show(shape)}; select or reduce first`,
  );
}

export type Row = Record<string, Scalar | null>;

/** One object for each cell of a grid. A column without a Variable holds the positions along the dim of its name. */
export function recordsOf(
  { dims, shape }: Pick<Variable, "dims" | "shape">,
  sources: Iterable<readonly [string, Variable | undefined]>,
): Row[] {
  checkLimit(sizeOf(shape), MAX_RECORDS, "records", "use `values`, or toArrow");
  const columns = [...sources].map(([key, source]) => {
    if (source === undefined) {
      const d = dims.indexOf(key);
      const repeat = sizeOf(shape.slice(d + 1));
      return (i: number) => [key, Math.floor(i / repeat) % shape[d]] as const;
    }
    const { values, dtype } = source.withVariances(undefined).broadcast(dims, shape);
    return (i: number) => [key, present(values[i], dtype)] as const;
  });
  return Array.from({ length: sizeOf(shape) }, (_, i) => Object.fromEntries(columns.map((column) => column(i))));
}

/** The columns that tell cells apart: the labels or positions along each dim, then the other coordinates. */
export function labelColumns(dims: readonly string[], coords: Coords): Map<string, Variable | undefined> {
  return new Map<string, Variable | undefined>([...dims.map((dim) => [dim, undefined] as const), ...coords]);
}

function addColumns(columns: Map<string, Variable | undefined>, name: string, variable: Variable): void {
  columns.set(name, variable);
  if (variable.variances) columns.set(`${name}_variance`, variable.variances);
}

/** One object for each cell: its labels (or positions), its value, and its variance where there is one. */
export function toRecords({ variable, coords, name = "value" }: Labelled): Row[] {
  const columns = labelColumns(variable.dims, coords);
  addColumns(columns, name, variable);
  return recordsOf(variable, columns);
}

/** The same for several arrays, each repeated along the dims that it lacks. The rows of a table need no numbers. */
export function datasetRecords({ arrays, coords, sizes }: DatasetContents): Row[] {
  const dims = [...sizes.keys()];
  const columns = labelColumns(String(dims) === ROW ? [] : dims, coords);
  for (const [name, { variable }] of arrays) addColumns(columns, name, variable);
  for (const [name, { variable }] of arrays) columns.set(name, variable);
  return arrays.size === 0 ? [] : recordsOf({ dims, shape: [...sizes.values()] }, columns);
}

/** What JavaScript makes of an array where it wants a text or a number. */
export function toPrimitive(array: Labelled, hint: string): Stored | boolean {
  const { dims, dtype, shape } = array.variable;
  if (dims.length === 0 && hint !== "string")
    return dtype === "bool" ? array.variable.at(0) !== 0 : keyOf(array.variable.at(0), false);
  if (hint !== "number") return printArray(array);
  throw new XhistError(
    "INVALID_ARGUMENT",
    `${array.title} has shape ${show(shape)}, so it is not one number; use methods such as gt and mul, or reduce it and take its item()`,
  );
}

/** The dim along which the columns of an ordinary table lie. */
export const ROW = "row";
