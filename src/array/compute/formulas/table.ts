// The functions of elements, with NumPy's meanings, for the methods of arrays and for expressions alike.

/** The work of an operation on one element of each operand. Booleans are 0 and 1. */
export type Formula<T = number> = (...operands: T[]) => number;

/** The remainder has the sign of the divisor, so that `lon % 360` is never negative. */
function mod(a: number, b: number): number {
  const rest = a % b;
  return rest !== 0 && rest < 0 !== b < 0 ? rest + b : rest;
}

/** A half goes to the even neighbour. */
function round(a: number): number {
  const nearest = Math.round(a);
  return nearest - a === 0.5 && nearest % 2 !== 0 ? nearest - 1 : nearest;
}

export const OF_ONE = {
  floor: Math.floor,
  ceil: Math.ceil,
  round,
  sign: Math.sign,
  tan: Math.tan,
  asin: Math.asin,
  acos: Math.acos,
  atan: Math.atan,
  log10: Math.log10,
  log2: Math.log2,
} as const;

export const OF_TWO = { mod, atan2: Math.atan2, hypot: Math.hypot, minimum: Math.min, maximum: Math.max } as const;

/** The same for 64-bit integers that a float64 would round. */
export const OF_TWO_EXACTLY: Partial<Record<keyof typeof OF_TWO, (a: bigint, b: bigint) => bigint>> = {
  mod: (a, b) => ((a % b) + b) % b,
  minimum: (a, b) => (a - b < 0n ? a : b),
  maximum: (a, b) => (a - b > 0n ? a : b),
};
