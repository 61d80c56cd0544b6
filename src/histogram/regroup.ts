import { transformLanes } from "../array/compute/index.js";
import { Variable } from "../array/index.js";
import type { Axis } from "../axis/index.js";
import { sizeOf } from "../base/index.js";
import { packedStrides, upTo } from "../buffer/index.js";
import { emptyFields, offsetsOf, PROFILES, pool } from "./pooling.js";
import { fieldsOf, stackFields } from "./profile-fields.js";

/**
 * Adds each position along `dim` into its place among `size` new ones, or drops it at -1: the one way in which bins are
 * merged, moved or discarded. The fields of a profile pool.
 */
export function regroup(values: Variable, dim: string, places: Int32Array, size: number): Variable {
  const fields = fieldsOf(values);
  if (fields) {
    const [{ dims, shape }] = fields;
    const sizes = shape.with(dims.indexOf(dim), size);
    const pooled = emptyFields(PROFILES, sizeOf(sizes));
    const all = dims.map((own, d) => (own === dim ? places : upTo(shape[d])));
    pool(
      PROFILES,
      pooled,
      fields.map((field) => field.floats()),
      offsetsOf(all, packedStrides(sizes)),
    );
    return stackFields(pooled.map((field) => Variable.packed(dims, sizes, field)));
  }
  const move = (source: Variable): Variable =>
    transformLanes(source, dim, size, (data, start, result, at) => {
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
