import { BINS, VALUES } from "../layout";
import { clamp32, clamp64, gather32, lowHalves, ROUND_32, ROUND_64 } from "./lanes";

/** The address of each value's entry in a guide: slot `round((x - origin) * scale)` within 0 to `top`; `top + 2` for NaN. */
export function linearSlots(count: usize, wide: bool, origin: f64, scale: f64, top: u32, guide: u32): void {
  const entries = i32x4.splat(guide - (wide ? 0 : reinterpret<u32>(ROUND_32) << 2));
  let i: usize = 0;
  if (wide) {
    const origins = f64x2.splat(origin);
    const scales = f64x2.splat(scale);
    const low = f64x2.splat(ROUND_64);
    const high = f64x2.splat(ROUND_64 + <f64>top);
    const nan = f64x2.splat(ROUND_64 + <f64>(top + 2));
    do {
      const a = f64x2.add(f64x2.mul(f64x2.sub(v128.load(i << 1, VALUES), origins), scales), low);
      const b = f64x2.add(f64x2.mul(f64x2.sub(v128.load(i << 1, VALUES + 16), origins), scales), low);
      v128.store(
        i,
        i32x4.add(i32x4.shl(lowHalves(clamp64(a, low, high, nan), clamp64(b, low, high, nan)), 2), entries),
        BINS,
      );
      i += 16;
    } while (i < count << 2);
    return;
  }
  const origins = f32x4.splat(<f32>origin);
  const scales = f32x4.splat(<f32>scale);
  const low = f32x4.splat(ROUND_32);
  const high = f32x4.splat(ROUND_32 + <f32>top);
  const nan = f32x4.splat(ROUND_32 + <f32>(top + 2));
  do {
    const slots = clamp32(f32x4.add(f32x4.mul(f32x4.sub(v128.load(i, VALUES), origins), scales), low), low, high, nan);
    v128.store(i, i32x4.add(i32x4.shl(slots, 2), entries), BINS);
    i += 16;
  } while (i < count << 2);
}

/** The same with slots cut from the leading bits of positive floats, which are even in the logarithm. */
export function logSlots(count: usize, wide: bool, shift: u32, least: i32, top: u32, guide: u32): void {
  const low = i32x4.splat(least);
  const high = i32x4.splat(least + top);
  const nan = i32x4.splat(least + top + 2);
  const entries = i32x4.splat(guide - (least << 2));
  let i: usize = 0;
  do {
    let bits: v128;
    let missing: v128;
    if (wide) {
      const a = v128.load(i << 1, VALUES);
      const b = v128.load(i << 1, VALUES + 16);
      bits = v128.shuffle<i32>(a, b, 1, 3, 5, 7);
      missing = lowHalves(f64x2.ne(a, a), f64x2.ne(b, b));
    } else {
      bits = v128.load(i, VALUES);
      missing = f32x4.ne(bits, bits);
    }
    const slots = i32x4.min_u(v128.or(i32x4.min_s(i32x4.max_s(i32x4.shr_s(bits, shift), low), high), missing), nan);
    v128.store(i, i32x4.add(i32x4.shl(slots, 2), entries), BINS);
    i += 16;
  } while (i < count << 2);
}

/** Searches a slot that holds several edges. Its guide entry is odd, and the next entry tells where it ends. */
function crowded<T>(x: T, entry: usize): u32 {
  let low = load<u32>(entry) & ~1;
  let high = (load<u32>(entry, 4) & ~1) - <u32>sizeof<T>();
  while (low < high) {
    const middle = ((low + high) >> 1) & ~(<u32>sizeof<T>() - 1);
    if (x >= load<T>(middle)) low = middle + <u32>sizeof<T>();
    else high = middle;
  }
  return low;
}

function followOne<T>(i: usize, edge: u32, edges: u32): void {
  store<i32>(
    i << 2,
    ((edge - edges) >> <u32>alignof<T>()) - <u32>!(load<T>(i << alignof<T>(), VALUES) >= load<T>(edge)),
    BINS,
  );
}

function follow<T>(count: usize, edges: u32): void {
  let i: usize = 0;
  do {
    const a = load<u32>(load<u32>(i << 2, BINS));
    const b = load<u32>(load<u32>(i << 2, BINS + 4));
    const c = load<u32>(load<u32>(i << 2, BINS + 8));
    const d = load<u32>(load<u32>(i << 2, BINS + 12));
    if ((a | b | c | d) & 1) {
      for (let k = i; k < i + 4; k++) {
        const entry = load<u32>(k << 2, BINS);
        const edge = load<u32>(entry);
        followOne<T>(k, edge & 1 ? crowded<T>(load<T>(k << alignof<T>(), VALUES), entry) : edge, edges);
      }
    } else if (sizeof<T>() === 4) {
      const lower = v128.load_lane<u32>(b, v128.load_zero<u32>(a), 1);
      const passed = f32x4.ge(v128.load(i << 2, VALUES), v128.load_lane<u32>(d, v128.load_lane<u32>(c, lower, 2), 3));
      v128.store(
        i << 2,
        i32x4.sub(i32x4.shr_s(i32x4(a - edges - 4, b - edges - 4, c - edges - 4, d - edges - 4), 2), passed),
        BINS,
      );
    } else {
      followOne<T>(i, a, edges);
      followOne<T>(i + 1, b, edges);
      followOne<T>(i + 2, c, edges);
      followOne<T>(i + 3, d, edges);
    }
    i += 4;
  } while (i < count);
}

/** Turns guide entries into bins. An entry is the address of the one edge in doubt, which the value is compared with. */
export function followGuide(count: usize, wide: bool, edges: u32): void {
  if (wide) follow<f64>(count, edges);
  else follow<f32>(count, edges);
}

/** The bin of each 8- or 16-bit value, from a table with an entry for every bit pattern. */
export function lookUp(count: usize, wide: bool, table: u32): void {
  const start = i32x4.splat(table);
  let i: usize = 0;
  do {
    const patterns = wide ? v128.load_ext<u16>(i << 1, VALUES) : i32x4.extend_low_i16x8_u(v128.load_ext<u8>(i, VALUES));
    v128.store(i << 2, i32x4.add(i32x4.shl(patterns, 2), start), BINS);
    i += 4;
  } while (i < count);
  for (let at: usize = BINS, end = at + (count << 2); at < end; at += 16) v128.store(at, gather32(at));
}
