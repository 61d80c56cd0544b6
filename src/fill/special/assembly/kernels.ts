// AssemblyScript: the kernels of circular axes, codes and profiles, on the buffers of ../../addresses.ts.

import { BINS, VALUES, WEIGHTS } from "../../addresses";

/**
 * Brings float64 values into [start, stop) by whole turns, rounding just as `EdgeAxis` does: `high` and `low` are the two
 * halves of the period's bits, whose products are exact. Values that it cannot vouch for stay outside, and it says so.
 */
export function wrapValues(count: usize, start: f64, stop: f64, high: f64, low: f64): bool {
  const starts = f64x2.splat(start);
  const stops = f64x2.splat(stop);
  const highs = f64x2.splat(high);
  const lows = f64x2.splat(low);
  const period = f64x2.splat(high + low);
  const inverse = f64x2.splat(1 / (high + low));
  const farthest = f64x2.splat((high + low) * 33554432);
  const zeros = f64x2.splat(0);
  let doubts = zeros;
  let i: usize = 0;
  do {
    const x = v128.load(i, VALUES);
    const size = f64x2.abs(x);
    const turns = f64x2.floor(f64x2.mul(size, inverse));
    const over = f64x2.sub(f64x2.sub(size, f64x2.mul(turns, highs)), f64x2.mul(turns, lows));
    const rest = v128.xor(over, v128.xor(size, x));
    const inside = f64x2.sub(rest, f64x2.mul(f64x2.floor(f64x2.mul(f64x2.sub(rest, starts), inverse)), period));
    const exact = v128.and(v128.and(f64x2.gt(over, zeros), f64x2.lt(over, period)), f64x2.lt(size, farthest));
    const sure = v128.and(
      v128.and(exact, f64x2.ne(x, stops)),
      v128.and(f64x2.gt(inside, starts), f64x2.lt(inside, stops)),
    );
    const outside = v128.or(f64x2.lt(x, starts), f64x2.ge(x, stops));
    doubts = v128.or(doubts, v128.andnot(outside, sure));
    v128.store(i, v128.bitselect(inside, x, v128.and(outside, sure)), VALUES);
    i += 16;
  } while (i < count << 3);
  return v128.any_true(doubts);
}

/** The same for a period of few bits, such as 360. Its multiples are exact, so one subtraction rounds as those two do. */
export function wrapByShortPeriod(count: usize, start: f64, stop: f64): bool {
  const starts = f64x2.splat(start);
  const stops = f64x2.splat(stop);
  const period = f64x2.splat(stop - start);
  const inverse = f64x2.splat(1 / (stop - start));
  const most = f64x2.splat(33554432);
  let doubts = f64x2.splat(0);
  let i: usize = 0;
  do {
    const x = v128.load(i, VALUES);
    const turns = f64x2.floor(f64x2.mul(f64x2.sub(x, starts), inverse));
    const inside = f64x2.sub(x, f64x2.mul(turns, period));
    const beyond = v128.or(
      v128.or(f64x2.le(inside, starts), f64x2.ge(inside, stops)),
      f64x2.gt(f64x2.abs(turns), most),
    );
    doubts = v128.or(doubts, v128.and(beyond, f64x2.ne(x, starts)));
    v128.store(i, v128.bitselect(x, inside, beyond), VALUES);
    i += 16;
  } while (i < count << 3);
  return v128.any_true(doubts);
}

/** Turns the int32 values in the bins buffer into 16-bit distances from `least`; `top` for all that are not below it. */
export function narrowIntegers(count: usize, least: i32, top: u32): void {
  const leasts = i32x4.splat(least);
  const tops = i32x4.splat(top);
  let i: usize = 0;
  do {
    const first = i32x4.min_u(i32x4.sub(v128.load(i << 1, BINS), leasts), tops);
    const second = i32x4.min_u(i32x4.sub(v128.load(i << 1, BINS + 16), leasts), tops);
    v128.store(i, i16x8.narrow_i32x4_u(first, second), VALUES);
    i += 16;
  } while (i < count << 1);
}

/** A record's first value is its centre, and always a new extreme, so both are seen to on the one rare branch. */
function widenRecord(at: usize, value: f64): void {
  if (!(load<f64>(at, 48) < Infinity)) store<f64>(at, abs(value) < Infinity ? value : 0, 48);
  v128.store(at, f64x2.pmin(v128.load(at, 32), f64x2(value, -value)), 32);
}

function moments<Weighted>(cells: usize, count: usize, records: usize, drop: u32): void {
  for (let i: usize = 0; i < count << 3; i += 8) {
    const cell = load<u32>(cells + (i >> 1));
    const value = load<f64>(i, VALUES);
    const weight = isFloat<Weighted>() ? load<f64>(i, WEIGHTS) : 1;
    if (cell >= drop || !(abs(weight) > 0)) continue;
    const at = records + (cell << 6);
    if (!(value >= load<f64>(at, 32) && -value >= load<f64>(at, 40))) {
      if (!(value <= Infinity)) continue;
      widenRecord(at, value);
    }
    const apart = value - load<f64>(at, 48);
    const terms = f64x2(apart, apart * apart);
    v128.store(at, f64x2.add(v128.load(at), f64x2(weight, weight * weight)));
    v128.store(
      at,
      f64x2.add(v128.load(at, 16), isFloat<Weighted>() ? f64x2.mul(f64x2.splat(weight), terms) : terms),
      16,
    );
  }
}

/** Adds the float64 values to the records of their cells, as ../moments.ts lays them out, unless a cell is `drop` or more. */
export function addMoments(cells: usize, count: usize, records: usize, drop: u32, weighted: bool): void {
  if (weighted) moments<f64>(cells, count, records, drop);
  else moments<i32>(cells, count, records, drop);
}
