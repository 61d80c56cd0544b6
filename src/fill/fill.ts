import type { Axis } from "../axis/index.js";
import { sizeOf } from "../base/index.js";
import { BLOCK, type Block, Blocks } from "../buffer/index.js";
import { COUNTER_BYTES } from "./addresses.js";
import { countFew, fewValues } from "./few.js";
import type { Samples } from "./samples.js";
import { type FillSpace, withFillSpace } from "./space.js";
import { type Plan, planFill, type Sink, sweep } from "./sweep.js";
import { counterBytes, TileCounters, type Totals } from "./tile-counters.js";

/** A tile's counters should stay in the second-level cache. */
const TILE_BYTES = 1 << 18;
/** Cells are numbered below this. */
export const DIRECT_DROP = 2 ** 30;

/** A sink whose cells are places in the result, counted from `origin`. */
export function directSink(
  plan: Plan,
  blocks: Blocks,
  add: (cells: number, count: number, origin: number, block: Block) => void,
): Sink {
  return {
    padded: false,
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
  { words, weights }: FillSpace,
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

/** Adds samples to histograms with these axes and all their flow bins. It allocates nothing in proportion to the samples. */
export function fill(samples: Samples, axes: readonly Axis[], totals: Totals): void {
  const few = totals.squares ? undefined : fewValues(samples);
  if (totals.sums.length === 0 || (few && countFew(few, axes[0], totals.sums))) return;
  const plan = planFill(samples, axes);
  const bytes = counterBytes(plan);
  const blocks = new Blocks(
    plan.operands,
    plan.result,
    Math.max(1, Math.floor(TILE_BYTES / bytes)),
    false,
    samples.groups?.length,
  );
  const tiled = bytes <= COUNTER_BYTES && 4 * blocks.depth >= plan.places && sizeOf(plan.result.shape) >= 256;
  withFillSpace((space) => {
    const sink = tiled
      ? new TileCounters(space, plan, blocks, totals)
      : directSink(plan, blocks, (cells, count, origin) => addDirectly(space, plan, totals, cells, count, origin));
    sweep(space, plan, blocks, sink);
  });
}

/** The samples that count, each as its cell in the histograms and its weight. */
export interface SampleCells {
  readonly cells: Int32Array;
  readonly weights: Float64Array | undefined;
}

/** Finds the cells of samples without counting them: less than their histograms, where those have more cells. */
export function findCells(samples: Samples, axes: readonly Axis[]): SampleCells {
  const cells = new Int32Array(samples.variables[0].size);
  const weights = samples.weights && new Float64Array(cells.length);
  const plan = planFill(samples, axes);
  const blocks = new Blocks(plan.operands, plan.result, BLOCK);
  let found = 0;
  withFillSpace((space) => {
    const sink = directSink(plan, blocks, (first, count, origin) => {
      for (let i = 0; i < count; i++) {
        const cell = space.words[first + i];
        if (cell >= DIRECT_DROP || (weights && Number.isNaN(space.weights[i]))) continue;
        if (weights) weights[found] = space.weights[i];
        cells[found++] = origin + cell;
      }
    });
    sweep(space, plan, blocks, sink);
  });
  return { cells: cells.subarray(0, found), weights: weights?.subarray(0, found) };
}
