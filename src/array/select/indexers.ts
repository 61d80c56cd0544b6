import { entriesOf, show, XhistError } from "../../base/index.js";
import { Labelled } from "../labelled.js";
import { Variable } from "../variable.js";
import { type Resolver, type Selection, selectAlong } from "./isel.js";
import { match } from "./match.js";
import { selectPoints } from "./points.js";

function matchMask(array: Labelled, dim: string, indexer: unknown): unknown {
  if (!(indexer instanceof Labelled) || array.index(dim)?.dtype === "bool") return indexer;
  const { dims, dtype } = indexer.variable;
  if (dtype !== "bool" || dims.length !== 1 || !array.variable.dims.includes(dims[0])) return indexer;
  if (dims[0] === array.checkDim(dim)) return match([array, indexer]).arrays[1];
  throw new XhistError("MISMATCH", `a mask along ${show(dims[0])} cannot select along ${show(dim)}; use its own dim`);
}

/** What a selection takes of each dim by itself, and the positions of the points that it takes across several. */
export interface Resolved {
  readonly along: ReadonlyMap<string, Selection>;
  readonly points: ReadonlyMap<string, Labelled>;
}

/** A DataArray brings its own dims, unless it is one value, a mask, or as good as a plain list. */
function bringsDims(array: Labelled, dim: string, indexer: unknown): indexer is Labelled {
  if (!(indexer instanceof Labelled)) return false;
  const { dims, dtype } = indexer.variable;
  return dims.length > 0 && String(dims) !== "dim_0" && (dtype !== "bool" || array.index(dim)?.dtype === "bool");
}

export function resolveAll(array: Labelled, indexers: Readonly<Record<string, unknown>>, resolver: Resolver): Resolved {
  const entries = entriesOf("the selection", indexers).map(
    ([dim, indexer]) => [array.checkDim(dim), matchMask(array, dim, indexer)] as const,
  );
  const labelled = entries.flatMap(([dim, indexer]) =>
    bringsDims(array, dim, indexer) ? [[dim, indexer] as const] : [],
  );
  const [along, points] = [new Map<string, Selection>(), new Map<string, Labelled>()];
  for (const [dim, indexer] of labelled) {
    const { variable } = indexer;
    const shared = labelled.some(([other, own]) => other !== dim && own.variable.dims.includes(dim));
    if (String(variable.dims) === dim && !shared) continue;
    const positions = resolver.each(array, dim, variable.reshaped([dim], [variable.size]));
    points.set(dim, indexer.with(Variable.packed(variable.dims, variable.shape, positions, "int32")));
  }
  for (const [dim, indexer] of entries) if (!points.has(dim)) along.set(dim, resolver.along(array, dim, indexer));
  return { along, points };
}

/** Takes views before copies, so that no more is copied than the result needs. */
export function applyResolved(array: Labelled, { along, points }: Resolved): Labelled {
  const copies = (selection: Selection): number => Number(selection instanceof Int32Array);
  const outer = [...along]
    .sort(([, a], [, b]) => copies(a) - copies(b))
    .reduce((selected, [dim, selection]) => selectAlong(selected, dim, selection), array);
  return points.size === 0 ? outer : selectPoints(outer, points);
}

export function selectAll(array: Labelled, indexers: Readonly<Record<string, unknown>>, resolver: Resolver): Labelled {
  return applyResolved(array, resolveAll(array, indexers, resolver));
}
