import type { Variable } from "../array/index.js";
import type { Axis } from "../axis/index.js";
import { sizeOf } from "../base/index.js";
import {
  type Block,
  type BlockShape,
  type Blocks,
  type Copier,
  copier,
  type Layout,
  type Loops,
  positionsOf,
} from "../buffer/index.js";
import { BINS, CELLS, COUNTERS, GROUPED, MASKED, ORIGINS, ZEROS } from "./addresses.js";
import { EXTRA_PLACES, type LocatorContext, locatorFor } from "./locate.js";
import type { Samples } from "./samples.js";
import type { FillSpace } from "./space.js";

/**
 * Kept dims that only the weights or the mask run along. Each place along them is a layer: one more histogram of the
 * same samples, whose bins are not looked for again. These are its offsets in the result, the weights and the mask.
 */
export interface Layers {
  readonly result: Int32Array;
  readonly weights: Int32Array;
  readonly mask: Int32Array;
}

const ONE_LAYER: Layers = { result: Int32Array.of(0), weights: Int32Array.of(0), mask: Int32Array.of(0) };

/** A fill's samples against its result. */
export interface Plan {
  readonly samples: Samples;
  /** Those of the groups, and then those of the variables. */
  readonly axes: readonly Axis[];
  /** The number of cells in one histogram. */
  readonly cells: number;
  /** The same with every place of each axis, whether the result has it or not. */
  readonly places: number;
  /** The variables, then the weights and the mask where there are any, then the riders, and last the groups. */
  readonly operands: readonly Variable[];
  /** Where each sample's histogram starts in the first layer of the result. */
  readonly result: Layout;
  readonly layers: Layers;
}

export function planFill(samples: Samples, binned: readonly Axis[]): Plan {
  const { variables, weights, mask, riders, kept, groups = [] } = samples;
  const axes = groups.map(({ axis }) => axis).concat(binned);
  const cells = sizeOf(axes.map(({ extent }) => extent));
  const places = sizeOf(axes.map(({ size }) => size + EXTRA_PLACES));
  const operands = variables.concat(
    weights ?? [],
    mask ?? [],
    riders,
    groups.map(({ codes }) => codes),
  );
  const shape = variables[0].shape.slice();
  const stride = shape.slice();
  const layerShape = shape.map(() => 1);
  for (let d = shape.length - 1, step = cells; d >= 0; d--) {
    stride[d] = kept[d] ? step : 0;
    if (!kept[d]) continue;
    step *= shape[d];
    if (variables.concat(riders).every(({ view }) => view.stride[d] === 0)) [layerShape[d], shape[d]] = [shape[d], 1];
  }
  const along = (steps: readonly number[] = stride): Int32Array =>
    positionsOf({ shape: layerShape, stride: steps, offset: 0 });
  const layers =
    sizeOf(layerShape) === 1
      ? ONE_LAYER
      : { result: along(), weights: along(weights?.view.stride), mask: along(mask?.view.stride) };
  return { samples, axes, cells, places, operands, result: { shape, stride, offset: 0 }, layers };
}

/** What becomes of the cells that a sweep finds. */
export interface Sink {
  /**
   * Whether it counts in the workspace, with a cell for every place, so that none has to be checked and kernels may count
   * as they go. Otherwise it has the result's cells.
   */
  readonly padded: boolean;
  /** The step in cell numbers along each loop of a block; 0 where it is summed over. */
  readonly strides: readonly number[];
  /** With 4, neighbouring samples count in separate copies of the tile, `copyStride` cells apart. */
  readonly copies: 1 | 4;
  readonly copyStride: number;
  /** Cells from this one on are those of dropped samples. */
  readonly drop: number;
  /** Takes the cells at an address. The block's weights, if there are any, are in their buffer. */
  add(cells: number, block: Block, layer: number): void;
  endTile?(block: Block): void;
}

/** Gives each sample of a block the first cell of its histogram. */
function writeOrigins(
  { origins }: FillSpace,
  { extents, count }: BlockShape,
  { strides, copies, copyStride }: Sink,
): void {
  if (strides.some((stride, d) => stride !== 0 && extents[d] > 1))
    positionsOf({ shape: extents, stride: strides, offset: 0 }, origins);
  else origins.fill(0, 0, count);
  if (copies > 1) for (let i = 0; i < count; i++) origins[i] += (i & 3) * copyStride;
}

