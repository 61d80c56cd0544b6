import { BINS, CELLS } from "../layout";
import { dropCells } from "./lanes";

/** A kernel counts cells this many bytes behind those that it writes, so that it never waits for them. */
export const LAG: usize = 768;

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

export function setCounted(count: usize): void {
  counted = count;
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
