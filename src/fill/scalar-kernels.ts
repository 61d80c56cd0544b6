import { BINS, CELLS, EXTENT, MASK, MASKED, VALUES, WEIGHTS } from "./addresses.js";

/** The kernels that every fill needs. The files in assembly/ say what each does. */
export interface CommonKernels {
  placeInResult(count: number, origins: number, first: number, extent: number, step: number, drop: number): void;
  applyMask(count: number, drop: number): void;
  addCounts(cells: number, count: number, counters: number): void;
  addWeights(cells: number, count: number, sums: number): void;
  widenExtent(count: number, wide: boolean): void;
  keepWithin(count: number, low: number, high: number): number;
}

/** The same kernels in plain JavaScript. They add in the same order, so even weighted sums are identical. */
export function scalarKernels(buffer: ArrayBuffer): CommonKernels {
  const bytes = new Uint8Array(buffer);
  const ints = new Int32Array(buffer);
  const singles = new Float32Array(buffer);
  const doubles = new Float64Array(buffer);
  return {
    placeInResult(count, origins, first, extent, step, drop) {
      for (let i = 0; i < count; i++) {
        const inside = ints[(BINS >> 2) + i] - first;
        ints[(CELLS >> 2) + i] =
          inside >= 0 && inside < extent ? Math.min(drop, ints[(origins >> 2) + i] + inside * step) : drop;
      }
    },
    applyMask(count, drop) {
      for (let i = 0; i < count; i++) ints[(MASKED >> 2) + i] = bytes[MASK + i] === 0 ? drop : ints[(CELLS >> 2) + i];
    },
    addCounts(cells, count, counters) {
      for (let i = 0; i < count; i++) ints[(counters >> 2) + ints[(cells >> 2) + i]]++;
    },
    addWeights(cells, count, sums) {
      for (let i = 0; i < count; i++) {
        const weight = doubles[(WEIGHTS >> 3) + i];
        if (Number.isNaN(weight)) continue;
        const at = (sums >> 3) + 2 * ints[(cells >> 2) + i];
        doubles[at] += weight;
        doubles[at + 1] += weight * weight;
      }
    },
    keepWithin(count, low, high) {
      let kept = VALUES >> 3;
      for (let i = kept, end = i + count; i < end; i++)
        if (doubles[i] >= low && doubles[i] <= high) doubles[kept++] = doubles[i];
      return kept - (VALUES >> 3);
    },
    widenExtent(count, wide) {
      const [floats, width] = wide ? [doubles, 8] : [singles, 4];
      const [low, high] = [EXTENT / width, (EXTENT + 16) / width];
      for (let i = VALUES / width, end = i + count; i < end; i++) {
        const value = floats[i];
        if (value < floats[low] && value > -Infinity) floats[low] = value;
        if (value > floats[high] && value < Infinity) floats[high] = value;
      }
    },
  };
}
