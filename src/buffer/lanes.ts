import { sizeOf } from "../base/index.js";
import { copier } from "./copy.js";
import { allocateFloats } from "./dtype.js";
import { isPacked, packedStrides, planLoops, positionsOf } from "./strides.js";
import type { View } from "./view.js";

/** The values along some dims, for each place along the others. */
export class Lanes {
  /** The sizes of the dims that tell lanes apart. */
  readonly shape: readonly number[];
  readonly count: number;
  /** The number of values in a lane. */
  readonly length: number;
  /** Holds the lane that was last loaded; not to be written to. */
  readonly data: Float64Array;
  readonly #starts: Int32Array;
  readonly #copy: ((start: number) => void) | undefined;

  /** The first `rank` dims tell lanes apart. */
  constructor({ data, shape, stride, offset }: View, rank: number) {
    const lane = { shape: shape.slice(rank), stride: stride.slice(rank), offset };
    this.shape = shape.slice(0, rank);
    this.count = sizeOf(this.shape);
    this.length = sizeOf(lane.shape);
    this.#starts = positionsOf({ shape: this.shape, stride: stride.slice(0, rank), offset });
    const inPlace = data instanceof Float64Array && isPacked(lane);
    this.data = inPlace ? data : allocateFloats(this.length);
    if (!inPlace) {
      const [copy, loops] = [
        copier(this.data, data),
        planLoops(lane.shape, [packedStrides(lane.shape), lane.stride], 2),
      ];
      this.#copy = (start) => copy(loops, 0, start);
    }
  }

  /** Makes lane `index` readable in `data`, and returns where it starts. */
  load(index: number): number {
    if (this.#copy === undefined) return this.#starts[index];
    this.#copy(this.#starts[index]);
    return 0;
  }
}
