/** Adding these to a small float leaves the nearest integer in its low bits. */
export const ROUND_32: f32 = 8388608;
export const ROUND_64: f64 = 4503599627370496;

/** The low halves of four 64-bit lanes. */
export function lowHalves(a: v128, b: v128): v128 {
  return v128.shuffle<i32>(a, b, 0, 2, 4, 6);
}

/** Within [low, high], and `nan` for NaN, which must be at least `high`: pmin and pmax give their first operand then. */
export function clamp32(x: v128, low: v128, high: v128, nan: v128): v128 {
  return f32x4.pmin(nan, f32x4.pmin(f32x4.pmax(x, low), high));
}

export function clamp64(x: v128, low: v128, high: v128, nan: v128): v128 {
  return f64x2.pmin(nan, f64x2.pmin(f64x2.pmax(x, low), high));
}

/** Each lane has a cell of its own for dropped samples, so that a run of them does not wait on one counter. */
export function dropCells(drop: u32): v128 {
  return i32x4(drop, drop + 1, drop + 2, drop + 3);
}

/** The 32-bit words at the four addresses that are stored at `at`. */
export function gather32(at: usize): v128 {
  const two = v128.load_lane<u32>(load<u32>(at, 4), v128.load_zero<u32>(load<u32>(at)), 1);
  return v128.load_lane<u32>(load<u32>(at, 12), v128.load_lane<u32>(load<u32>(at, 8), two, 2), 3);
}

/** The 64-bit words at the two addresses that are stored at `at`. */
export function gather64(at: usize): v128 {
  return v128.load_lane<u64>(load<u32>(at, 4), v128.load_zero<u64>(load<u32>(at)), 1);
}
