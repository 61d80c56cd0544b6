import { sizeOf } from "../base/index.js";
import { BLOCK } from "./addresses.js";
import { type Layout, type Loops, memoryOrder, packedStrides, planLoops } from "./strides.js";

/** The form of a block. All are alike, except at the far end of a loop. */
export interface BlockShape {
  readonly extents: readonly number[];
  readonly count: number;
  /** For each operand, the loops that copy its part of the block into a packed buffer. */
  readonly copies: readonly Loops[];
}

/** A box of at most {@link BLOCK} samples. */
export interface Block {
  shape: BlockShape;
  /** Where the block starts in each operand and, last, in the result. */
  readonly offsets: number[];
}

/**
 * The one walk over the samples of a fill or an expression. It follows the first operand's memory, a tile of histograms at a time, and
 * sums all of a tile's blocks before it moves on, so that the tile's counters stay in the cache.
 */
export class Blocks {
  /** The size of a whole block along each loop. */
  readonly extents: number[];
  /** The result's step along each loop; 0 where it is summed over. */
  readonly resultStrides: readonly number[];
  readonly #loops: Loops;
  readonly #offsets: readonly number[];
  /** The loops that take more than one block: the kept ones first. */
  readonly #cut: number[] = [];
  #keptCuts: number = 0;
  readonly #shapes: (BlockShape | undefined)[] = [];

  /**
   * `histograms` is the most that a tile may hold. With `inOrder` the walk is in C order, whatever the memory.
   * The last `slow` operands move on as seldom as they can.
   */
  constructor(
    operands: readonly { readonly view: Layout }[],
    result: Layout,
    histograms: number,
    inOrder: boolean = false,
    slow: number = 0,
  ) {
    const strides = operands.map(({ view }): readonly number[] => view.stride);
    strides.push(result.stride);
    this.#loops = planLoops(result.shape, strides, 1, inOrder ? undefined : memoryOrder(strides[0]));
    this.#offsets = operands.map(({ view }) => view.offset).concat(result.offset);
    const { shape } = this.#loops;
    this.resultStrides = this.#loops.strides[operands.length];
    this.extents = shape.slice();
    for (let d = shape.length - 1, room = BLOCK, places = histograms; d >= 0; d--) {
      const kept = this.resultStrides[d] !== 0;
      const most = kept ? Math.min(room, places) : room;
      if (shape[d] > most) {
        const even = Math.ceil(shape[d] / Math.ceil(shape[d] / most));
        // Out of shared memory, a run that does not start on a multiple of 8 bytes is copied a byte at a time.
        this.extents[d] = most === BLOCK ? Math.ceil(even / 8) * 8 : even;
        if (kept) this.#keptCuts++;
        this.#cut.splice(kept ? 0 : this.#keptCuts, 0, d);
      }
      room = Math.floor(room / Math.max(1, this.extents[d]));
      if (kept) places = Math.floor(places / Math.max(1, this.extents[d]));
    }
    const rank = (d: number): number =>
      Number(this.#loops.strides.slice(-1 - slow, -1).every((stride) => stride[d] === 0));
    this.#cut.push(...this.#cut.splice(this.#keptCuts).sort((a, b) => rank(a) - rank(b)));
  }

  /** The number of samples that go into each histogram. */
  get depth(): number {
    return sizeOf(this.#loops.shape.filter((_, d) => this.resultStrides[d] === 0));
  }

  /** `ragged` has a bit for each cut loop that is at its short end. */
  #shape(ragged: number): BlockShape {
    const known = this.#shapes[ragged];
    if (known !== undefined) return known;
    const { shape, strides } = this.#loops;
    const extents = this.extents.map((extent, d) =>
      this.#cut.includes(d) && (ragged >> this.#cut.indexOf(d)) & 1 ? shape[d] % extent : extent,
    );
    const packed = packedStrides(extents);
    const copies = strides.slice(0, -1).map((stride) => planLoops(extents, [packed, stride], 2));
    this.#shapes[ragged] = { extents, count: sizeOf(extents), copies };
    return this.#shapes[ragged];
  }

  /** Calls `visit` for each block, and `endTile` with the last block of each tile. */
  walk(visit: (block: Block) => void, endTile?: (block: Block) => void): void {
    const { shape, strides } = this.#loops;
    if (shape.includes(0)) return;
    const block: Block = { shape: this.#shape(0), offsets: this.#offsets.slice() };
    const { offsets } = block;
    const run = (level: number, ragged: number): void => {
      const d = this.#cut[level];
      if (d === undefined) {
        block.shape = this.#shape(ragged);
        visit(block);
      } else {
        const extent = this.extents[d];
        let done = 0;
        for (; done < shape[d]; done += extent) {
          run(level + 1, done + extent > shape[d] ? ragged | (1 << level) : ragged);
          for (let k = 0; k < offsets.length; k++) offsets[k] += extent * strides[k][d];
        }
        for (let k = 0; k < offsets.length; k++) offsets[k] -= done * strides[k][d];
      }
      if (level === this.#keptCuts) endTile?.(block);
    };
    run(0, 0);
  }
}
