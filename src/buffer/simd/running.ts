// Windows and running sums. Lanes that lie side by side go through together, so that memory is read and written in rows.

import { sizeOf } from "../../base/index.js";
import type { Windows } from "../accelerated.js";
import { PANEL, PANEL_LINES, PANEL_SIZE, STRIP, STRIP_SIZE, TAIL_BYTES } from "../addresses.js";
import {
  allocateFloats,
  copier,
  forEachPanel,
  type Loops,
  packedStrides,
  planLoops,
  type View,
  withWorkspace,
} from "../index.js";
import { ARRAY_KERNELS, type ArrayKernels, WORTH_COPYING } from "./kernels.js";

const FEWEST_LANES = 4;
const KINDS: readonly string[] = ["sum", "mean", "count", "var", "std", "min", "max"];

/** How results depend on the rows around them. */
interface Reach {
  /** They are made in whole blocks of rows. */
  readonly block: number;
  /** The further rows that those read, and how many of them lie before. */
  readonly extra: number;
  readonly behind: number;
}

/** Replaces the first `rows` rows of the strip by their results. `goesOn` is false for the first of these lanes. */
type Advance = (kernels: ArrayKernels, lanes: number, pitch: number, rows: number, goesOn: boolean) => void;

/** Takes the lanes along dim `d` through the workspace, into a packed result. Rows beyond their ends are missing. */
function throughStrips(view: View, d: number, reach: Reach, advance: Advance): Float64Array | false {
  const [{ block, extra, behind }, { shape, stride }] = [reach, view];
  const [length, steps] = [shape[d], packedStrides(shape)];
  const loops = planLoops(shape.with(d, 1), [steps, stride], 1);
  const [all, [toGap, gap]] = [loops.shape.at(-1) ?? 1, loops.strides.map((own) => own.at(-1) ?? 0)];
  const most = Math.min(PANEL_LINES, Math.floor(STRIP_SIZE / (block + extra)) - 16);
  if (toGap !== 1 || Math.min(all, most) < FEWEST_LANES || all * length < WORTH_COPYING) return false;
  const width = Math.ceil(all / Math.ceil(all / most));
  // Rows that are an odd number of cache lines apart do not push each other out.
  const pitch = width < 64 ? width + (width & 1) : 8 * (Math.ceil(width / 8) | 1);
  const stretch = block * Math.max(1, Math.floor((PANEL_SIZE / pitch - extra) / block));
  return withWorkspace((space) => {
    const kernels = ARRAY_KERNELS.in(space);
    if (kernels === undefined) return false;
    const strip = new Float64Array(space.buffer, STRIP, STRIP_SIZE);
    const result = allocateFloats(sizeOf(shape));
    const [load, store] = [copier(strip, view.data), copier(result, strip)];
    const run = (to: number, from: number, lanes: number): void => {
      const rowsOf = (count: number, ...strides: number[][]): Loops => planLoops([count, lanes], strides, 2);
      for (let done = 0, held = 0; done < length; done += stretch, held = extra) {
        const [top, count] = [done - behind, Math.min(stretch, length - done)];
        const rows = block * Math.ceil(count / block);
        const first = Math.max(held, -top);
        const end = Math.max(first, Math.min(rows + extra, length - top));
        strip.copyWithin(0, stretch * pitch, (stretch + held) * pitch);
        strip.fill(Number.NaN, held * pitch, first * pitch).fill(Number.NaN, end * pitch, (rows + extra) * pitch);
        load(rowsOf(end - first, [pitch, 1], [stride[d], gap]), first * pitch, from + (top + first) * stride[d]);
        advance(kernels, lanes, pitch, rows, done > 0);
        store(rowsOf(count, [steps[d], 1], [pitch, 1]), to + done * steps[d], 0);
      }
    };
    const outer = { shape: [...loops.shape, 1], strides: loops.strides.map((own) => [...own, 0]) };
    forEachPanel(outer, [0, view.offset], ([to, from]) => {
      for (let lane = 0; lane < all; lane += width) run(to + lane, from + lane * gap, Math.min(width, all - lane));
    });
    return result;
  });
}

export function sumLanes(view: View, d: number, skipna: boolean): Float64Array | false {
  return throughStrips(view, d, { block: 1, extra: 0, behind: 0 }, (kernels, ...strip) =>
    kernels.sumRows(...strip, skipna),
  );
}

export function rollLanes(view: View, d: number, ...[kind, block, behind, least, ddof]: Windows): Float64Array | false {
  if (block * TAIL_BYTES > 8 * PANEL_SIZE) return false;
  return throughStrips(view, d, { block, extra: block, behind }, (kernels, lanes, pitch, rows) =>
    kernels.rollRows(KINDS.indexOf(kind), lanes, pitch, rows, block, least, ddof),
  );
}

/** For a stretch of one lane. */
export function rollSums(
  values: Float64Array,
  block: number,
  least: number,
  mean: boolean,
  result: Float64Array,
): boolean {
  if (values.length < WORTH_COPYING || 2 * values.length > PANEL_SIZE) return false;
  return withWorkspace((space) => {
    const [kernels, panel] = [ARRAY_KERNELS.in(space), new Float64Array(space.buffer, PANEL, values.length)];
    if (kernels === undefined) return false;
    panel.set(values);
    kernels.rollSums(result.length, block, least, mean);
    result.set(panel.subarray(0, result.length));
    return true;
  });
}
