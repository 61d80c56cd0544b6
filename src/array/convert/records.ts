import { checkLimit, show, sizeOf, XhistError } from "../../base/index.js";
import { present, type Scalar } from "../../buffer/index.js";
import type { Labelled } from "../labelled.js";
import type { Variable } from "../variable.js";

/** Past these, plain objects would exhaust a default JavaScript heap. */
const MAX_NESTED = 100_000_000;
const MAX_RECORDS = 10_000_000;

export function toNested(variable: Variable): unknown {
  const { shape, dtype } = variable;
  // Empty rows take memory too.
  const rows = shape.includes(0) ? shape.slice(0, shape.indexOf(0)) : shape;
  checkLimit(sizeOf(rows), MAX_NESTED, "elements in nested arrays", "use `values`");
  const { values } = variable;
  let at = 0;
  const level = (d: number): unknown => {
    if (d === shape.length) return present(values[at++], dtype);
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

/** One object for each cell: its labels (or positions), its value, and its variance where there is one. */
export function toRecords({ variable, coords, name = "value" }: Labelled): Record<string, Scalar | null>[] {
  const { dims, shape, size } = variable;
  checkLimit(size, MAX_RECORDS, "records", "use `values`, or toArrow");
  const sources = new Map<string, Variable | undefined>([...dims.map((dim) => [dim, undefined] as const), ...coords]);
  sources.set(name, variable);
  if (variable.variances) sources.set(`${name}_variance`, variable.variances);
  const columns = [...sources].map(([key, source]) => {
    if (source === undefined) {
      const d = dims.indexOf(key);
      const repeat = shape.slice(d + 1).reduce((product, n) => product * n, 1);
      return (i: number) => [key, Math.floor(i / repeat) % shape[d]] as const;
    }
    const { values, dtype } = source.broadcast(dims, shape);
    return (i: number) => [key, present(values[i], dtype)] as const;
  });
  return Array.from({ length: size }, (_, i) => Object.fromEntries(columns.map((column) => column(i))));
}

/** The dim along which the columns of an ordinary table lie. */
export const ROW = "row";
