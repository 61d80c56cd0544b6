// AssemblyScript: packed 32-bit integers, from address 0 on, as floats. The loops run a little past `count`.

export function unpackFloat32(count: usize, to: usize, fill: f32, scale: f32, offset: f32): void {
  let at: usize = 0;
  do {
    const values = f32x4.convert_i32x4_s(v128.load(4 * at));
    const unpacked = f32x4.add(f32x4.mul(values, f32x4.splat(scale)), f32x4.splat(offset));
    v128.store(to + 4 * at, v128.bitselect(f32x4.splat(f32.NaN), unpacked, f32x4.eq(values, f32x4.splat(fill))));
    at += 4;
  } while (at < count);
}

export function unpackFloat64(count: usize, to: usize, fill: f64, scale: f64, offset: f64): void {
  let at: usize = 0;
  do {
    const values = f64x2.convert_low_i32x4_s(v128.load64_zero(4 * at));
    const unpacked = f64x2.add(f64x2.mul(values, f64x2.splat(scale)), f64x2.splat(offset));
    v128.store(to + 8 * at, v128.bitselect(f64x2.splat(f64.NaN), unpacked, f64x2.eq(values, f64x2.splat(fill))));
    at += 2;
  } while (at < count);
}

/** Whether any integer of `width` bytes, 2 or 4, in the first `length` bytes or a little past them, has this value. */
export function mayHold(length: usize, width: i32, value: i32): bool {
  let found = i32x4.splat(0);
  if (width === 2)
    for (let at: usize = 0; at < length; at += 16)
      found = v128.or(found, i16x8.eq(v128.load(at), i16x8.splat(i16(value))));
  else
    for (let at: usize = 0; at < length; at += 16) found = v128.or(found, i32x4.eq(v128.load(at), i32x4.splat(value)));
  return v128.any_true(found);
}
