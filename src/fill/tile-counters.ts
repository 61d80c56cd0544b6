import { sizeOf } from "../base/index.js";
import { BLOCK, type Block, type BlockShape, type Blocks, packedStrides, positionsOf } from "../buffer/index.js";
import { COUNTER_BYTES, COUNTERS } from "./addresses.js";
import { EXTRA_PLACES } from "./locate.js";
import type { FillSpace } from "./space.js";
import type { Plan, Sink } from "./sweep.js";

/** Where a fill adds up. The kept dims come first, then one dim for each axis, in C order. */
export interface Totals {
  readonly sums: Float64Array;
  /** The sums of squared weights; needed only where there are weights. */
  readonly squares: Float64Array | undefined;
  /** Whether both are still all zero. Writing a new page costs half as much as reading it first. */
  readonly empty: boolean;
}

/** Four copies of a tile's counters should stay in the first-level cache. */
const COPIED_BYTES = 1 << 13;
/** A 32-bit counter cannot wrap within this many blocks. */
const BLOCKS_PER_FLUSH = 2 ** 30 / BLOCK;
/** The cells for dropped samples: one for each SIMD lane. */
const DROPS = 4;

function cellBytes({ samples }: Plan): number {
  return samples.weights ? 16 : 4;
}

/** The room that the counters of one histogram take, in all its layers. */
export function counterBytes(plan: Plan): number {
  return (plan.places + DROPS) * cellBytes(plan) * plan.layers.result.length;
}

/** Where each run of bins along the last axis starts, among a tile's counters and in the result. */
interface Rows {
  readonly block: BlockShape;
  readonly own: Int32Array;
  readonly result: Int32Array;
}

/** Counts a tile in the workspace, with the kernels, and moves the counts to the result when the tile is done. */
export class TileCounters implements Sink {
  readonly padded: boolean = true;
  readonly strides: readonly number[];
  readonly copies: 1 | 4;
  readonly copyStride: number;
  readonly drop: number;
  readonly #space: FillSpace;
  readonly #plan: Plan;
  readonly #blocks: Blocks;
  readonly #totals: Totals;
  readonly #cellBytes: number;
  readonly #rowLength: number;
  #pending: number = 0;
  #overwrites: boolean;
  #rows: Rows | undefined;

  constructor(space: FillSpace, plan: Plan, blocks: Blocks, totals: Totals) {
    this.#space = space;
    this.#plan = plan;
    this.#blocks = blocks;
    this.#totals = totals;
    this.#cellBytes = cellBytes(plan);
    this.#rowLength = plan.axes[plan.axes.length - 1].extent;
    this.#overwrites = totals.empty;
    const tile = this.#tile(blocks.extents);
    this.strides = packedStrides(tile).map((step, d) => (blocks.resultStrides[d] === 0 ? 0 : step * plan.places));
    this.copyStride = sizeOf(tile) * plan.places;
    // Real data is smooth, and a run of samples in one bin would wait on each other's additions.
    const bytes = this.copyStride * this.#cellBytes * plan.layers.result.length;
    // A block has few of the groups, if they lie along a slow dim.
    const groups = sizeOf((plan.samples.groups ?? []).map(({ axis }) => axis.size + EXTRA_PLACES));
    const small = bytes <= Math.min(COPIED_BYTES * groups, COUNTER_BYTES / 8);
    this.copies = small && blocks.depth >= 32 * plan.places ? 4 : 1;
    this.drop = this.copies * this.copyStride;
  }

  #tile(extents: readonly number[]): number[] {
    return extents.map((extent, d) => (this.#blocks.resultStrides[d] === 0 ? 1 : extent));
  }

  #address(layer: number): number {
    return COUNTERS + layer * (this.drop + DROPS) * this.#cellBytes;
  }

  add(cells: number, block: Block, layer: number): void {
    const { kernels, simd } = this.#space;
    const counted = simd?.getCounted() ?? 0;
    if (this.#plan.samples.weights) kernels.addWeights(cells, block.shape.count, this.#address(layer));
    else kernels.addCounts(cells + 4 * counted, block.shape.count - counted, this.#address(layer));
    if (layer === this.#plan.layers.result.length - 1 && ++this.#pending === BLOCKS_PER_FLUSH) {
      this.#overwrites = false;
      this.endTile(block);
    }
  }

  #rowsOf(block: BlockShape): Rows {
    const { axes } = this.#plan;
    const extents = axes.map(({ extent }) => extent);
    const padded = packedStrides(axes.map(({ size }) => size + EXTRA_PLACES));
    const shape = this.#tile(block.extents).concat(extents.slice(0, -1));
    const offset = axes.reduce((skipped, { underflow }, k) => skipped + (underflow ? 0 : padded[k]), 0);
    const own = positionsOf({ shape, stride: this.strides.concat(padded), offset });
    return {
      block,
      own,
      result: positionsOf({ shape, stride: this.#blocks.resultStrides.concat(packedStrides(extents)), offset: 0 }),
    };
  }

  endTile({ shape, offsets }: Block): void {
    if (this.#rows?.block !== shape) this.#rows = this.#rowsOf(shape);
    const { own, result } = this.#rows;
    const layers = this.#plan.layers.result;
    for (let layer = 0; layer < layers.length; layer++) {
      const first = this.#address(layer) / this.#cellBytes;
      const origin = offsets[offsets.length - 1] + layers[layer];
      for (let copy = 0; copy < this.copies; copy++) {
        const from = first + copy * this.copyStride;
        for (let h = 0; h < own.length; h++)
          this.#flush(from + own[h], origin + result[h], this.#overwrites && copy === 0);
      }
    }
    this.#space.words.fill(0, COUNTERS / 4, this.#address(layers.length) / 4);
    this.#pending = 0;
  }

  #flush(from: number, to: number, overwrite: boolean): void {
    const { sums, squares } = this.#totals;
    const { words, doubles } = this.#space;
    const cells = this.#rowLength;
    if (squares === undefined || this.#plan.samples.weights === undefined) {
      if (overwrite) for (let c = 0; c < cells; c++) sums[to + c] = words[from + c];
      else for (let c = 0; c < cells; c++) sums[to + c] += words[from + c];
      if (squares) for (let c = 0; c < cells; c++) squares[to + c] += words[from + c];
      return;
    }
    for (let c = 0; c < cells; c++) {
      sums[to + c] = (overwrite ? 0 : sums[to + c]) + doubles[2 * (from + c)];
      squares[to + c] = (overwrite ? 0 : squares[to + c]) + doubles[2 * (from + c) + 1];
    }
  }
}
