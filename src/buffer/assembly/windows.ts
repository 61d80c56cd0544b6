import { PANEL, SECOND_PANEL } from "../addresses";

/** One value as itself and 1, or as two zeros if it is missing. */
function counted(at: usize): v128 {
  const value = v128.load_splat<f64>(at, PANEL);
  return v128.and(f64x2.replace_lane(value, 1, 1), f64x2.eq(value, value));
}

/**
 * Replaces the panel's float64 values by the sums, or the means, of the windows of `block` that start at them, as
 * group/windows.ts has them. It does whole blocks, and reads one more. A window needs `least` values.
 */
export function rollSums(count: usize, block: usize, least: f64, mean: bool): void {
  for (let start: usize = 0; start < count << 3; start += block << 3) {
    let sum = f64x2.splat(0);
    for (let i = block << 3; i > 0; i -= 8) {
      sum = f64x2.add(sum, counted(start + i - 8));
      v128.store((i - 8) << 1, sum, SECOND_PANEL);
    }
    sum = f64x2.splat(0);
    for (let i: usize = 0; i < block << 3; i += 8) {
      const window = f64x2.add(v128.load(i << 1, SECOND_PANEL), sum);
      const found = f64x2.extract_lane(window, 1);
      store<f64>(start + i, found < least ? f64.NaN : f64x2.extract_lane(window, 0) / (mean ? found : 1), PANEL);
      sum = f64x2.add(sum, counted(start + i + (block << 3)));
    }
  }
}
