/** The work of an operation on one element of each operand. Booleans are 0 and 1. */
export type Formula<T = number> = (...operands: T[]) => number;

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
  "%": (a, b) => ((a % b) + b) % b,
};

/** The remainder has the sign of the divisor, so that `lon % 360` is never negative. */
function modulo(a: number, b: number): number {
  const rest = a % b;
  return rest !== 0 && rest < 0 !== b < 0 ? rest + b : rest;
}

function roundToEven(a: number): number {
  const nearest = Math.round(a);
  return nearest - a === 0.5 && nearest % 2 !== 0 ? nearest - 1 : nearest;
}

const { abs, sqrt, cbrt, exp, expm1, log, log2, log10, log1p, floor, ceil, trunc, sign } = Math;
const { sin, cos, tan, asin, acos, atan, sinh, cosh, tanh, asinh, acosh, atanh, atan2, hypot, min, max, pow } = Math;

/** All that an expression can do. */
export const OPERATIONS: ReadonlyMap<string, Operation> = new Map([
  ...table("arithmetic", 1, {
    ...{ abs, sqrt, cbrt, exp, expm1, log, log2, log10, log1p, floor, ceil, trunc, sign, round: roundToEven },
    ...{ sin, cos, tan, asin, acos, atan, sinh, cosh, tanh, asinh, acosh, atanh },
    ...{ arcsin: asin, arccos: acos, arctan: atan, arcsinh: asinh, arccosh: acosh, arctanh: atanh },
    square: (a) => a * a,
    radians: (a) => a * (Math.PI / 180),
    degrees: (a) => a * (180 / Math.PI),
    "unary -": (a) => -a,
    "unary +": (a) => a,
  }),
  ...table("arithmetic", 2, {
    ...{ atan2, arctan2: atan2, hypot, min, max, minimum: min, maximum: max, pow, "**": pow, "%": modulo },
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
