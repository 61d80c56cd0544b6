import { BINS, CELLS } from "../addresses";
import { countFour } from "./accumulate";
import { dropCells } from "./lanes";

/** A kernel counts cells this many bytes behind those that it writes, so that it never waits for them. */
const LAG: usize = 768;

export let from: usize = 0;
export let to: usize = 0;
export let stride: u32 = 0;
export let counters: usize = 0;
/** How many of the cells the last kernel has counted itself. */
let counted: usize = 0;

/**
 * Says what kernels do with the place that they find for a value: they store at `to` the cell at `from` plus `stride`
 * times the place. Place 0 is the underflow, and the bins, the overflow and one for missing values follow it.
 * Given `counters`, a kernel may count the first cells too: counting and vector arithmetic use different parts of the
 * processor, and take less time together than one after the other.
 */
export function setTarget(newFrom: usize, newTo: usize, newStride: u32, newCounters: usize): void {
  from = newFrom;
  to = newTo;
  stride = newStride;
  counters = newCounters;
  counted = 0;
}

// A kernel reads the target into locals once, and hands them to these: V8 would load a global on every turn of its loop.

/** How many bytes into its cells a kernel starts to count. */
export function countingStart(totals: usize): usize {
  return totals ? LAG : usize.MAX_VALUE;
}

/** Stores the cells of the four places that lie `i` bytes in. */
export function storeCells(cells: usize, origins: usize, i: usize, places: v128, strides: v128): void {
  v128.store(cells + i, i32x4.add(v128.load(origins + i), i32x4.mul(places, strides)));
}

/** Counts the four cells that were stored a while before the address `at`. */
export function countBehind(totals: usize, at: usize): void {
  countFour(totals, at - LAG);
}

/** Records what a kernel that ended `i` bytes in has counted. */
export function endCounting(i: usize, start: usize): void {
  if (i > start) counted = (i - LAG) >> 2;
}

export function getCounted(): usize {
  return counted;
}

/**
 * Moves the cells at `origins` on by the places in the bins buffer, for a result that has only `extent` of them, from
 * `first` on. A sample with any other place gets the cell `drop`, and keeps it.
 */
export function placeInResult(count: usize, origins: usize, first: u32, extent: u32, step: u32, drop: u32): void {
  const firsts = i32x4.splat(first);
  const extents = i32x4.splat(extent);
  const steps = i32x4.splat(step);
  const drops = dropCells(drop);
  let i: usize = 0;
  do {
    const inside = i32x4.min_u(i32x4.sub(v128.load(i, BINS), firsts), extents);
    const cells = i32x4.add(v128.load(origins + i), i32x4.mul(inside, steps));
    v128.store(i, i32x4.min_u(v128.or(cells, i32x4.eq(inside, extents)), drops), CELLS);
    i += 16;
  } while (i < count << 2);
}
