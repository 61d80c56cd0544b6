import { FRACTION_BITS, LANES } from "../addresses";
import { clamp, firstValues, loadPair, lowWords, rounder, rounderBits, secondValues, splat } from "./lanes";
import { countBehind, counters, countingStart, endCounting, from, storeCells, stride, to } from "./target";

function fixedPoint<T>(i: usize, scales: v128, offsets: v128, low: v128, high: v128, nan: v128): v128 {
  return lowWords<T>(
    clamp<T>(v128.add<T>(v128.mul<T>(firstValues<T>(i), scales), offsets), low, high, nan),
    clamp<T>(v128.add<T>(v128.mul<T>(secondValues<T>(i), scales), offsets), low, high, nan),
  );
}

/** -1 for each of four values that is below the lower threshold of its place. Their addresses are stored at `at`. */
function below<T>(i: usize, at: usize): v128 {
  if (sizeof<T>() === 8) {
    const first = f64x2.lt(firstValues<T>(i), loadPair(load<u32>(at), load<u32>(at, 4)));
    return lowWords<T>(first, f64x2.lt(secondValues<T>(i), loadPair(load<u32>(at, 8), load<u32>(at, 12))));
  }
  const thresholds = v128.shuffle<i32>(
    loadPair(load<u32>(at), load<u32>(at, 4)),
    loadPair(load<u32>(at, 8), load<u32>(at, 12)),
    0,
    2,
    4,
    6,
  );
  return f32x4.lt(firstValues<T>(i), thresholds);
}

function even<T>(count: usize, scale: f64, offset: f64, clear: u32, top: u32, missing: u32, thresholds: u32): u32 {
  const half = rounder<T>() + <f64>(1 << (FRACTION_BITS - 1));
  const scales = splat<T>(scale);
  const offsets = splat<T>(offset);
  const low = splat<T>(half);
  const high = splat<T>(half + <f64>(top << FRACTION_BITS));
  const nan = splat<T>(half + <f64>(missing << FRACTION_BITS));
  const exponent = i32x4.splat(rounderBits<T>() >> FRACTION_BITS);
  const clears = i32x4.splat(clear);
  const strides = i32x4.splat(stride);
  const origins = from;
  const cells = to;
  const totals = counters;
  const start = countingStart(totals);
  let doubts: u32 = 0;
  let i: usize = 0;
  do {
    const fixedA = fixedPoint<T>(i, scales, offsets, low, high, nan);
    const fixedB = fixedPoint<T>(i + 16, scales, offsets, low, high, nan);
    let a = i32x4.sub(i32x4.shr_u(fixedA, FRACTION_BITS), exponent);
    let b = i32x4.sub(i32x4.shr_u(fixedB, FRACTION_BITS), exponent);
    if (!i32x4.all_true(i32x4.min_u(v128.and(fixedA, clears), v128.and(fixedB, clears)))) {
      const table = i32x4.splat(thresholds - <u32>sizeof<T>());
      v128.store(LANES, i32x4.add(i32x4.shl(a, <i32>alignof<T>()), table));
      v128.store(LANES, i32x4.add(i32x4.shl(b, <i32>alignof<T>()), table), 16);
      a = i32x4.add(a, below<T>(i, LANES));
      b = i32x4.add(b, below<T>(i + 16, LANES + 16));
      doubts++;
    }
    storeCells(cells, origins, i, a, strides);
    storeCells(cells, origins, i + 16, b, strides);
    if (i >= start) {
      countBehind(totals, cells + i);
      countBehind(totals, cells + i + 16);
    }
    i += 32;
  } while (i < count << 2);
  endCounting(i, start);
  return doubts;
}

/**
 * Places values on evenly spaced edges, by the map of ../even-map.ts. `top` is the place of the overflow. Returns for how
 * many groups of eight the thresholds had to decide; with `clear` 0, they do for all.
 */
export function placeEven(
  count: usize,
  wide: bool,
  scale: f64,
  offset: f64,
  clear: u32,
  top: u32,
  missing: u32,
  thresholds: u32,
): u32 {
  return wide
    ? even<f64>(count, scale, offset, clear, top, missing, thresholds)
    : even<f32>(count, scale, offset, clear, top, missing, thresholds);
}
