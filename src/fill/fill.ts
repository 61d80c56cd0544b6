import { sizeOf } from "../array/limits.js";
import { packedStrides, positionsOf } from "../array/strides.js";
import type { Axis } from "../axis/axis.js";
import { type Block, Blocks } from "./blocks.js";
import { BLOCK, COUNTER_BYTES, COUNTERS } from "./layout.js";
import type { Samples } from "./samples.js";
import { type Plan, planFill, type Sink, sweep } from "./sweep.js";
import { type Workspace, withWorkspace } from "./workspace.js";

/** Where a fill adds up. The kept dims come first, then one dim for each axis, in C order. */
export interface Totals {
  readonly sums: Float64Array;
  /** The sums of squared weights; needed only where there are weights. */
  readonly squares: Float64Array | undefined;
  /** Whether both are still all zero. Writing a new page costs half as much as reading it first. */
  readonly empty: boolean;
}

/** A tile's counters should stay in the second-level cache. */
const TILE_BYTES = 1 << 18;
/** Four copies of a tile's counters should stay in the first-level cache. */
const COPIED_BYTES = 1 << 13;
/** A 32-bit counter cannot wrap within this many blocks. */
const BLOCKS_PER_FLUSH = 2 ** 31 / BLOCK;
/** The cells for dropped samples: one for each SIMD lane. */
const DROPS = 4;
/** Cells are numbered below this. */
export const DIRECT_DROP = 2 ** 30;

/** Counts a tile in the workspace, with the kernels, and moves the counts to the result when the tile is done. */
class TileCounters implements Sink {
  readonly strides: readonly number[];
  readonly copies: 1 | 4;
  readonly copyStride: number;
  readonly drop: number;
  readonly #space: Workspace;
  readonly #plan: Plan;
  readonly #blocks: Blocks;
  readonly #totals: Totals;
  readonly #cellBytes: number;
  #pending: number = 0;
  #overwrites: boolean;
  #places: { readonly block: Block["shape"]; readonly own: Int32Array; readonly result: Int32Array } | undefined;

  constructor(space: Workspace, plan: Plan, blocks: Blocks, totals: Totals) {
    this.#space = space;
    this.#plan = plan;
    this.#blocks = blocks;
    this.#totals = totals;
    this.#cellBytes = cellBytes(plan);
    this.#overwrites = totals.empty;
    const tile = this.#tile(blocks.extents);
    this.strides = packedStrides(tile).map((step, d) => (blocks.resultStrides[d] === 0 ? 0 : step * plan.cells));
    this.copyStride = sizeOf(tile) * plan.cells;
    // Real data is smooth, and a run of samples in one bin would wait on each other's additions.
    const small = this.copyStride * this.#cellBytes * plan.layers.result.length <= COPIED_BYTES;
    this.copies = small && blocks.depth >= 32 * plan.cells ? 4 : 1;
    this.drop = this.copies * this.copyStride;
  }

  #tile(extents: readonly number[]): number[] {
    return extents.map((extent, d) => (this.#blocks.resultStrides[d] === 0 ? 1 : extent));
  }

  #address(layer: number): number {
    return COUNTERS + layer * (this.drop + DROPS) * this.#cellBytes;
  }

  add(cells: number, block: Block, layer: number): void {
    const { kernels } = this.#space;
    if (this.#plan.samples.weights) kernels.addWeights(cells, block.shape.count, this.#address(layer));
    else kernels.addCounts(cells, block.shape.count, this.#address(layer));
    if (layer === this.#plan.layers.result.length - 1 && ++this.#pending === BLOCKS_PER_FLUSH) {
      this.#overwrites = false;
      this.endTile(block);
    }
  }

  endTile({ shape, offsets }: Block): void {
    if (this.#places?.block !== shape) {
      const tile = this.#tile(shape.extents);
      const [own, result] = [this.strides, this.#blocks.resultStrides].map((stride) =>
        positionsOf({ shape: tile, stride, offset: 0 }),
      );
      this.#places = { block: shape, own, result };
    }
    const { own, result } = this.#places;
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
    const { cells } = this.#plan;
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

/** A sink whose cells are places in the result, counted from `origin`. */
export function directSink(
  plan: Plan,
  blocks: Blocks,
  add: (cells: number, count: number, origin: number, block: Block) => void,
): Sink {
  return {
    strides: blocks.resultStrides,
    copies: 1,
    copyStride: 0,
    drop: DIRECT_DROP,
    add: (cells, block, layer) =>
      add(cells / 4, block.shape.count, block.offsets[block.offsets.length - 1] + plan.layers.result[layer], block),
  };
}

/** Adds straight into the result: for histograms too large for the workspace, or with fewer samples than cells. */
function addDirectly(
  { words, weights }: Workspace,
  plan: Plan,
  { sums, squares }: Totals,
  cells: number,
  count: number,
  origin: number,
): void {
  const weighted = plan.samples.weights !== undefined;
  for (let i = 0; i < count; i++) {
    const cell = words[cells + i];
    const weight = weighted ? weights[i] : 1;
    if (cell >= DIRECT_DROP || Number.isNaN(weight)) continue;
    sums[origin + cell] += weight;
    if (squares) squares[origin + cell] += weight * weight;
  }
}

function cellBytes({ samples }: Plan): number {
  return samples.weights ? 16 : 4;
}

/** Adds samples to histograms with these axes and all their flow bins. It allocates nothing in proportion to the samples. */
export function fill(samples: Samples, axes: readonly Axis[], totals: Totals): void {
  if (totals.sums.length === 0) return;
  const plan = planFill(samples, axes);
  const bytes = (plan.cells + DROPS) * cellBytes(plan) * plan.layers.result.length;
  const blocks = new Blocks(plan.operands, plan.result, Math.max(1, Math.floor(TILE_BYTES / bytes)));
  const tiled = bytes <= COUNTER_BYTES && 4 * blocks.depth >= plan.cells && sizeOf(plan.result.shape) >= 256;
  withWorkspace((space) => {
    const sink = tiled
      ? new TileCounters(space, plan, blocks, totals)
      : directSink(plan, blocks, (cells, count, origin) => addDirectly(space, plan, totals, cells, count, origin));
    sweep(space, plan, blocks, sink);
  });
}
