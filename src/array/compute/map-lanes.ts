import { sizeOf } from "../../base/index.js";
import { allocateFloats, Lanes } from "../../buffer/index.js";
import { Variable } from "../variable.js";

/** The lanes along some dims, and the other dims, which tell them apart. */
export function lanesOf(variable: Variable, along: readonly string[]): [Lanes, string[]] {
  const others = variable.dims.filter((dim) => !along.includes(dim));
  return [new Lanes(variable.broadcast([...others, ...along]).view, others.length), others];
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
  const [lanes, others] = lanesOf(variable, dims);
  const width = output?.size ?? 1;
  const result = allocateFloats(lanes.count * width);
  for (let i = 0; i < lanes.count; i++) visit(lanes.data, lanes.load(i), result, i * width);
  if (output === undefined) return Variable.packed(others, lanes.shape, result);
  return Variable.packed([...others, output.dim], [...lanes.shape, width], result);
}

/** Replaces each lane along `dim` by one of `size` values, which start as zeros. */
export function transformLanes(variable: Variable, dim: string, size: number, visit: LaneFunction): Variable {
  if (variable.dims.at(-1) === dim) return mapLanes(variable, [dim], visit, { dim, size });
  const [lanes, others] = lanesOf(variable, [dim]);
  const shape = variable.shape.with(variable.dims.indexOf(dim), size);
  const result = Variable.packed(variable.dims, shape, allocateFloats(sizeOf(shape)));
  const width = Math.ceil(lanes.width / Math.max(1, size / lanes.length)) || 1;
  const output = new Lanes(result.broadcast([...others, dim]).view, others.length, width);
  for (let i = 0; i < lanes.count; i++) {
    visit(lanes.data, lanes.load(i), output.data, output.placeOf(i) * size);
    output.store(i);
  }
  return result;
}

/** Reads the pairs of a lane in which neither is missing, and whether those are all, and writes at `result[at…]`. */
export type PairFunction = (
  a: Float64Array,
  b: Float64Array,
  complete: boolean,
  result: Float64Array,
  at: number,
) => void;

/** {@link mapLanes} for two Variables of the same dims and shape. */
export function mapLanePairs(
  [first, second]: readonly Variable[],
  dims: readonly string[],
  visit: PairFunction,
  output?: { readonly dim: string; readonly size: number },
): Variable {
  const [others] = lanesOf(second, dims);
  const [a, b] = [allocateFloats(others.length), allocateFloats(others.length)];
  let lane = 0;
  const visitLane: LaneFunction = (data, start, result, at) => {
    const from = others.load(lane++);
    let count = 0;
    for (let i = 0; i < a.length; i++) {
      a[count] = data[start + i];
      b[count] = others.data[from + i];
      if (!Number.isNaN(a[count]) && !Number.isNaN(b[count])) count++;
    }
    const complete = count === a.length;
    visit(complete ? a : a.subarray(0, count), complete ? b : b.subarray(0, count), complete, result, at);
  };
  return mapLanes(first, dims, visitLane, output);
}
