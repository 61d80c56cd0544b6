import { sizeOf } from "../../base/index.js";
import { allocate, packedStrides, type Slots } from "../../buffer/index.js";
import { scaleOf } from "../../time/index.js";
import { cast, commonType } from "../convert/cast.js";
import { onScale } from "../convert/times.js";
import { anyFloat32, comparable, keyOf } from "../labels.js";
import { Variable } from "../variable.js";

/** A part of a coordinate, and where its positions along each of its dims lie in the whole. */
export interface Patch {
  readonly coordinate: Variable;
  places: Int32Array[];
}

/** The whole that some patches make, if they cover it and agree where they overlap. */
export function patchedTogether(given: readonly Patch[], sizeAlong: (dim: string) => number): Variable | undefined {
  const scale = scaleOf(given[0].coordinate);
  if (scale && given.some(({ coordinate }) => scaleOf(coordinate)?.sharesCalendar(scale) === false)) return undefined;
  const patches = given.map(({ coordinate, places }) => ({ coordinate: onScale(scale, coordinate, ""), places }));
  const parts = patches.map(({ coordinate }) => coordinate);
  const [{ dims, dtype: first, attrs }] = parts;
  const fits = (part: Variable): boolean =>
    String(part.dims.toSorted()) === String(dims.toSorted()) && comparable(part.dtype, first);
  if (!parts.every(fits)) return undefined;
  const shape = dims.map(sizeAlong);
  const [dtype, float32] = [
    commonType(
      parts.map((part) => part.dtype),
      "join",
    ),
    anyFloat32(parts),
  ];
  const [values, covered, strides] = [
    allocate(dtype, sizeOf(shape)),
    new Uint8Array(sizeOf(shape)),
    packedStrides(shape),
  ];
  const slots: Slots = values;
  for (const { coordinate, places } of patches) {
    const own = cast(coordinate, dtype).values;
    for (let i = 0; i < own.length; i++) {
      let cell = 0;
      for (let d = places.length - 1, rest = i; d >= 0; rest = Math.floor(rest / places[d--].length))
        cell += places[d][rest % places[d].length] * strides[dims.indexOf(coordinate.dims[d])];
      const [earlier, later] = [keyOf(values[cell], float32), keyOf(own[i], float32)];
      if (covered[cell] && earlier !== later && !Object.is(earlier, later)) return undefined;
      covered[cell] = 1;
      slots[cell] = own[i];
    }
  }
  return covered.includes(0) ? undefined : Variable.packed(dims, shape, values, dtype, attrs);
}
