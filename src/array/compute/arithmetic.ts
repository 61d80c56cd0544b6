import ops from "ndarray-ops";
import { XhistError } from "../../base/index.js";
import { allocate, type DType, fitsFloat32, isBigInt, isInteger } from "../../buffer/index.js";
import { scaleOf } from "../../time/index.js";
import { cast } from "../convert/cast.js";
import type { Labelled } from "../labelled.js";
import { selectAlong } from "../select/isel.js";
import { NO_ATTRS, Variable } from "../variable.js";
import { compute, constant, type Operation, operands } from "./elementwise.js";
import { asDifference, durationAttrs, durationOn, inUnitsOf } from "./time-arithmetic.js";

export type Arithmetic = "add" | "sub" | "mul" | "div" | "pow";
export type MathFunction = "neg" | "abs" | "sqrt" | "exp" | "log" | "sin" | "cos";

const EXACT: Partial<Record<Arithmetic, (a: bigint, b: bigint) => bigint>> = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
};

/** `ndarray-ops` cannot mix BigInts with numbers. */
export function asNumbers(variable: Variable): Variable {
  return isBigInt(variable.dtype) ? cast(variable, "float64") : variable;
}

function resultType(kind: Arithmetic, a: DType, b: DType): DType {
  if (a !== "datetime" && b !== "datetime") {
    return (a === "float32" || b === "float32") && fitsFloat32(a) && fitsFloat32(b) ? "float32" : "float64";
  }
  if (kind === "sub" && a === b) return "float64";
  if (a !== b && (kind === "add" || (kind === "sub" && a === "datetime"))) return "datetime";
  throw new XhistError(
    "INVALID_ARGUMENT",
    `cannot ${kind} ${a} and ${b}: dates can be subtracted, or moved by milliseconds`,
  );
}

/** Float64 would round 64-bit integers. The result is int64 where all of it fits, and otherwise the nearest that does. */
export function exactly(operation: (a: bigint, b: bigint) => bigint, a: Variable, b: Variable): Variable {
  const [left, right] = [a.values, b.values];
  const resultAt = (i: number): bigint => operation(BigInt(left[i] ?? 0), BigInt(right[i] ?? 0));
  const wrapped = allocate("int64", left.length) as BigInt64Array;
  let [least, most] = [0n, 0n];
  for (let i = 0; i < wrapped.length; i++) {
    const result = resultAt(i);
    wrapped[i] = result;
    if (result < least) least = result;
    else if (result > most) most = result;
  }
  const { dims, shape } = a;
  if (least >= -(2n ** 63n) && most < 2n ** 63n) return Variable.packed(dims, shape, wrapped, "int64");
  if (least >= 0n && most < 2n ** 64n)
    return Variable.packed(dims, shape, new BigUint64Array(wrapped.buffer), "uint64");
  return Variable.packed(
    dims,
    shape,
    new Float64Array(wrapped.buffer).map((_, i) => Number(resultAt(i))),
  );
}

function floats(operation: Operation, ...variables: Variable[]): Variable {
  return compute(operation, "float64", ...variables);
}

/** First-order propagation for independent operands; one without variances is exact. */
function propagate(kind: Arithmetic, a: Variable, b: Variable): Variable | undefined {
  if (kind === "pow" || (a.varianceView === undefined && b.varianceView === undefined)) return undefined;
  const [x, y] = [asNumbers(a), asNumbers(b)];
  const slopes: Record<typeof kind, (() => Variable)[]> = {
    add: [],
    sub: [],
    mul: [() => y, () => x],
    div: [() => floats(ops.recip, y), () => floats(ops.div, floats(ops.div, x, y), y)],
  };
  const terms = [a.variances, b.variances].flatMap((variances, k) => {
    const slope = variances && slopes[kind][k]?.();
    return variances && slope ? floats(ops.mul, floats(ops.mul, slope, slope), variances) : (variances ?? []);
  });
  return terms.length === 1 ? terms[0] : floats(ops.add, ...terms);
}

function combined(kind: Arithmetic, a: Variable, b: Variable): Variable {
  const exact = isInteger(a.dtype) && isInteger(b.dtype) && (isBigInt(a.dtype) || isBigInt(b.dtype)) && EXACT[kind];
  const result = exact
    ? exactly(exact, a, b)
    : compute(ops[kind], resultType(kind, a.dtype, b.dtype), asNumbers(a), asNumbers(b));
  return result.withVariances(propagate(kind, a, b));
}

export function arithmetic(kind: Arithmetic, left: Labelled, right: unknown): Labelled {
  const { arrays, variables, label } = operands(left, right);
  for (const array of arrays) array.checkNumeric(kind, true);
  const [a, b] = variables;
  const [first, second] = variables.map(scaleOf);
  // A float32 of days has no room for the hours that are added to it.
  const wide = (own: Variable): Variable => (own.dtype === "float32" ? cast(own, "float64") : own);
  if (first && second && kind === "sub") return label(asDifference(first, combined(kind, wide(a), wide(b))));
  const moved =
    first && !second && (kind === "add" || kind === "sub") ? first : !first && kind === "add" ? second : undefined;
  if (moved === undefined)
    return label(
      combined(kind, a, kind === "add" || kind === "sub" ? inUnitsOf(a, b) : b).withAttrs(
        durationAttrs(kind, variables),
      ),
    );
  const { variable, title } = arrays[first ? 1 : 0];
  const duration = durationOn(moved, variable, title).broadcast(a.dims, a.shape);
  return label(combined(kind, wide(first ? a : b), duration).withAttrs(moved.attrs));
}

export function applyMath(kind: MathFunction, array: Labelled): Labelled {
  const variable = array.checkNumeric(kind);
  if (isBigInt(variable.dtype) && (kind === "neg" || kind === "abs")) {
    const sign = cast(constant(-1, variable), "int8");
    return array.with(
      exactly((value, minus) => (kind === "neg" || value < 0n ? minus * value : value), variable, sign),
    );
  }
  const result = compute(ops[kind], variable.dtype === "float32" ? "float32" : "float64", asNumbers(variable));
  if (kind !== "neg" && kind !== "abs") return array.with(result);
  return array.with(
    result.withAttrs(durationAttrs(kind, [variable])).withVariances(kind === "neg" ? variable.variances : undefined),
  );
}

/** Each value minus the one before it along `dim`, under the later one's label. */
export function diff(array: Labelled, dim: string): Labelled {
  const count = Math.max(0, array.variable.sizeAlong(array.checkDim(dim)) - 1);
  const later = selectAlong(array, dim, { start: 1, count, step: 1 });
  const { variable } = arithmetic("sub", later, later.with(array.variable.range(dim, 0, count)));
  if (scaleOf(array.variable)) return later.with(variable);
  return later.with(variable.withAttrs(variable.dtype === array.variable.dtype ? array.variable.attrs : NO_ATTRS));
}
