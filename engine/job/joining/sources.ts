// Which files a job goes through piece by piece, and which only supply further variables.

import type { VariableInfo } from "../../../io/index.js";
import { displayName } from "../../../io/sources/index.js";
import { LabelUnion, type Tile } from "../../../src/array/combine/index.js";
import { commonType, type PlainVariable, variableFrom } from "../../../src/array/convert/index.js";
import { blank, Labelled, type Variable } from "../../../src/array/index.js";
import { list, show, unknownName, warn, XhistError } from "../../../src/base/index.js";
import { scaleOf } from "../../../src/time/index.js";
import { termsOf } from "../../task/query.js";
import type { InputFile, Inventory, Query } from "../../task/task.js";
import { checkAgreement } from "../agreement.js";
import { Supplier } from "./suppliers.js";

/** A file, the variables and coordinates that it has, and an array without values that has its dims and labels. */
export interface Holding extends Tile {
  readonly file: InputFile;
  readonly infos: ReadonlyMap<string, VariableInfo>;
  readonly inventory: Inventory;
}

/** A variable that lies in other files than those which are cut into pieces. */
export interface Companion {
  readonly supplier: Supplier;
  readonly files: readonly InputFile[];
}

export interface Sources {
  /** The name with the most dims, whose files are cut into pieces. */
  readonly leading: string;
  readonly primaries: readonly Holding[];
  readonly companions: readonly Companion[];
  /** All that the job reads, from files or from memory. */
  readonly names: readonly string[];
}

/** Revives coordinates. Those that are one plain form become one Variable. */
export function reviver(): (coords: readonly (readonly [string, PlainVariable])[]) => [string, Variable][] {
  const revived = new Map<PlainVariable, Variable>();
  return (coords) =>
    coords.map(([name, plain]) => {
      const coordinate = revived.get(plain) ?? variableFrom(plain);
      revived.set(plain, coordinate);
      return [name, coordinate];
    });
}

export function holdingsOf(files: readonly (Inventory & { readonly file: InputFile })[]): Holding[] {
  const revive = reviver();
  return files.map((inventory) => ({
    file: inventory.file,
    title: displayName(inventory.file.path),
    frame: new Labelled(blank(inventory.dims, inventory.shape), new Map(revive(inventory.coords))),
    infos: new Map([...inventory.variables, ...inventory.labelling]),
    inventory,
  }));
}

function infoOf({ infos }: Holding, name: string): VariableInfo {
  return infos.get(name) as VariableInfo;
}

function companionOf(name: string, all: readonly Holding[]): Companion {
  // Every file of a run repeats the coordinates of its grid.
  const isCoordinate = all.every(({ inventory }) => inventory.labelling.some(([own]) => own === name));
  const holders = isCoordinate && !all[0].frame.index(name) ? all.slice(0, 1) : all;
  const infos = holders.map((holding) => infoOf(holding, name));
  const blanks = { pieces: [], variables: [], keys: [], dims: [], shape: [], coords: [], timeEnds: [] };
  checkAgreement(
    holders.map(({ file }, k) => ({ ...blanks, file, names: [[name, infos[k]]] })),
    [],
    true,
  );
  const [{ dims, dtype, attrs }] = infos;
  const type = scaleOf(infos[0])
    ? dtype === "datetime"
      ? dtype
      : "float64"
    : commonType(
        infos.map((info) => info.dtype),
        "join",
      );
  const tiles = holders.map(({ title, frame }) => ({
    title,
    frame: frame.with(
      blank(
        dims,
        dims.map((dim) => frame.variable.sizeAlong(dim)),
      ),
    ),
  }));
  const filled = [...tiles.keys()].filter((k) => tiles[k].frame.variable.size !== 0);
  const used = filled.length > 0 ? filled : [0];
  return {
    supplier: new Supplier(
      name,
      { dims, dtype: type, attrs },
      used.map((k) => tiles[k]),
    ),
    files: used.map((k) => holders[k].file),
  };
}

/** Tells whether a file has only labels that the primary ones have too, and so holds other variables rather than other data. */
function gridOf(primaries: readonly Holding[]): (holding: Holding) => boolean {
  const unions = new Map<string, LabelUnion>();
  const unionAlong = (dim: string): LabelUnion => {
    const union = unions.get(dim) ?? new LabelUnion(dim);
    for (const { frame } of unions.has(dim) ? [] : primaries) if (frame.index(dim)) union.add(frame.coordinate(dim));
    unions.set(dim, union);
    return union;
  };
  return ({ frame }) => {
    const shared = frame.variable.dims.filter((dim) => frame.index(dim) && primaries[0].frame.index(dim));
    const isSnapshot = [...frame.coords.values()].some((own) => own.dims.length === 0 && scaleOf(own));
    return (
      shared.length > 0 &&
      !isSnapshot &&
      shared.every((dim) => !unionAlong(dim).find(frame.coordinate(dim)).includes(-1))
    );
  };
}

/** A file that has no part in the job is refused, unless it only has other variables on the same grid. */
export function sourcesOf(holdings: readonly Holding[], query: Query): Sources {
  const merged = <T>(read: (own: Inventory) => readonly (readonly [string, T])[]): Record<string, T> =>
    Object.fromEntries(holdings.toReversed().flatMap(({ inventory }) => read(inventory)));
  const [variables, coords] = [merged((own) => own.variables), merged((own) => own.labelling)];
  const name = holdings.length > 1 ? "the data in these files" : holdings[0].title;
  const [unreadable, groups] = [merged((own) => own.unreadable), holdings[0]?.inventory.groups ?? []];
  const terms = termsOf(query, { name, variables, lists: {}, coords, unreadable, groups });
  const rank = (own: string): number =>
    2 * (variables[own] ?? coords[own]).dims.length + Number(Object.hasOwn(variables, own));
  const [leading] = terms.names.toSorted((a, b) => rank(b) - rank(a));
  if (leading === undefined)
    throw new XhistError(
      "INVALID_ARGUMENT",
      "the job reads nothing from its files; name a variable of theirs, or use histogram",
    );
  const primaries = holdings.filter(({ infos }) => infos.has(leading));
  const lacks = ({ title, infos }: Holding, own: string): XhistError =>
    unknownName("name", own, title, [...infos.keys()]);
  const companions = terms.names.flatMap((own) => {
    const without = primaries.filter(({ infos }) => !infos.has(own));
    if (without.length > 0 && without.length < primaries.length) throw lacks(without[0], own);
    return without.length > 0
      ? companionOf(
          own,
          holdings.filter(({ infos }) => infos.has(own)),
        )
      : [];
  });
  const idle = holdings.filter(
    ({ infos }) => !infos.has(leading) && !companions.some(({ supplier }) => infos.has(supplier.name)),
  );
  const isOnGrid = gridOf(primaries);
  const odd = idle.find((holding) => !isOnGrid(holding));
  if (odd) throw lacks(odd, leading);
  if (idle.length > 0)
    warn(
      "LEFT_OUT",
      `the job reads nothing from ${idle.length} of its files, which lack ${show(leading)}: ${list(idle.map(({ title }) => title))}`,
    );
  return { leading, primaries, companions, names: [...terms.names, ...terms.foreign] };
}
