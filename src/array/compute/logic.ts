import ops from "ndarray-ops";
import { isDate, XhistError } from "../../base/index.js";
import { isBigInt, isMissing } from "../../buffer/index.js";
import { scaleOf } from "../../time/index.js";
import { checkNoYears, instantsOf, timesOn } from "../convert/times.js";
import { Labelled } from "../labelled.js";
import { sameValues } from "../labels.js";
import { Variable } from "../variable.js";
import { asNumbers } from "./arithmetic.js";
import { compute, operands } from "./elementwise.js";
import { inUnitsOf } from "./time-arithmetic.js";

export type Comparison = "gt" | "ge" | "lt" | "le" | "eq" | "ne";

const ORDERINGS = { gt: ops.gt, ge: ops.geq, lt: ops.lt, le: ops.leq } as const;

export function isnull(variable: Variable): Variable {
  if (variable.dtype !== "string") return compute(ops.neq, "bool", variable, variable);
  return Variable.packed(
    variable.dims,
    variable.shape,
    Uint8Array.from(variable.values as unknown[], (v) => +isMissing(v)),
    "bool",
  );
}

export function invert(variable: Variable): Variable {
  return compute(ops.not, "bool", variable);
}

/** Times in units, which may be a rounding away from the dates that they stand for, as exactly those dates' values. */
function atRoundedTimes(array: Labelled, other: unknown): Labelled {
  const scale = scaleOf(array.variable);
  const isTime =
    typeof other === "string" ||
    isDate(other) ||
    (other instanceof Labelled && scaleOf(other.variable) && scaleOf(other.variable) !== scale);
  if (scale === undefined || scale.dates || !isTime) return array;
  return array.with(
    timesOn(
      scale,
      array.variable,
      instantsOf(array.variable, scale).map((instant) => scale.value(instant)),
    ),
  );
}

/** A missing value compares false, except with `ne`. */
export function compare(kind: Comparison, left: Labelled, right: unknown): Labelled {
  const { arrays, variables, label } = operands(atRoundedTimes(left, right), right);
  const [a, b] = [variables[0], inUnitsOf(variables[0], variables[1])];
  checkNoYears(arrays[0].variable, arrays[1].variable);
  checkNoYears(arrays[1].variable, arrays[0].variable);
  if ((a.dtype === "string") !== (b.dtype === "string")) {
    throw new XhistError("MISMATCH", `cannot compare ${a.dtype} with ${b.dtype}; convert one with astype`);
  }
  const test = (): Variable => {
    if (kind !== "eq" && kind !== "ne") return compute(ORDERINGS[kind], "bool", a, b);
    if (isBigInt(a.dtype) === isBigInt(b.dtype)) return compute(ops.eq, "bool", a, b);
    // A BigInt is never strictly equal to a number, but the two are ordered exactly.
    return compute(ops.and, "bool", compute(ops.geq, "bool", a, b), compute(ops.leq, "bool", a, b));
  };
  const present = (): Variable => invert(compute(ops.or, "bool", isnull(a), isnull(b)));
  const result = a.dtype === "string" ? compute(ops.and, "bool", test(), present()) : test();
  return label(kind === "ne" ? invert(result) : result);
}

/** Booleans as they are; of numbers, those that are neither 0 nor NaN are true. */
export function truth(array: Labelled, role: string): Variable {
  const variable = array.checkNumeric(role);
  return variable.dtype === "bool" ? variable : invert(invert(asNumbers(variable)));
}

export function logical(kind: "and" | "or", left: Labelled, right: unknown): Labelled {
  const { arrays, variables, label } = operands(left, right);
  const [{ dims, shape }] = variables;
  return label(compute(ops[kind], "bool", ...arrays.map((array) => truth(array, kind).broadcast(dims, shape))));
}

/** Whether two arrays have the same dims, values and coordinates. Missing values are equal; names and attrs do not count. */
export function equals(a: Labelled, b: Labelled): boolean {
  const sameOrder = a.variable.dims.every((dim, d) => dim === b.variable.dims[d]);
  if (!sameOrder || a.coords.size !== b.coords.size || !sameValues(a.variable, b.variable, false)) return false;
  return [...a.coords].every(([name, coordinate]) => {
    const other = b.coords.get(name);
    return other !== undefined && sameValues(coordinate, other);
  });
}
