import { transformLanes } from "../array/compute/index.js";
import type { Variable } from "../array/index.js";
import type { Axis } from "../axis/index.js";

/**
 * Adds the bins along `dim` into the bins of another axis: the one way in which bins are merged, moved or discarded.
 * `destination` takes a bin's index, -1 and `size` for the flow bins, to its new one. What has no place there is dropped.
 */
export function regroup(
  values: Variable,
  dim: string,
  from: Axis,
  to: Axis,
  destination: (bin: number) => number,
): Variable {
  const places = binPlaces(from, to, destination);
  const move = (source: Variable): Variable =>
    transformLanes(source, dim, to.extent, (data, start, result, at) => {
      for (let i = 0; i < places.length; i++) if (places[i] >= 0) result[at + places[i]] += data[start + i];
    });
  const moved = move(values).withAttrs(values.attrs);
  return moved.withVariances(values.varianceView === values.view ? moved : values.variances && move(values.variances));
}

/** Where each bin of one axis, flow bins too, goes among those of another; -1 for nowhere. */
export function binPlaces(from: Axis, to: Axis, destination: (bin: number) => number): Int32Array {
  const [first, shift, extent] = [-Number(from.underflow), Number(to.underflow), to.extent];
  return new Int32Array(from.extent).map((_, i) => {
    const place = destination(first + i) + shift;
    return place >= 0 && place < extent ? place : -1;
  });
}
