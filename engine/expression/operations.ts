import { type Formula, OF_ONE, OF_TWO, OF_TWO_EXACTLY } from "../../src/array/compute/index.js";

/** An operator or a function. */
export interface Operation {
  /** This settles the dtype of its result, and the operands that it takes. */
  readonly kind: "arithmetic" | "comparison" | "logic" | "test" | "choice";
  readonly arity: 1 | 2 | 3;
  readonly formula: Formula;
  /** The same for 64-bit integers that a float64 would round. */
  readonly exact?: (a: bigint, b: bigint) => bigint | boolean;
}

function table(
  kind: Operation["kind"],
  arity: Operation["arity"],
  formulas: Record<string, Formula>,
): [string, Operation][] {
  return Object.entries(formulas).map(([name, formula]) => [name, { kind, arity, formula, exact: EXACT[name] }]);
}

const EXACT: Readonly<Record<string, Operation["exact"]>> = {
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "%": OF_TWO_EXACTLY.mod,
  mod: OF_TWO_EXACTLY.mod,
};

const { abs, sqrt, cbrt, exp, expm1, log, log1p, trunc, sin, cos, sinh, cosh, tanh, asinh, acosh, atanh, pow } = Math;
const [{ asin, acos, atan }, { atan2, minimum, maximum, mod }] = [OF_ONE, OF_TWO];

/** All that an expression can do. */
export const OPERATIONS: ReadonlyMap<string, Operation> = new Map([
  ...table("arithmetic", 1, {
    ...OF_ONE,
    ...{ abs, sqrt, cbrt, exp, expm1, log, log1p, trunc, sin, cos, sinh, cosh, tanh, asinh, acosh, atanh },
    ...{ arcsin: asin, arccos: acos, arctan: atan, arcsinh: asinh, arccosh: acosh, arctanh: atanh },
    square: (a) => a * a,
    radians: (a) => a * (Math.PI / 180),
    degrees: (a) => a * (180 / Math.PI),
    "unary -": (a) => -a,
    "unary +": (a) => a,
  }),
  ...table("arithmetic", 2, {
    ...OF_TWO,
    ...{ arctan2: atan2, min: minimum, max: maximum, pow, "**": pow, "%": mod },
    "+": (a, b) => a + b,
    "-": (a, b) => a - b,
    "*": (a, b) => a * b,
    "/": (a, b) => a / b,
  }),
  ...table("arithmetic", 3, { clip: (a, low, high) => Math.min(Math.max(a, low), high) }),
  ...table("comparison", 2, {
    "==": (a, b) => +(a === b),
    "!=": (a, b) => +(a !== b),
    "<": (a, b) => +(a < b),
    "<=": (a, b) => +(a <= b),
    ">": (a, b) => +(a > b),
    ">=": (a, b) => +(a >= b),
  }),
  ...table("logic", 1, { "!": (a) => a ^ 1 }),
  ...table("logic", 2, { "&": (a, b) => a & b, "|": (a, b) => a | b }),
  ...table("test", 1, {
    isnan: (a) => +Number.isNaN(a),
    isnull: (a) => +Number.isNaN(a),
    isfinite: (a) => +Number.isFinite(a),
    isinf: (a) => +(Math.abs(a) === Infinity),
  }),
  ...table("choice", 3, { where: (condition, a, b) => (condition ? a : b) }),
]);

/** Numbers that are neither 0 nor NaN are true. */
export const TRUTH: Operation = { kind: "test", arity: 1, formula: (a) => +(Math.abs(a) > 0) };

/** The sign of the difference of two texts, or NaN if one is missing: texts are compared by comparing that with 0. */
export const textOrder: Formula<string | null> = (a, b) =>
  a === null || b === null ? Number.NaN : a === b ? 0 : a < b ? -1 : 1;
