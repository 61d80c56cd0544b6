import { Variable } from "../array/index.js";
import { type Axis, embedding } from "../axis/index.js";
import { sizeOf } from "../base/index.js";
import { packedStrides } from "../buffer/index.js";
import { checkCells } from "./frame.js";
import { regroup } from "./regroup.js";

/** The cells of a mutable histogram. Its axes have every flow bin, so that any value has a place. */
export class Storage {
  readonly axes: readonly Axis[];
  readonly strides: readonly number[];
  readonly sums: Float64Array;
  /** Absent until the first weight. */
  readonly squares: Float64Array | undefined;

  constructor(axes: readonly Axis[], sums?: Float64Array, squares?: Float64Array) {
    const shape = axes.map(({ extent }) => extent);
    this.axes = axes;
    this.strides = packedStrides(shape);
    this.sums = sums ?? new Float64Array(checkCells(sizeOf(shape)));
    this.squares = squares;
  }

  /** The cells as a Variable, whose dims are the axes' places. */
  get variable(): Variable {
    const shape = this.axes.map(({ extent }) => extent);
    return Variable.packed(Object.keys(shape), shape, this.sums, "float64", undefined, this.squares ?? this.sums);
  }

  /** The same contents with sums of squares, which for unit weights are the counts. */
  weighted(): Storage {
    return this.squares ? this : new Storage(this.axes, this.sums, this.sums.slice());
  }

  /** The same contents on axes that have all of these bins. */
  on(axes: readonly Axis[]): Storage {
    if (axes.every((axis, k) => axis === this.axes[k])) return this;
    checkCells(sizeOf(axes.map(({ extent }) => extent)));
    const moved = this.axes.reduce((values, own, k) => {
      return own === axes[k] ? values : regroup(values, String(k), own, axes[k], embedding(own, axes[k]));
    }, this.variable);
    return new Storage(axes, moved.floats(), this.squares && moved.variances?.floats());
  }

  copy(): Storage {
    return new Storage(this.axes, this.sums.slice(), this.squares?.slice());
  }
}
