import { kindOf } from "../coordinate-kind.js";
import { coordsWithin, Labelled } from "../labelled.js";
import { blank, type Variable } from "../variable.js";
import { match } from "./match.js";
import { takePoints } from "./take.js";

/** Selects points: indexers that share a dim pair their positions, and each dim that they select gives way to theirs. */
export function selectPoints(array: Labelled, points: ReadonlyMap<string, Labelled>): Labelled {
  const kept = array.variable.dims.filter((dim) => !points.has(dim));
  const frame = array.with(
    blank(
      kept,
      kept.map((dim) => array.variable.sizeAlong(dim)),
    ),
  );
  const { arrays, coords: brought } = match([frame, ...points.values()]);
  const positions = new Map([...points.keys()].map((dim, k) => [dim, arrays[k + 1].variable]));
  const variable = takePoints(array.variable, positions);
  const coords = new Map<string, Variable>();
  for (const [name, coordinate] of array.coords) {
    const [taken, at] = [takePoints(coordinate, positions), positions.get(name)];
    const attrs = at && kindOf(name)?.select(coordinate, at.values as Int32Array);
    // A coordinate that is named after a dim of the result has to be that dim's labels.
    if (!variable.dims.includes(name) || String(taken.dims) === name)
      coords.set(name, attrs ? taken.withAttrs(attrs) : taken);
  }
  for (const [name, coordinate] of coordsWithin(brought, variable.dims))
    if (!coords.has(name)) coords.set(name, coordinate);
  return new Labelled(variable, coordsWithin(coords, variable.dims), array.name);
}
