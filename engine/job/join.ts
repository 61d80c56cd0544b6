import { isDeepStrictEqual } from "node:util";
import type { DType } from "../../core.js";
import { cast, commonType } from "../../src/array/convert/index.js";
import {
  anyFloat32,
  comparable,
  compareKeys,
  type Key,
  keyOf,
  keysOf,
  sameValues,
  Variable,
} from "../../src/array/index.js";
import { LabelIndex } from "../../src/array/select/index.js";
import { sizeOf } from "../../src/base/index.js";
import { allocate, type Slots, type Stored } from "../../src/buffer/index.js";
import { checkCells, type Frame } from "../../src/histogram/index.js";
import { cellsAt, type Places, run } from "../task/counts.js";
import { variableFrom } from "../task/plain.js";
import type { FileDescription } from "../task/task.js";

/** The kept dims of all the files together, and where those of each file lie in them. */
export interface Joined extends Frame {
  readonly places: readonly Places[];
}

function filled(
  dims: readonly string[],
  shape: readonly number[],
  values: readonly Stored[],
  dtype: DType,
  like: Variable,
): Variable {
  const data = allocate(dtype, values.length);
  const slots: Slots = data;
  for (let i = 0; i < values.length; i++) slots[i] = values[i];
  return Variable.packed(dims, shape, data, dtype, like.attrs);
}

/** The labels stay in the order of the first file if it has them all, as texts always do. Otherwise they are sorted. */
function joinLabels(
  dim: string,
  indexes: readonly Variable[],
): { labels: Variable; places: Map<Variable, Int32Array> } {
  const distinct = [...new Set(indexes)];
  const dtype = commonType(
    distinct.map((index) => index.dtype),
    "join",
  );
  const float32 = anyFloat32(distinct);
  const spellings = new Map<Key, Stored>();
  const keys = distinct.map((index) => {
    const [own, { values }] = [keysOf(index, float32), cast(index, dtype)];
    for (const [i, key] of own.entries())
      if (index.dtype === dtype || !spellings.has(key)) spellings.set(key, values[i]);
    return own;
  });
  const order = [...spellings.keys()];
  if (dtype !== "string" && order.length > new Set(keys[0]).size) {
    const directions = distinct.filter(({ size }) => size > 1).map((index) => LabelIndex.of(index).direction);
    order.sort(compareKeys);
    if (directions.length > 0 && directions.every((direction) => direction === -1)) order.reverse();
  }
  const positions = new Map(order.map((key, i) => [key, i]));
  return {
    labels: filled(
      [dim],
      [order.length],
      order.map((key) => spellings.get(key) ?? null),
      dtype,
      indexes[0],
    ),
    places: new Map(distinct.map((index, k) => [index, Int32Array.from(keys[k], (key) => positions.get(key) ?? 0)])),
  };
}

/** A coordinate that labels no dim, if the files give it one value at every place. */
function joinOther(
  parts: readonly (Variable | undefined)[],
  { dims: all, shape: sizes, places }: Omit<Joined, "coords">,
): Variable | undefined {
  const [first] = parts;
  const fits = (part: Variable | undefined): part is Variable =>
    part !== undefined &&
    String(part.dims.toSorted()) === String(first?.dims.toSorted()) &&
    comparable(part.dtype, first?.dtype ?? part.dtype);
  if (first === undefined || !parts.every(fits)) return undefined;
  const shape = first.dims.map((dim) => sizes[all.indexOf(dim)]);
  const [dtype, float32] = [
    commonType(
      parts.map((part) => part.dtype),
      "join",
    ),
    anyFloat32(parts),
  ];
  const values = new Array<Stored>(sizeOf(shape));
  let covered = 0;
  for (const [k, part] of parts.entries()) {
    if (part === parts[k - 1] && part.dims.every((dim) => places[k].get(dim) === places[k - 1].get(dim))) continue;
    const own = cast(part, dtype).values;
    for (const [i, cell] of cellsAt({ dims: first.dims, shape }, part.dims, places[k]).entries()) {
      const [earlier, later] = [values[cell], own[i]].map((value) => keyOf(value, float32));
      if (earlier === undefined) covered++;
      else if (earlier !== later && !Object.is(earlier, later)) return undefined;
      values[cell] = own[i];
    }
  }
  return covered === values.length ? filled(first.dims, shape, values, dtype, first) : undefined;
}

/** Joins the kept dims of files that agree: equal labels share a place, and new ones extend the dim. */
export function joinFiles(files: readonly FileDescription[]): Joined {
  const [{ dims }] = files;
  const own = files.map(({ coords }) => new Map(coords));
  const partsOf = (name: string): (Variable | undefined)[] => {
    let last: Variable | undefined;
    return own.map((coords, k) => {
      const plain = coords.get(name);
      if (plain !== own[k - 1]?.get(name)) last = plain && variableFrom(plain);
      return last;
    });
  };
  const indexes = new Map<string, Variable>();
  const places = files.map(() => new Map<string, Int32Array>());
  const shape = dims.map((dim, d) => {
    const parts = partsOf(dim).filter((part) => part !== undefined);
    const joined = parts.length > 0 ? joinLabels(dim, parts) : undefined;
    const positions = run(0, files[0].shape[d]);
    for (const [k, mine] of places.entries()) mine.set(dim, joined?.places.get(parts[k]) ?? positions);
    if (joined) indexes.set(dim, joined.labels);
    return joined?.labels.size ?? positions.length;
  });
  checkCells(sizeOf(shape));
  const coords = [...own[0].keys()].flatMap((name): [string, Variable][] => {
    const coordinate = indexes.get(name) ?? joinOther(partsOf(name), { dims, shape, places });
    return coordinate ? [[name, coordinate]] : [];
  });
  return { dims, shape, coords: new Map(coords), places };
}

/** A description that shares the coordinates which it has in common with `other`, so that a thousand files hold one grid. */
export function sharingCoords(description: FileDescription, other: FileDescription | undefined): FileDescription {
  const known = new Map(other?.coords);
  const coords = description.coords.map(([name, own]) => {
    const twin = known.get(name);
    const same =
      twin?.dtype === own.dtype &&
      isDeepStrictEqual(twin.attrs, own.attrs) &&
      sameValues(variableFrom(twin), variableFrom(own));
    return [name, same ? twin : own] as const;
  });
  return { ...description, coords };
}
