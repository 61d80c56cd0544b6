// Loops over the first `count` elements of some rows.

const FRACTIONS = 64;
const LOWEST_POWER = -1022;
const STEPS_PER_UNIT = FRACTIONS / Math.LN2;
/** ln 2 in two parts, the first so short that its whole multiples are exact. */
const LN2_HEAD = Math.fround(Math.LN2);
const LN2_TAIL = Math.LN2 - LN2_HEAD + 2.3190468138462996e-17;
const FRACTIONAL_POWERS: Float64Array = new Float64Array(FRACTIONS).map((_, k) => 2 ** (k / FRACTIONS));
const WHOLE_POWERS: Float64Array = new Float64Array(2046).map((_, k) => 2 ** (k + LOWEST_POWER));

/** Replaces each element by its exponential. A table and a short series are several times faster than Math.exp. */
export function exponentiate(row: Float64Array, count: number): void {
  for (let i = 0; i < count; i++) {
    const x = row[i];
    if (!(Math.abs(x) < 700)) {
      row[i] = x < -750 ? 0 : Math.exp(x);
      continue;
    }
    const steps = ((x * STEPS_PER_UNIT + 65536.5) | 0) - 65536;
    const r = x - steps * (LN2_HEAD / FRACTIONS) - steps * (LN2_TAIL / FRACTIONS);
    const series = 1 + r + r * r * (1 / 2 + r * (1 / 6) + r * r * (1 / 24 + r * (1 / 120)));
    row[i] = series * FRACTIONAL_POWERS[steps & (FRACTIONS - 1)] * WHOLE_POWERS[(steps >> 6) - LOWEST_POWER];
  }
}

/** The sum of the logarithms of positive elements, taken a run of factors at a time. */
export function sumOfLogs(row: Float64Array, count: number): number {
  let sum = 0;
  let product = 1;
  for (let i = 0; i < count; i++) {
    const next = product * row[i];
    if (next > 1e-290 && next < 1e290) product = next;
    else {
      sum += Math.log(product) + Math.log(row[i]);
      product = 1;
    }
  }
  return sum + Math.log(product);
}

/** The sum of the products, from `fromA` and `fromB` on. */
export function dot(a: Float64Array, b: Float64Array, count: number, fromA: number = 0, fromB: number = 0): number {
  // Four sums, so that no addition waits for the one before it.
  let s0 = 0;
  let s1 = 0;
  let s2 = 0;
  let s3 = 0;
  let i = 0;
  for (; i + 3 < count; i += 4) {
    s0 += a[fromA + i] * b[fromB + i];
    s1 += a[fromA + i + 1] * b[fromB + i + 1];
    s2 += a[fromA + i + 2] * b[fromB + i + 2];
    s3 += a[fromA + i + 3] * b[fromB + i + 3];
  }
  for (; i < count; i++) s0 += a[fromA + i] * b[fromB + i];
  return s0 + s1 + (s2 + s3);
}

/** Writes the products. */
export function multiply(target: Float64Array, a: Float64Array, b: Float64Array, count: number): Float64Array {
  for (let i = 0; i < count; i++) target[i] = a[i] * b[i];
  return target;
}

/** Adds `factor` times the products. */
export function addProduct(
  target: Float64Array,
  factor: number,
  a: Float64Array,
  b: Float64Array,
  count: number,
): void {
  if (factor !== 0) for (let i = 0; i < count; i++) target[i] += factor * a[i] * b[i];
}
