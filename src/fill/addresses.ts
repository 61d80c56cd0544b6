// The scratch memory of a fill, as byte addresses. AssemblyScript compiles this file too, so it holds only constants.

import { BLOCK, END, SLACK, ZEROED } from "../buffer/index.js";

/** The bits after the point in the fixed-point numbers of even-map.ts. */
export const FRACTION_BITS = 11;

/** The least and the largest values so far, one for each lane. */
export const EXTENT = 0;
/** Where a kernel takes vectors apart. */
export const LANES = 32;
/** A block of one variable. */
export const VALUES = 64;
export const WEIGHTS = VALUES + 8 * BLOCK + SLACK;
/** One byte for each sample: 0 to leave it out. */
export const MASK = WEIGHTS + 8 * BLOCK + SLACK;
/** One variable's places, or what leads to them. */
export const BINS = MASK + BLOCK + SLACK;
/** The first cell of each sample's histogram. */
export const ORIGINS = BINS + 4 * BLOCK + SLACK;
/** Each sample's cell, as far as it is known. */
export const CELLS = ORIGINS + 4 * BLOCK + SLACK;
/** The cells after the mask. */
export const MASKED = CELLS + 4 * BLOCK + SLACK;

/** The first cell of each sample's group. */
export const GROUPED = MASKED + 4 * BLOCK + SLACK;

/** Edges, guides and look-up tables. */
export const TABLES = GROUPED + 4 * BLOCK + SLACK;
/** Enough for a million float64 edges. */
export const TABLE_BYTES = ZEROED - TABLES - SLACK;
/** Never written to. */
export const ZEROS = ZEROED;
export const COUNTERS = ZEROS + 4 * BLOCK + SLACK;

/** Enough for a 32-bit counter in each place of a 100 × 100 × 100 histogram. */
export const COUNTER_BYTES = END - COUNTERS;
