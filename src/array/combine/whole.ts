// The labels that some parts have between them, for a selection that is meant for all of them together.

import { show, XhistError } from "../../base/index.js";
import { inverted, upTo } from "../../buffer/index.js";
import { sameLabels } from "../convert/times.js";
import { Labelled } from "../labelled.js";
import type { Selection } from "../select/isel.js";
import { blank, type Variable } from "../variable.js";
import { isTable } from "./datasets.js";
import { LabelUnion } from "./label-union.js";
import { checkOneCalendar, type Tile } from "./tiling.js";

/** One dim of the whole. */
export interface WholeDim {
  readonly size: number;
  readonly labels: Variable | undefined;
  /** For each part that has the dim, where its positions lie in the whole. */
  readonly places: readonly (Int32Array | undefined)[];
}

/** Labels may repeat from part to part. A scalar coordinate counts as one label, and the rows of tables follow one another. */
export function wholeAlong(tiles: readonly Tile[], dim: string): WholeDim | undefined {
  const indexes = tiles.map(({ frame }) => {
    const own = frame.coords.get(dim);
    return own?.dims.length === 0 ? own.broadcast([dim]) : frame.index(dim);
  });
  const sizes = tiles.map(({ frame }, k) => indexes[k]?.size ?? frame.variable.sizeAlong(dim));
  const holders = [...tiles.keys()].filter((k) => sizes[k] !== undefined);
  if (holders.length === 0) return undefined;
  const [first] = holders;
  const [labels, size] = [indexes[first], sizes[first]];
  const placed = (find: (k: number) => Int32Array): WholeDim["places"] =>
    sizes.map((own, k) => (own === undefined ? undefined : find(k)));
  const unknown = holders.find((k) => Number.isNaN(sizes[k]));
  if (unknown !== undefined)
    throw new XhistError(
      "INVALID_ARGUMENT",
      `the size of ${show(dim)} is not known before ${tiles[unknown].title} is read; use a condition on its columns, or convert it to Parquet`,
    );
  if (holders.every((k) => isTable(tiles[k].frame) && !indexes[k])) {
    let end = 0;
    const places = placed((k) => {
      end += sizes[k];
      return upTo(sizes[k], end - sizes[k]);
    });
    return { size: end, labels, places };
  }
  const odd = holders.find((k) => (labels ? !indexes[k] : indexes[k] || sizes[k] !== size));
  if (odd !== undefined)
    throw new XhistError(
      "MISMATCH",
      `${show(dim)} has size ${size} in ${tiles[first].title} and ${sizes[odd]} in ${tiles[odd].title}, and not both have labels to join it by`,
    );
  for (const k of holders) checkOneCalendar(dim, tiles[first], tiles[k]);
  const same = upTo(size);
  if (!labels || indexes.every((own) => !own || sameLabels(labels, own)))
    return { size, labels, places: placed(() => same) };
  const union = new LabelUnion(dim);
  const slots = placed((k) => union.add(indexes[k] ?? labels));
  const { labels: all, order } = union.settle("first");
  const moved = inverted(order, order.length);
  return { size: all.size, labels: all, places: slots.map((own) => own?.map((slot) => moved[slot])) };
}

/** An array without values along some dims of the whole. */
export function wholeFrame(dims: ReadonlyMap<string, WholeDim>): Labelled {
  const coords = [...dims].flatMap(([dim, { labels }]) => (labels ? [[dim, labels] as const] : []));
  return new Labelled(
    blank(
      [...dims.keys()],
      Array.from(dims.values(), ({ size }) => size),
    ),
    new Map(coords),
  );
}

export function listedPositions(selection: Selection): Int32Array {
  if (typeof selection === "number") return Int32Array.of(selection);
  return selection instanceof Int32Array
    ? selection
    : new Int32Array(selection.count).map((_, i) => selection.start + i * selection.step);
}

/** For each part, its own positions that a selection in the whole takes, rising. */
export function takenOfEach({ size, places }: WholeDim, selection: Selection): (Int32Array | undefined)[] {
  const wanted = new Uint8Array(size);
  for (const position of listedPositions(selection)) wanted[position] = 1;
  const known = new Map(
    Array.from(new Set(places), (own) => [own, own && upTo(own.length).filter((i) => wanted[own[i]])]),
  );
  return places.map((own) => known.get(own));
}
