import { sizeOf } from "../base/index.js";
import { copyInto, type Strided } from "./copy.js";
import { allocateFloats } from "./dtype.js";
import { isPacked, packedStrides, positionsOf } from "./strides.js";
import type { View } from "./view.js";

/** Lanes that lie side by side are copied together, up to about this many values, so that memory is read in runs. */
const TILE = 2 ** 16;

/** The values along some dims, for each place along the others. */
export class Lanes {
  /** The sizes of the dims that tell lanes apart. */
  readonly shape: readonly number[];
  readonly count: number;
  /** The number of values in a lane. */
  readonly length: number;
  /** Holds the lane that was last loaded; not to be written to. */
  readonly data: Float64Array;
  /** The most lanes in a tile, and the number in each row of tiles. */
  readonly width: number;
  readonly #row: number;
  readonly #view: View;
  readonly #starts: Int32Array;
  #first: number = -1;

  /** The first `rank` dims tell lanes apart. Given a `width`, all lanes go through tiles of it. */
  constructor(view: View, rank: number, width?: number) {
    const { data, shape, stride, offset } = view;
    const lane = { shape: shape.slice(rank), stride: stride.slice(rank), offset };
    this.shape = shape.slice(0, rank);
    this.count = sizeOf(this.shape);
    this.length = sizeOf(lane.shape);
    this.#view = view;
    this.#row = shape[rank - 1] ?? 1;
    this.#starts = positionsOf({ shape: this.shape, stride: stride.slice(0, rank), offset });
    this.width = width ?? Math.max(1, Math.min(this.#row, Math.floor(TILE / this.length)));
    this.data =
      !width && data instanceof Float64Array && isPacked(lane) ? data : allocateFloats(this.width * this.length);
  }

  /** Where a lane is among those of its tile. */
  placeOf(index: number): number {
    return (index % this.#row) % this.width;
  }

  /** The tile that starts with a lane: in `data`, and in the view. */
  #tile(first: number): [Strided, Strided] {
    const [{ data, shape: all, stride }, rank] = [this.#view, this.shape.length];
    const shape = [Math.min(this.width, this.#row - (first % this.#row)), ...all.slice(rank)];
    return [
      { data: this.data, shape, stride: packedStrides(shape), offset: 0 },
      { data, shape, stride: [stride[rank - 1] ?? 0, ...stride.slice(rank)], offset: this.#starts[first] },
    ];
  }

  /** Makes lane `index` readable in `data`, and returns where it starts. */
  load(index: number): number {
    if (this.data === this.#view.data) return this.#starts[index];
    const first = index - this.placeOf(index);
    if (first !== this.#first) copyInto(...this.#tile(first));
    this.#first = first;
    return (index - first) * this.length;
  }

  /** Says that lane `index` has been written to its place in `data`. A full tile goes to the view, and is zero again. */
  store(index: number): void {
    if (this.placeOf(index + 1) > 0) return;
    const [own, target] = this.#tile(index - this.placeOf(index));
    copyInto(target, own);
    this.data.fill(0);
  }
}
