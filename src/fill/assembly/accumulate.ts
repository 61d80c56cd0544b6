import { CELLS, EXTENT, MASK, MASKED, VALUES, WEIGHTS } from "../addresses";
import { dropCells, splat } from "./lanes";

/** Drops the samples whose byte in the mask is 0. */
export function applyMask(count: usize, drop: u32): void {
  const drops = dropCells(drop);
  let i: usize = 0;
  do {
    const off = i32x4.eq(i32x4.extend_low_i16x8_u(v128.load_ext<u8>(i, MASK)), i32x4.splat(0));
    v128.store(i << 2, i32x4.min_u(v128.or(v128.load(i << 2, CELLS), off), drops), MASKED);
    i += 4;
  } while (i < count);
}

function increment(counters: usize, cell: u32): void {
  const at = counters + (cell << 2);
  store<u32>(at, load<u32>(at) + 1);
}

export function countFour(counters: usize, at: usize): void {
  increment(counters, load<u32>(at));
  increment(counters, load<u32>(at, 4));
  increment(counters, load<u32>(at, 8));
  increment(counters, load<u32>(at, 12));
}

/** Adds 1 to the 32-bit counter of each of the cells at an address. */
export function addCounts(cells: usize, count: usize, counters: usize): void {
  let at = cells;
  for (const end = cells + ((count & ~7) << 2); at < end; at += 32) {
    countFour(counters, at);
    countFour(counters, at + 16);
  }
  for (const end = cells + (count << 2); at < end; at += 4) increment(counters, load<u32>(at));
}

function accumulate(sums: usize, cell: u32, pair: v128): void {
  const at = sums + (cell << 4);
  v128.store(at, f64x2.add(v128.load(at), pair));
}

/** Two weights, with 0 for NaN. */
function present(weights: v128): v128 {
  return v128.and(weights, f64x2.eq(weights, weights));
}

function accumulateTwo(sums: usize, first: u32, second: u32, weights: v128): void {
  const squares = f64x2.mul(weights, weights);
  accumulate(sums, first, v128.shuffle<f64>(weights, squares, 0, 2));
  accumulate(sums, second, v128.shuffle<f64>(weights, squares, 1, 3));
}

/** Adds each weight and its square to the pair of sums of its cell. A NaN weight adds nothing. */
export function addWeights(cells: usize, count: usize, sums: usize): void {
  let i: usize = 0;
  let at = cells;
  for (const end = (count & ~3) << 3; i < end; i += 32, at += 16) {
    accumulateTwo(sums, load<u32>(at), load<u32>(at, 4), present(v128.load(i, WEIGHTS)));
    accumulateTwo(sums, load<u32>(at, 8), load<u32>(at, 12), present(v128.load(i, WEIGHTS + 16)));
  }
  for (; i < count << 3; i += 8, at += 4) {
    const weight = f64x2.extract_lane(present(v128.load(i, WEIGHTS)), 0);
    accumulate(sums, load<u32>(at), f64x2(weight, weight * weight));
  }
}

function widen<T>(count: usize): void {
  const end = count * sizeof<T>();
  let least = v128.load(EXTENT);
  let most = v128.load(EXTENT, 16);
  let otherLeast = least;
  let otherMost = most;
  // pmin and pmax pass over a NaN in second place.
  for (let i: usize = 0; i < end; i += 32) {
    least = v128.pmin<T>(least, v128.load(i, VALUES));
    most = v128.pmax<T>(most, v128.load(i, VALUES));
    otherLeast = v128.pmin<T>(otherLeast, v128.load(i, VALUES + 16));
    otherMost = v128.pmax<T>(otherMost, v128.load(i, VALUES + 16));
  }
  least = v128.pmin<T>(least, otherLeast);
  most = v128.pmax<T>(most, otherMost);
  // Infinities are rare, so only a block that has one pays for leaving them out.
  if (v128.any_true(v128.or(v128.eq<T>(least, splat<T>(-Infinity)), v128.eq<T>(most, splat<T>(Infinity))))) {
    least = v128.load(EXTENT);
    most = v128.load(EXTENT, 16);
    for (let i: usize = 0; i < end; i += 16) {
      const x = v128.load(i, VALUES);
      const finiteOrNaN = v128.add<T>(x, v128.sub<T>(x, x));
      least = v128.pmin<T>(least, finiteOrNaN);
      most = v128.pmax<T>(most, finiteOrNaN);
    }
  }
  v128.store(EXTENT, least);
  v128.store(EXTENT, most, 16);
}

/** Widens the extent by the finite values of a block that is padded with NaN. */
export function widenExtent(count: usize, wide: bool): void {
  if (wide) widen<f64>(count);
  else widen<f32>(count);
}

/** Moves the float64 values in [low, high] to the front, and gives their number. */
export function keepWithin(count: usize, low: f64, high: f64): usize {
  let kept: usize = 0;
  let i: usize = 0;
  do {
    const value = load<f64>(i, VALUES);
    store<f64>(kept, value, VALUES);
    kept += (<usize>(value >= low) & <usize>(value <= high)) << 3;
    i += 8;
  } while (i < count << 3);
  return kept >> 3;
}
