import { isMissing, upTo } from "../../buffer/index.js";
import { type Clock, type Period, Periods } from "../../time/index.js";
import { compareKeys, type Key, keysOf } from "../labels.js";
import type { Variable } from "../variable.js";
import { orderOfPresent } from "./order.js";

/** A coordinate's labels in sorted order, for look-ups in logarithmic time. */
export class LabelIndex {
  static readonly #built: WeakMap<object, LabelIndex> = new WeakMap();

  /** 1 if the labels rise, -1 if they fall, 0 if they do neither. */
  readonly direction: 1 | -1 | 0;
  /** The labels that are not missing, rising. */
  readonly keys: readonly Key[];
  /** Where each of `keys` lies in the coordinate. */
  readonly positions: Int32Array;
  readonly #finer: Map<string, boolean> = new Map();

  private constructor(coordinate: Variable) {
    const keys = keysOf(coordinate);
    const runs = (sign: number): boolean =>
      keys.every((key, i) => !isMissing(key) && (i === 0 || sign * compareKeys(keys[i - 1], key) <= 0));
    this.direction = runs(1) ? 1 : runs(-1) ? -1 : 0;
    const positions = this.direction === 0 ? orderOfPresent(coordinate) : upTo(keys.length);
    this.positions = this.direction === -1 ? positions.reverse() : positions;
    this.keys = this.direction === 1 ? keys : Array.from(this.positions, (i) => keys[i]);
  }

  /** The index of a coordinate, built on first use. */
  static of(coordinate: Variable): LabelIndex {
    const index = LabelIndex.#built.get(coordinate.view) ?? new LabelIndex(coordinate);
    LabelIndex.#built.set(coordinate.view, index);
    return index;
  }

  /** Whether the labels, as instants, tell apart times within `period`. As in pandas, days are always told apart. */
  finerThan(period: Period, clock: Clock): boolean {
    if (period === "month" || period === "year") return true;
    const periods = new Periods(period, clock);
    const key = `${period} ${clock.zone?.name}`;
    const finer = this.#finer.get(key) ?? this.keys.some((instant) => periods.floor(Number(instant)) !== instant);
    this.#finer.set(key, finer);
    return finer;
  }

  /** How many labels are below `key`, or with `inclusive`, at or below it. */
  rank(key: Key, inclusive: boolean): number {
    let [low, high] = [0, this.keys.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (compareKeys(this.keys[middle], key) < Number(inclusive)) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
