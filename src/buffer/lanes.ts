import { Variable } from "../array/variable.js";
import { sizeOf } from "../base/limits.js";
import { copier } from "./copy.js";
import { allocateFloats } from "./dtype.js";
import { isPacked, packedStrides, planLoops, positionsOf } from "./strides.js";

/** The values along some dims, for each place along the others. */
export class Lanes {
  /** The dims that tell lanes apart, and their sizes. */
  readonly dims: readonly string[];
  readonly shape: readonly number[];
  readonly count: number;
  /** The number of values in a lane. */
  readonly length: number;
  /** Holds the lane that was last loaded; not to be written to. */
  readonly data: Float64Array;
  readonly #starts: Int32Array;
  readonly #copy: ((start: number) => void) | undefined;

  constructor(variable: Variable, along: readonly string[]) {
    this.dims = variable.dims.filter((dim) => !along.includes(dim));
    const { data, shape, stride, offset } = variable.broadcast([...this.dims, ...along]).view;
    const rank = this.dims.length;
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

/** Reads the lane at `data[start…]` and writes what it gives at `result[at…]`. */
export type LaneFunction = (data: Float64Array, start: number, result: Float64Array, at: number) => void;

/** One number for each lane along `dims`; or with `output`, that many along a new last dim. */
export function mapLanes(
  variable: Variable,
  dims: readonly string[],
  visit: LaneFunction,
  output?: { readonly dim: string; readonly size: number },
): Variable {
  const lanes = new Lanes(variable, dims);
  const width = output?.size ?? 1;
  const result = allocateFloats(lanes.count * width);
  for (let i = 0; i < lanes.count; i++) visit(lanes.data, lanes.load(i), result, i * width);
  if (output === undefined) return Variable.packed(lanes.dims, lanes.shape, result);
  return Variable.packed([...lanes.dims, output.dim], [...lanes.shape, width], result);
}

/** Replaces each lane along `dim` by one of `size` values, and leaves the dims in their order. */
export function transformLanes(variable: Variable, dim: string, size: number, visit: LaneFunction): Variable {
  return mapLanes(variable, [dim], visit, { dim, size }).broadcast(variable.dims);
}
