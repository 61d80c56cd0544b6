import { BINS, CELLS, VALUES } from "../layout";
import { clamp32, clamp64, dropCells, gather32, gather64, lowHalves, ROUND_32, ROUND_64 } from "./lanes";

let from: usize = 0;
let first: i32 = 0;
let extent: u32 = 0;
let stride: u32 = 0;
let drop: u32 = 0;

/**
 * Says what the next kernel of this file does with a bin: it adds `(bin - first) * stride` to the cell at address `from`.
 * A sample whose bin is not among the `extent` from `first` on gets the cell `drop`, and keeps it.
 */
export function setTarget(newFrom: usize, newFirst: i32, newExtent: u32, newStride: u32, newDrop: u32): void {
  from = newFrom;
  first = newFirst;
  extent = newExtent;
  stride = newStride;
  drop = newDrop;
}

function advance(cells: v128, bins: v128, extents: v128, strides: v128, drops: v128): v128 {
  const inside = i32x4.min_u(bins, extents);
  return i32x4.min_u(v128.or(i32x4.add(cells, i32x4.mul(inside, strides)), i32x4.eq(inside, extents)), drops);
}

/** Places bins that are known: those in their buffer, held to [least, most]. */
export function place(count: usize, least: i32, most: i32): void {
  const low = i32x4.splat(least);
  const high = i32x4.splat(most);
  const firsts = i32x4.splat(first);
  const extents = i32x4.splat(extent);
  const strides = i32x4.splat(stride);
  const drops = dropCells(drop);
  const cells = from;
  let i: usize = 0;
  do {
    const bins = i32x4.sub(i32x4.min_s(i32x4.max_s(v128.load(i, BINS), low), high), firsts);
    v128.store(i, advance(v128.load(cells + i), bins, extents, strides, drops), CELLS);
    i += 16;
  } while (i < count << 2);
}

/**
 * Places float32 values on evenly spaced edges; see even-map.ts. `x * scale + offset` is a fixed-point number whose whole
 * part is the bin plus 1. Only where its fraction has no bit of `clear` set can the value lie below that bin, and then
 * the edge, in the table at `edges`, decides. Returns how many vectors needed that; with `clear` 0, all do.
 */
export function placeEven32(
  count: usize,
  scale: f32,
  offset: f32,
  shift: u32,
  clear: u32,
  size: u32,
  missing: u32,
  edges: u32,
): u32 {
  const half = 1 << (shift - 1);
  const scales = f32x4.splat(scale);
  const offsets = f32x4.splat(offset);
  const low = f32x4.splat(ROUND_32 + <f32>half);
  const high = f32x4.splat(ROUND_32 + <f32>(((size + 1) << shift) + half));
  const nan = f32x4.splat(ROUND_32 + <f32>(((missing + 1) << shift) + half));
  const exponent = reinterpret<u32>(ROUND_32) >> shift;
  const clears = i32x4.splat(clear);
  const firsts = i32x4.splat(exponent + first + 1);
  const table = i32x4.splat(edges + (first << 2));
  const extents = i32x4.splat(extent);
  const strides = i32x4.splat(stride);
  const drops = dropCells(drop);
  const cells = from;
  let doubts: u32 = 0;
  let i: usize = 0;
  do {
    const x = v128.load(i, VALUES);
    const fixed = clamp32(f32x4.add(f32x4.mul(x, scales), offsets), low, high, nan);
    let bins = i32x4.sub(i32x4.shr_u(fixed, shift), firsts);
    if (!i32x4.all_true(v128.and(fixed, clears))) {
      v128.store(BINS, i32x4.add(i32x4.shl(bins, 2), table));
      bins = i32x4.add(bins, f32x4.lt(x, gather32(BINS)));
      doubts++;
    }
    v128.store(i, advance(v128.load(cells + i), bins, extents, strides, drops), CELLS);
    i += 16;
  } while (i < count << 2);
  return doubts;
}

/** The same for float64. */
export function placeEven64(
  count: usize,
  scale: f64,
  offset: f64,
  shift: u32,
  clear: u32,
  size: u32,
  missing: u32,
  edges: u32,
): u32 {
  const half = 1 << (shift - 1);
  const scales = f64x2.splat(scale);
  const offsets = f64x2.splat(offset);
  const low = f64x2.splat(ROUND_64 + <f64>half);
  const high = f64x2.splat(ROUND_64 + <f64>(((size + 1) << shift) + half));
  const nan = f64x2.splat(ROUND_64 + <f64>(((missing + 1) << shift) + half));
  const clears = i32x4.splat(clear);
  const firsts = i32x4.splat(first + 1);
  const table = i32x4.splat(edges + (first << 3));
  const extents = i32x4.splat(extent);
  const strides = i32x4.splat(stride);
  const drops = dropCells(drop);
  const cells = from;
  let doubts: u32 = 0;
  let i: usize = 0;
  do {
    const a = v128.load(i << 1, VALUES);
    const b = v128.load(i << 1, VALUES + 16);
    const fixed = lowHalves(
      clamp64(f64x2.add(f64x2.mul(a, scales), offsets), low, high, nan),
      clamp64(f64x2.add(f64x2.mul(b, scales), offsets), low, high, nan),
    );
    let bins = i32x4.sub(i32x4.shr_u(fixed, shift), firsts);
    if (!i32x4.all_true(v128.and(fixed, clears))) {
      v128.store(BINS, i32x4.add(i32x4.shl(bins, 3), table));
      bins = i32x4.add(bins, lowHalves(f64x2.lt(a, gather64(BINS)), f64x2.lt(b, gather64(BINS + 8))));
      doubts++;
    }
    v128.store(i, advance(v128.load(cells + i), bins, extents, strides, drops), CELLS);
    i += 16;
  } while (i < count << 2);
  return doubts;
}
