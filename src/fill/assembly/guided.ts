// A guide has an entry for each slot: the first threshold that is not in an earlier slot, then as a 32-bit integer the
// number of those that are, with the sign bit set if the slot has several. See ../guide.ts.
import { BINS, LANES, VALUES } from "../addresses";
import { clamp, firstValues, loadPair, lowWords, rounder, rounderBits, secondValues, splat } from "./lanes";
import { countBehind, counters, countingStart, endCounting, from, storeCells, stride, to } from "./target";

/** An entry is 2 to the power of this many bytes. */
function entryBits<T>(): i32 {
  return <i32>alignof<T>() + 1;
}

function linear<T>(count: usize, origin: f64, scale: f64, top: u32, guide: u32): void {
  const origins = splat<T>(origin);
  const scales = splat<T>(scale);
  const low = splat<T>(rounder<T>());
  const high = splat<T>(rounder<T>() + <f64>top);
  const nan = splat<T>(rounder<T>() + <f64>(top + 2));
  const entries = i32x4.splat(guide - (rounderBits<T>() << entryBits<T>()));
  let i: usize = 0;
  do {
    const first = clamp<T>(
      v128.add<T>(v128.mul<T>(v128.sub<T>(firstValues<T>(i), origins), scales), low),
      low,
      high,
      nan,
    );
    const second = clamp<T>(
      v128.add<T>(v128.mul<T>(v128.sub<T>(secondValues<T>(i), origins), scales), low),
      low,
      high,
      nan,
    );
    v128.store(i, i32x4.add(i32x4.shl(lowWords<T>(first, second), entryBits<T>()), entries), BINS);
    i += 16;
  } while (i < count << 2);
}

/** The address of each value's entry: slot `round((x - origin) * scale)` within 0 to `top`, and `top + 2` for NaN. */
export function linearSlots(count: usize, wide: bool, origin: f64, scale: f64, top: u32, guide: u32): void {
  if (wide) linear<f64>(count, origin, scale, top, guide);
  else linear<f32>(count, origin, scale, top, guide);
}

function logarithmic<T>(count: usize, shift: u32, least: i32, top: u32, guide: u32): void {
  const low = i32x4.splat(least);
  const high = i32x4.splat(least + top);
  const nan = i32x4.splat(least + top + 2);
  const entries = i32x4.splat(guide - (least << entryBits<T>()));
  let i: usize = 0;
  do {
    const first = firstValues<T>(i);
    const second = secondValues<T>(i);
    const bits = sizeof<T>() === 4 ? first : v128.shuffle<i32>(first, second, 1, 3, 5, 7);
    const missing = lowWords<T>(v128.ne<T>(first, first), v128.ne<T>(second, second));
    const slots = i32x4.min_u(v128.or(i32x4.min_s(i32x4.max_s(i32x4.shr_s(bits, shift), low), high), missing), nan);
    v128.store(i, i32x4.add(i32x4.shl(slots, entryBits<T>()), entries), BINS);
    i += 16;
  } while (i < count << 2);
}

/** The same with slots cut from the leading bits of positive floats, which are even in the logarithm. */
export function logSlots(count: usize, wide: bool, shift: u32, least: i32, top: u32, guide: u32): void {
  if (wide) logarithmic<f64>(count, shift, least, top, guide);
  else logarithmic<f32>(count, shift, least, top, guide);
}

function before<T>(entry: usize): i32 {
  return load<i32>(entry + sizeof<T>());
}

/** The number of thresholds that `x` passes, by a search of those in its slot. */
function search<T>(x: T, entry: usize, thresholds: usize): u32 {
  let low = before<T>(entry);
  if (low >= 0) return low + <i32>(x >= load<T>(entry));
  let high = before<T>(entry + 2 * sizeof<T>()) & i32.MAX_VALUE;
  for (low &= i32.MAX_VALUE; low < high; ) {
    const middle = (low + high) >> 1;
    if (x >= load<T>(thresholds + middle * sizeof<T>())) low = middle + 1;
    else high = middle;
  }
  return low;
}

function follow<T>(count: usize, thresholds: usize): void {
  const strides = i32x4.splat(stride);
  const origins = from;
  const cells = to;
  const totals = counters;
  const start = countingStart(totals);
  let i: usize = 0;
  do {
    const a = load<u32>(i, BINS);
    const b = load<u32>(i, BINS + 4);
    const c = load<u32>(i, BINS + 8);
    const d = load<u32>(i, BINS + 12);
    const first = loadPair(a, b);
    const second = loadPair(c, d);
    let counts: v128;
    let passed: v128;
    if (sizeof<T>() === 4) {
      counts = v128.shuffle<i32>(first, second, 1, 3, 5, 7);
      passed = f32x4.ge(firstValues<T>(i), v128.shuffle<i32>(first, second, 0, 2, 4, 6));
    } else {
      counts = lowWords<T>(loadPair(a + 8, b + 8), loadPair(c + 8, d + 8));
      passed = lowWords<T>(f64x2.ge(firstValues<T>(i), first), f64x2.ge(secondValues<T>(i), second));
    }
    let places = i32x4.sub(counts, passed);
    if (i32x4.bitmask(counts) !== 0) {
      for (let k: usize = 0; k < 16; k += 4) {
        store<u32>(
          k,
          search<T>(load<T>(((i + k) >> 2) * sizeof<T>(), VALUES), load<u32>(i + k, BINS), thresholds),
          LANES,
        );
      }
      places = v128.load(LANES);
    }
    storeCells(cells, origins, i, places, strides);
    if (i >= start) countBehind(totals, cells + i);
    i += 16;
  } while (i < count << 2);
  endCounting(i, start);
}

/** Places values by the guide entries that the bins buffer points to: each is compared with the threshold in doubt. */
export function followGuide(count: usize, wide: bool, thresholds: usize): void {
  if (wide) follow<f64>(count, thresholds);
  else follow<f32>(count, thresholds);
}
