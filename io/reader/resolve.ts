import { findLabels, listedPositions, type WholeDim } from "../../src/array/combine/index.js";
import { blank, Labelled, unwrapEach, Variable } from "../../src/array/index.js";
import {
  BY_POSITION,
  byLabel,
  type Resolved,
  type Resolver,
  resolveAll,
  type Selection,
  take,
} from "../../src/array/select/index.js";
import { firstAbove, show, unknownName, XhistError } from "../../src/base/index.js";
import type { FormatReader } from "../conventions/index.js";
import type { PartOptions } from "./options.js";

/** The whole coordinate that labels `dim`, as an array labelled by itself. */
export async function readIndex(reader: FormatReader, dim: string): Promise<Labelled | undefined> {
  const dims = reader.coords.get(dim)?.dims;
  const labels = dims?.length === 1 && dims[0] === dim ? (await reader.read([dim], {})).get(dim) : undefined;
  return labels && new Labelled(labels, new Map([[dim, labels]]), dim);
}

/** What to read along each dim, and the points to take of that afterwards. */
export async function resolvePart(reader: FormatReader, options: PartOptions): Promise<Resolved> {
  const { isel = {}, sel = {} } = options;
  const coords = new Map<string, Variable>();
  for (const [dim, indexer] of Object.entries({ ...unwrapEach("isel", isel), ...unwrapEach("sel", sel) })) {
    const index = Object.hasOwn(sel, dim) || indexer instanceof Labelled ? await readIndex(reader, dim) : undefined;
    if (index) coords.set(dim, index.variable);
  }
  return resolveOn(
    new Labelled(blank([...reader.sizes.keys()], [...reader.sizes.values()]), coords),
    options,
    "the file",
  );
}

/** The same, given an array that has the dims and their labels. */
export function resolveOn(frame: Labelled, { isel = {}, sel = {}, ...options }: PartOptions, owner: string): Resolved {
  const { dims } = frame.variable;
  const [byPosition, byLabels] = [unwrapEach("isel", isel), unwrapEach("sel", sel)];
  const given = { ...byPosition, ...byLabels };
  const named = Object.keys(given);
  for (const dim of named) {
    if (!dims.includes(dim)) throw unknownName("dim", dim, owner, dims);
    if (Object.hasOwn(byPosition, dim) && Object.hasOwn(byLabels, dim))
      throw new XhistError("INVALID_ARGUMENT", `${show(dim)} is in both isel and sel; select it in one of them`);
  }
  const labels = byLabel(options, dims, owner);
  const by = (dim: string): Resolver => (Object.hasOwn(byLabels, dim) ? labels : BY_POSITION);
  const grid = frame.with(
    blank(
      named,
      named.map((dim) => frame.variable.sizeAlong(dim)),
    ),
  );
  const resolved = resolveAll(grid, given, {
    along: (array, dim, indexer) => by(dim).along(array, dim, indexer),
    each: (array, dim, values) => by(dim).each(array, dim, values),
  });
  const along = new Map(resolved.along);
  const points = [...resolved.points].map(([dim, point]) => {
    const positions = point.variable.floats();
    const read = Float64Array.from(new Set(positions.filter((position) => position >= 0))).sort();
    along.set(dim, Int32Array.from(read));
    const places = positions.map((position) => (position < 0 ? Number.NaN : firstAbove(read, position) - 1));
    return [dim, point.with(Variable.packed(point.variable.dims, point.variable.shape, places))] as const;
  });
  return { along, points: new Map(points) };
}

/**
 * Where a selection of the whole lies in an array that has just its positions: by the labels `found` there, if it is given
 * them, and otherwise in rising order. A label that is not found has the place -1.
 */
export function placesIn(
  dim: string,
  { labels }: WholeDim,
  selection: Selection,
  found: Variable | undefined,
): Int32Array {
  const picks = listedPositions(selection);
  if (labels && found) return findLabels(dim, found, take(labels, dim, picks));
  const rising = Float64Array.from(new Set(picks)).sort();
  return picks.map((position) => firstAbove(rising, position) - 1);
}
