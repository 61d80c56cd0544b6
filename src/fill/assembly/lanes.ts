import { VALUES } from "../addresses";

// Kernels are written once for `T`, f32 or f64. Four values are one vector of the first, and two of the second.

export function splat<T>(value: f64): v128 {
  return sizeof<T>() === 4 ? f32x4.splat(<f32>value) : f64x2.splat(value);
}

/** Adding this to a small float leaves the nearest integer in its low bits. */
export function rounder<T>(): f64 {
  return sizeof<T>() === 4 ? 8388608 : 4503599627370496;
}

/** The low 32 bits of {@link rounder}. */
export function rounderBits<T>(): u32 {
  return sizeof<T>() === 4 ? 0x4b000000 : 0;
}

/** The first vector of the four values whose 32-bit results lie `i` bytes into their buffer. */
export function firstValues<T>(i: usize): v128 {
  return v128.load(sizeof<T>() === 4 ? i : i << 1, VALUES);
}

/** The second vector of those, which only f64 has. */
export function secondValues<T>(i: usize): v128 {
  return sizeof<T>() === 4 ? i32x4.splat(0) : v128.load(i << 1, VALUES + 16);
}

/** The low 32 bits of each of four results. */
export function lowWords<T>(first: v128, second: v128): v128 {
  return sizeof<T>() === 4 ? first : v128.shuffle<i32>(first, second, 0, 2, 4, 6);
}

/** Within [low, high], and `nan` for NaN, which must be at least `high`: pmin and pmax give their first operand then. */
export function clamp<T>(x: v128, low: v128, high: v128, nan: v128): v128 {
  return v128.pmin<T>(nan, v128.pmin<T>(v128.pmax<T>(x, low), high));
}

/** Each lane has a cell of its own for dropped samples, so that a run of them does not wait on one counter. */
export function dropCells(drop: u32): v128 {
  return i32x4(drop, drop + 1, drop + 2, drop + 3);
}

/** The 64 bits at each of two addresses. */
export function loadPair(first: usize, second: usize): v128 {
  return v128.load_lane<u64>(second, v128.load_zero<u64>(first), 1);
}
