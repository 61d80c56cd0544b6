import { BINS, VALUES } from "../addresses";
import { clamp, firstValues, lowWords, rounder, rounderBits, secondValues, splat } from "./lanes";
import { countBehind, counters, countingStart, endCounting, from, storeCells, stride, to } from "./target";

/** Places int32 values on bins one wide. `below` is the largest value in the underflow, and `top` the overflow's place. */
export function placeIntegers(count: usize, below: i32, top: i32): void {
  const low = i32x4.splat(below);
  const high = i32x4.splat(below + top);
  const strides = i32x4.splat(stride);
  const origins = from;
  const cells = to;
  const totals = counters;
  const start = countingStart(totals);
  let i: usize = 0;
  do {
    const places = i32x4.sub(i32x4.min_s(i32x4.max_s(v128.load(i, VALUES), low), high), low);
    storeCells(cells, origins, i, places, strides);
    if (i >= start) countBehind(totals, cells + i);
    i += 16;
  } while (i < count << 2);
  endCounting(i, start);
}

function floors<T>(count: usize, below: i32, top: u32, missing: u32): void {
  const offsets = splat<T>(rounder<T>() - <f64>below);
  const low = splat<T>(rounder<T>());
  const high = splat<T>(rounder<T>() + <f64>top);
  const nan = splat<T>(rounder<T>() + <f64>missing);
  const exponent = i32x4.splat(rounderBits<T>());
  const strides = i32x4.splat(stride);
  const origins = from;
  const cells = to;
  const totals = counters;
  const start = countingStart(totals);
  let i: usize = 0;
  do {
    const first = clamp<T>(v128.add<T>(v128.floor<T>(firstValues<T>(i)), offsets), low, high, nan);
    const second = clamp<T>(v128.add<T>(v128.floor<T>(secondValues<T>(i)), offsets), low, high, nan);
    storeCells(cells, origins, i, i32x4.sub(lowWords<T>(first, second), exponent), strides);
    if (i >= start) countBehind(totals, cells + i);
    i += 16;
  } while (i < count << 2);
  endCounting(i, start);
}

/** The same for floats. All the sums are exact while the bins lie within 2^22 of zero. */
export function placeFloors(count: usize, wide: bool, below: i32, top: u32, missing: u32): void {
  if (wide) floors<f64>(count, below, top, missing);
  else floors<f32>(count, below, top, missing);
}

function entry<T>(table: usize, at: usize): usize {
  return table + ((<usize>load<T>(at, VALUES)) << 1);
}

function packed<T>(count: usize, table: usize): void {
  const strides = i32x4.splat(stride);
  const origins = from;
  const cells = to;
  let i: usize = 0;
  let at: usize = 0;
  const totals = counters;
  // Counting as it goes would make the 16-bit kernel wait for each miss in its larger table.
  const start = countingStart(sizeof<T>() === 1 ? totals : 0);
  do {
    // Two places to a register make for the fewest moves into the vector.
    const first = <u64>load<u16>(entry<T>(table, at)) | ((<u64>load<u16>(entry<T>(table, at + sizeof<T>()))) << 32);
    const second =
      <u64>load<u16>(entry<T>(table, at + 2 * sizeof<T>())) |
      ((<u64>load<u16>(entry<T>(table, at + 3 * sizeof<T>()))) << 32);
    storeCells(cells, origins, i, i64x2(first, second), strides);
    if (i >= start) countBehind(totals, cells + i);
    at += 4 * sizeof<T>();
    i += 16;
  } while (i < count << 2);
  endCounting(i, start);
}

/** Places 8- or 16-bit values by a table with a 16-bit place for every bit pattern. */
export function placePacked(count: usize, wide: bool, table: usize): void {
  if (wide) packed<u16>(count, table);
  else packed<u8>(count, table);
}

/** Turns the 16-bit integers in the bins buffer into float32 values. */
export function widenShorts(count: usize, signed: bool): void {
  // Flipping the sign bit makes signed values unsigned, 2^15 too large.
  const flip = i16x8.splat(signed ? i16.MIN_VALUE : 0);
  const excess = f32x4.splat(8388608 + <f32>(signed ? 32768 : 0));
  const exponent = i16x8.splat(0x4b00);
  let i: usize = 0;
  do {
    const shorts = v128.xor(v128.load(i, BINS), flip);
    v128.store(i << 1, f32x4.sub(v128.shuffle<u16>(shorts, exponent, 0, 8, 1, 9, 2, 10, 3, 11), excess), VALUES);
    v128.store(i << 1, f32x4.sub(v128.shuffle<u16>(shorts, exponent, 4, 12, 5, 13, 6, 14, 7, 15), excess), VALUES + 16);
    i += 16;
  } while (i < count << 1);
}
