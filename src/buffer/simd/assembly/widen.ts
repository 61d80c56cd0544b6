/** Turns the float32 values in the second half of `count` places for float64 into those. No write overtakes a read. */
export function widen(to: usize, count: usize): void {
  let at = to + (count << 2);
  const end = to + (count << 3);
  for (; at + 16 <= end; at += 16, to += 32) {
    const low = f64x2.promote_low_f32x4(v128.load_zero<u64>(at));
    const high = f64x2.promote_low_f32x4(v128.load_zero<u64>(at, 8));
    v128.store(to, low);
    v128.store(to, high, 16);
  }
  for (; at < end; at += 4, to += 8) store<f64>(to, load<f32>(at));
}
