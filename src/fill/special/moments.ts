import type { Axis } from "../../axis/index.js";
import { BLOCK, Blocks, copier } from "../../buffer/index.js";
import { COUNTER_BYTES, COUNTERS } from "../addresses.js";
import { DIRECT_DROP, directSink } from "../fill.js";
import type { Samples } from "../samples.js";
import { type FillSpace, withFillSpace } from "../space.js";
import { planFill, sweep } from "../sweep.js";
import { SPECIAL_KERNELS } from "./kernels.js";

/** A cell's record: Σw, Σw², Σwd, Σwd², the least value, minus the largest, the centre that d is taken from, and a gap. */
const RECORD = 8;
/** A first value that is this much further from the mean, squared, than the others calls for a second pass. */
const MOST_CANCELLED = 1000;

/** The twin of the kernel `addMoments`, on records anywhere. A cell's first value is its first centre. */
function addMoments(
  { words, values64, weights }: FillSpace,
  cells: number,
  count: number,
  records: Float64Array,
  origin: number,
  weighted: boolean,
): void {
  for (let i = 0; i < count; i++) {
    const value = values64[i];
    const weight = weighted ? weights[i] : 1;
    if (words[cells + i] >= DIRECT_DROP || Number.isNaN(value) || !weight) continue;
    const at = RECORD * (origin + words[cells + i]);
    if (Number.isNaN(records[at + 6])) records[at + 6] = Number.isFinite(value) ? value : 0;
    const apart = value - records[at + 6];
    records[at] += weight;
    records[at + 1] += weight * weight;
    records[at + 2] += weight * apart;
    records[at + 3] += weight * (apart * apart);
    if (value < records[at + 4]) records[at + 4] = value;
    if (-value < records[at + 5]) records[at + 5] = -value;
  }
}

/** Moves each centre to the mean so far, so that values far from zero lose no digits. It says if some were lost by then. */
function recentre(records: Float64Array): boolean {
  let lost = false;
  for (let at = 0; at < records.length; at += RECORD) {
    const mean = records[at + 6] + records[at + 2] / records[at];
    if (!(mean >= records[at + 4] && mean <= -records[at + 5] && Number.isFinite(mean))) continue;
    const shift = mean - records[at + 6];
    const excess = shift * (2 * records[at + 2] - shift * records[at]);
    records[at + 3] -= excess;
    lost ||= Math.abs(excess) > MOST_CANCELLED * Math.abs(records[at + 3]);
    records[at + 2] -= shift * records[at];
    records[at + 6] = mean;
  }
  return lost;
}

/** Summarises the one rider in each cell. It writes Σw, Σw², the mean, Σw(x − mean)², the least and the largest. */
export function fillMoments(
  samples: Samples,
  axes: readonly Axis[],
  [count, squares, mean, spread, min, max]: readonly Float64Array[],
): void {
  const plan = planFill(samples, axes);
  const blocks = new Blocks(plan.operands, plan.result, BLOCK);
  const [rider, size, weighted] = [
    plan.operands.lastIndexOf(samples.riders[0]),
    RECORD * count.length,
    samples.weights !== undefined,
  ];
  withFillSpace((space) => {
    const simd = 8 * size <= COUNTER_BYTES ? SPECIAL_KERNELS.in(space.workspace) : undefined;
    const records = simd ? new Float64Array(space.buffer, COUNTERS, size) : new Float64Array(size);
    for (let at = 0; at < size; at += RECORD) {
      records[at + 4] = records[at + 5] = Infinity;
      records[at + 6] = Number.NaN;
    }
    const load = copier(space.values64, samples.riders[0].view.data);
    let [seen, due, lost] = [0, count.length, false];
    const sink = directSink(plan, blocks, (cells, length, origin, { shape, offsets }) => {
      load(shape.copies[rider], 0, offsets[rider]);
      if (simd) simd.addMoments(4 * cells, length, COUNTERS + 8 * RECORD * origin, DIRECT_DROP, weighted);
      else addMoments(space, cells, length, records, origin, weighted);
      seen += length;
      if (seen < due) return;
      lost = recentre(records) || lost;
      due = Math.min(2 * seen, seen + 4096 * count.length);
    });
    sweep(space, plan, blocks, sink);
    if (recentre(records) || lost) {
      for (let at = 0; at < size; at += RECORD) records.fill(0, at, at + 4);
      due = Infinity;
      sweep(space, plan, blocks, sink);
    }
    for (let i = 0, at = 0; at < size; i++, at += RECORD) {
      if (records[at + 4] > -records[at + 5]) continue;
      const drift = records[at] === 0 ? Number.NaN : records[at + 2] / records[at];
      count[i] = records[at];
      squares[i] = records[at + 1];
      mean[i] = records[at + 6] + drift;
      spread[i] = records[at + 3] - drift * records[at + 2];
      min[i] = records[at + 4];
      max[i] = -records[at + 5];
    }
    records.fill(0);
  });
}