/** Copies a block of a mask into its buffer, as bytes that are 0 where the sample is left out. */
export function maskLoader(space: FillSpace, mask: Variable): (shape: BlockShape, loops: Loops, from: number) => void {
  const isBool = mask.dtype === "bool";
  const copy: Copier = copier(isBool ? space.mask : space.values64, mask.view.data);
  return ({ count }, loops, from) => {
    copy(loops, 0, from);
    if (!isBool) for (let i = 0; i < count; i++) space.mask[i] = space.values64[i] ? 1 : 0;
  };
}

/** Where the first cells of a block's groups go, and whether they are there already. */
export type GroupCells = (block: Block) => [address: number, known: boolean];

/** What special/ attaches. Without it, the groups of every block are looked for. */
export const SWEEP: { groupCells?(context: LocatorContext, plan: Plan): GroupCells } = {};

/** The block loop: finds the cell of every sample, and hands the cells to `sink`, once for each layer. */
export function sweep(space: FillSpace, plan: Plan, blocks: Blocks, sink: Sink): void {
  const { variables, weights, mask, nanOverflows, groups = [] } = plan.samples;
  const { layers } = plan;
  const context: LocatorContext = { space, samples: sizeOf(plan.result.shape), nanOverflows, used: 0 };
  const firstKey = plan.operands.length - groups.length;
  const operandOf = plan.axes.map((_, k) => (k < groups.length ? firstKey + k : k - groups.length));
  const locators = plan.axes.map((axis, k) => locatorFor(context, plan.operands[operandOf[k]], axis));
  const [w, m] = [variables.length, variables.length + (weights ? 1 : 0)];
  const loadWeights = weights && copier(space.weights, weights.view.data);
  const loadMask = mask && maskLoader(space, mask);
  const tiled = sink.strides.some((stride, d) => stride !== 0 && blocks.extents[d] > 1);
  const plain = !weights && !mask && layers.result.length === 1;
  let written: BlockShape | undefined;
  const cellsOfGroups = sink.padded && groups.length > 0 ? SWEEP.groupCells?.(context, plan) : undefined;
  const visit = (block: Block): void => {
    const { shape, offsets } = block;
    const [grouped, known] = cellsOfGroups?.(block) ?? [GROUPED];
    if (written === undefined || (tiled && shape !== written)) writeOrigins(space, shape, sink);
    written = shape;
    for (let k = 0, stride = sink.padded ? plan.places : plan.cells; k < locators.length; k++) {
      const { size, underflow, extent } = plan.axes[k];
      const isKey = k < groups.length;
      const origins = k === 0 ? ORIGINS : sink.padded && k <= groups.length ? grouped : CELLS;
      stride /= sink.padded ? size + EXTRA_PLACES : extent;
      if (isKey && known) continue;
      if (sink.padded)
        space.setTarget(origins, isKey ? grouped : CELLS, stride, plain && k === locators.length - 1 ? COUNTERS : 0);
      else space.setTarget(ZEROS, BINS, 1);
      locators[k].load(shape.copies[operandOf[k]], 0, offsets[operandOf[k]]);
      locators[k].place(shape.count);
      if (!sink.padded) space.kernels.placeInResult(shape.count, origins, underflow ? 0 : 1, extent, stride, sink.drop);
    }
    for (let layer = 0; layer < layers.result.length; layer++) {
      if (loadWeights && (layer === 0 || layers.weights[layer] !== layers.weights[layer - 1]))
        loadWeights(shape.copies[w], 0, offsets[w] + layers.weights[layer]);
      if (loadMask && (layer === 0 || layers.mask[layer] !== layers.mask[layer - 1])) {
        loadMask(shape, shape.copies[m], offsets[m] + layers.mask[layer]);
        space.kernels.applyMask(shape.count, sink.drop);
      }
      sink.add(mask ? MASKED : CELLS, block, layer);
    }
  };
  blocks.walk(visit, (block) => sink.endTile?.(block));
}
