import { type Axis, categoryType, EdgeAxis, type LabelAxis, MAX_AUTOMATIC_BINS, toPosition } from "../../axis/index.js";
import { sizeOf } from "../../base/index.js";
import type { Scalar } from "../../buffer/index.js";
import { MAX_CELLS } from "../frame.js";

/** Pushed samples that wait for an axis to grow. Growing once for many keeps a rising stream linear in time. */
export class Backlog {
  readonly columns: (Scalar | number)[][];
  readonly weights: number[] = [];
  #spans: (readonly [number, number])[];
  #earlierSpans: (readonly [number, number])[] = [];

  constructor(rank: number) {
    this.columns = Array.from({ length: rank }, () => []);
    this.#spans = this.columns.map(() => [Infinity, -Infinity]);
  }

  /** Adds a sample, or throws now what growing for it would throw later. */
  add(axes: readonly Axis[], values: readonly Scalar[], weight: number): void {
    const spans = this.#spans.slice();
    const sample = axes.map((axis, k) => {
      if (!(axis instanceof EdgeAxis)) {
        if (axis.growth) categoryType([(axis as LabelAxis).labels[0] ?? this.columns[k][0] ?? values[k], values[k]]);
        return values[k];
      }
      const x = toPosition(values[k], "a value on an axis of numbers", axis.time);
      if (axis.growth && Number.isFinite(x)) {
        spans[k] = [Math.min(spans[k][0], x), Math.max(spans[k][1], x)];
        axis.reach(...spans[k]);
      }
      return x;
    });
    [this.#earlierSpans, this.#spans] = [this.#spans, spans];
    this.weights.push(weight);
    for (const [k, value] of sample.entries()) this.columns[k].push(value);
  }

  /** The samples of each variable. Beside a bigint, whole numbers become bigints too, so that no id is rounded. */
  get variables(): (Scalar | number)[][] {
    return this.columns.map((column) => {
      const exact =
        column.some((value) => typeof value === "bigint") &&
        column.every((value) => typeof value === "bigint" || Number.isInteger(value));
      return exact ? column.map((value) => BigInt(value as bigint | number)) : column;
    });
  }

  /** Takes back the last sample. */
  dropLast(): void {
    this.#spans = this.#earlierSpans;
    this.weights.pop();
    for (const column of this.columns) column.pop();
  }

  /** Whether it is time to grow: when that costs no more than the wait has, or this sample might pass a limit. */
  isDue(axes: readonly Axis[], cells: number): boolean {
    const { length } = this.weights;
    const sizes = axes.map((axis, k) => {
      if (!axis.growth) return axis.extent;
      const [first, last] = axis instanceof EdgeAxis ? axis.reach(...this.#spans[k]) : [0, axis.size + length];
      return last - first + 4;
    });
    return (
      length >= cells ||
      sizeOf(sizes) > MAX_CELLS ||
      axes.some((axis) => !(axis instanceof EdgeAxis) && axis.size + length >= MAX_AUTOMATIC_BINS)
    );
  }
}
