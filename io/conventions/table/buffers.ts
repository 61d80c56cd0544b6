import { Variable } from "../../../src/array/index.js";
import {
  allocate,
  type Box,
  copyInto,
  type DType,
  isPacked,
  packedView,
  type Storage,
} from "../../../src/buffer/index.js";

/** Gives storage, whose contents are to be overwritten. `allocate` is one. */
export type Room = (dtype: DType, size: number) => Storage;

/** Gives the same storage each time: to touch fresh memory costs more than to write it to a file. */
export function recycled(): Room {
  let held: { dtype: DType; storage: Storage } | undefined;
  return (dtype, size) => {
    if (held?.dtype !== dtype || held.storage.length < size) held = { dtype, storage: allocate(dtype, size) };
    return Array.isArray(held.storage) ? allocate(dtype, size) : held.storage.subarray(0, size);
  };
}

/** The elements of a part of a variable, repeated over a box; in C order, and copied only if they must be. */
export function spread(part: Variable, { dims, shape }: Box, room: Room = allocate): Storage {
  const cells = part.broadcast(dims, shape);
  if (isPacked(cells.view)) return cells.values;
  const values = room(cells.dtype, cells.size);
  copyInto(packedView(values, shape), cells.view);
  return values;
}

/** The positions that a box covers along one of its dims. */
export function positionsIn({ dims, start, shape }: Box, dim: string, room: Room): Variable {
  const [first, count] = [start[dims.indexOf(dim)], shape[dims.indexOf(dim)]];
  const positions = room("int32", count) as Int32Array;
  for (let i = 0; i < count; i++) positions[i] = first + i;
  return Variable.along(dim, positions, "int32");
}
