import { packedStrides } from "../buffer/index.js";
import { checkCells } from "./frame.js";

/** How the contents of bins add up. A bin holds one number in each of some fields. */
export interface Pooling {
  /** What each field holds in an empty bin. */
  readonly empty: readonly number[];
  /** Adds bins of a part, from `from` on, to those of the total at `origin` plus each of `offsets`. */
  add(
    total: readonly Float64Array[],
    origin: number,
    offsets: Int32Array,
    part: readonly Float64Array[],
    from: number,
  ): void;
}

function addSums(
  total: readonly Float64Array[],
  origin: number,
  offsets: Int32Array,
  part: readonly Float64Array[],
  from: number,
): void {
  for (let k = 0; k < total.length; k++) {
    const sums = total[k];
    // The squares of unit weights add up to their count.
    const added = part[k] ?? part[0];
    for (let i = 0; i < offsets.length; i++) if (offsets[i] >= 0) sums[origin + offsets[i]] += added[from + i];
  }
}

/** Counts, which are their own variances. */
export const COUNTS: Pooling = { empty: [0], add: addSums };

/** Σw and Σw². A part may be plain counts. */
export const WEIGHTED_COUNTS: Pooling = { empty: [0, 0], add: addSums };

/** Σw, Σw², the mean, Σw(x − mean)², the least and the largest sample. Means pool by Chan's update, which loses no digits. */
export const PROFILES: Pooling = {
  empty: [0, 0, Number.NaN, 0, Number.NaN, Number.NaN],
  add([count, squares, mean, spread, min, max], origin, offsets, part, from) {
    for (let i = 0, at = from; i < offsets.length; i++, at++) {
      if (offsets[i] < 0 || (part[0][at] === 0 && part[1][at] === 0)) continue;
      const to = origin + offsets[i];
      const weight = part[0][at];
      const sum = count[to] + weight;
      const first = count[to] === 0 && squares[to] === 0;
      if (first) [mean[to], spread[to]] = [part[2][at], part[3][at]];
      else {
        const apart = part[2][at] - mean[to];
        spread[to] += part[3][at] + (apart * apart * count[to] * weight) / sum;
        mean[to] = Number.isFinite(apart) ? mean[to] + (apart * weight) / sum : mean[to] + part[2][at];
      }
      count[to] = sum;
      squares[to] += part[1][at];
      min[to] = first ? part[4][at] : Math.min(min[to], part[4][at]);
      max[to] = first ? part[5][at] : Math.max(max[to], part[5][at]);
    }
  },
};

export function emptyFields({ empty }: Pooling, cells: number): Float64Array[] {
  checkCells(cells);
  return empty.map((value) => (value === 0 ? new Float64Array(cells) : new Float64Array(cells).fill(value)));
}

/**
 * Adds a part, whose fields are in C order, into a total. For each dim of the part, `offsets` has how far into the total
 * each of its positions leads, or -1 to drop it. Several may lead to one place.
 */
export function pool(
  pooling: Pooling,
  total: readonly Float64Array[],
  part: readonly Float64Array[],
  offsets: readonly Int32Array[],
): void {
  const steps = packedStrides(offsets.map(({ length }) => length));
  const descend = (d: number, origin: number, from: number): void => {
    const own = offsets[d] ?? Int32Array.of(0);
    if (d >= offsets.length - 1) pooling.add(total, origin, own, part, from);
    else for (let i = 0; i < own.length; i++) if (own[i] >= 0) descend(d + 1, origin + own[i], from + i * steps[d]);
  };
  descend(0, 0, 0);
}

/** Places along each dim as the offsets that {@link pool} takes. */
export function offsetsOf(places: readonly Int32Array[], strides: readonly number[]): Int32Array[] {
  return places.map((own, d) => own.map((place) => (place < 0 ? -1 : place * strides[d])));
}
