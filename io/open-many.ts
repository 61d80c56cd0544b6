// Several files as one Dataset. Only what a selection takes of each is read.

import {
  alike,
  type CombineOptions,
  combineParts,
  isTable,
  jointFrame,
  listedPositions,
  type Part,
  takenOfEach,
  trySplit,
  type WholeDim,
  wholeAlong,
  wholeFrame,
} from "../src/array/combine/index.js";
import { type Attrs, blank, contentsOf, type Dataset, type Labelled, wrap, wrapDataset } from "../src/array/index.js";
import { mustBe, unknownName, XhistError } from "../src/base/index.js";
import { frameOf, matchesOf, type PartOptions, placesIn, type Reader, resolveOn } from "./reader/index.js";
import type { Source } from "./sources/index.js";

/** One source; or a glob pattern or a list, whose files are combined by their labels. */
export type Sources = Source | readonly Source[];

/** Opens a file for as long as `use` takes. */
export type WithReader = <T>(source: Source, use: (reader: Reader) => Promise<T>) => Promise<T>;

/** What one file has of the wanted variables. */
interface Holding extends Part {
  readonly source: Source;
  readonly frame: Labelled;
}

/** The files of a list or a pattern; undefined for one plain source. */
export async function severalOf(given: Sources): Promise<Source[] | undefined> {
  if (!Array.isArray(given)) return matchesOf(given);
  if (given.length === 0) throw mustBe("the sources", "at least one", given);
  const lists = await Promise.all(given.map(async (source) => (await matchesOf(source)) ?? [source]));
  return lists.flat();
}

/** The files that have any of the variables, each with arrays that have their dims and labels but no values. */
async function holdingsOf(
  sources: readonly Source[],
  open: WithReader,
  wanted: readonly string[] | undefined,
): Promise<Holding[]> {
  const [holdings, known]: [Holding[], Set<string>] = [[], new Set()];
  for (const source of sources) {
    await open(source, async (reader) => {
      const infos = new Map(
        Object.entries({ ...(wanted && { ...reader.coords, ...reader.lists }), ...reader.variables }),
      );
      for (const name of [...infos.keys(), ...Object.keys(reader.unreadable)]) known.add(name);
      const refused = wanted?.find((name) => Object.hasOwn(reader.unreadable, name));
      if (refused !== undefined) await reader.read([refused]);
      const frame = await frameOf(reader);
      const arrays = [...infos]
        .filter(([name]) => wanted?.includes(name) ?? true)
        .map(
          ([name, { dims }]) =>
            [
              name,
              frame.with(
                blank(
                  dims,
                  dims.map((dim) => reader.sizes[dim]),
                ),
              ),
            ] as const,
        );
      // A table that lacks a column would otherwise lose its rows in silence.
      if (arrays.length > 0 || isTable(frame))
        holdings.push({ source, title: reader.name, frame, arrays: new Map(arrays) });
    });
  }
  for (const name of wanted ?? []) if (!known.has(name)) throw unknownName("variable", name, "the files", [...known]);
  if (holdings.length > 0 || wanted) return holdings;
  throw new XhistError("NOT_FOUND", "none of the files has variables; set the option group, if they lie in one");
}

async function readAll(
  holdings: readonly Holding[],
  open: WithReader,
  namesOf: (holding: Holding) => readonly string[] | undefined,
  partOf: (k: number) => PartOptions | undefined,
): Promise<[Part[], Attrs]> {
  const [parts, attrs]: [Part[], Attrs[]] = [[], []];
  for (const [k, holding] of holdings.entries()) {
    const part = partOf(k);
    const read = part && (await open(holding.source, (reader) => reader.readPart(namesOf(holding), part)));
    if (read) parts.push({ title: holding.title, arrays: contentsOf(read).arrays });
    if (read) attrs.push(read.attrs);
  }
  return [parts, attrs[0]];
}

export async function openMany(
  sources: readonly Source[],
  open: WithReader,
  wanted: readonly string[] | undefined,
  { isel = {}, sel = {}, gaps, ...options }: PartOptions & CombineOptions,
): Promise<Dataset> {
  const holdings = await holdingsOf(sources, open, wanted);
  const tables = holdings.every(({ frame }) => isTable(frame));
  const namesOf = ({ arrays }: Holding): readonly string[] | undefined =>
    wanted?.filter((name) => tables || arrays.has(name));
  const named = Object.keys({ ...isel, ...sel });
  // The rows of tables, and snapshots with scalar labels, have their places only once they are joined.
  if (
    tables ||
    named.length === 0 ||
    named.some((dim) => holdings.some(({ frame }) => frame.coords.get(dim)?.dims.length === 0))
  ) {
    const [parts, attrs] = await readAll(holdings, open, namesOf, () => ({}));
    return wrapDataset(combineParts(parts, { gaps }), attrs).isel(isel).sel(sel, options);
  }
  // A selection makes gaps of its own, so those between the files are looked for first. An overlap matters only within it.
  for (const group of gaps === "allow" ? [] : alike(holdings)) {
    for (const dim of jointFrame(group[0].arrays.values()).variable.dims) {
      const split = trySplit(
        dim,
        group.filter(({ frame }) => frame.index(dim)?.size),
      );
      if (!(split instanceof XhistError)) split.checkNoGap();
    }
  }
  const wholes = new Map<string, WholeDim>();
  for (const dim of named) {
    const whole = wholeAlong(holdings, dim);
    if (whole === undefined) throw unknownName("dim", dim, "the files", holdings[0].frame.variable.dims);
    wholes.set(dim, whole);
  }
  const { along, points } = resolveOn(wholeFrame(wholes), { isel, sel, ...options }, "the files");
  // Empty parts have no places among each other, so an empty selection reads one label, and drops it once they are joined.
  const taken = [...wholes].map(([dim, whole]) => {
    const picks = listedPositions(along.get(dim) ?? 0);
    return [dim, takenOfEach(whole, picks.length > 0 ? picks : 0)] as const;
  });
  const [parts, attrs] = await readAll(holdings, open, namesOf, (k) => ({
    isel: Object.fromEntries(taken.flatMap(([dim, own]) => (own[k] ? [[dim, own[k]]] : []))),
  }));
  const joined = wrapDataset(combineParts(parts, { gaps: "allow" }), attrs);
  const ordered = [...wholes].flatMap(([dim, whole]): [string, number | Int32Array][] => {
    const selection = along.get(dim);
    if (selection === undefined || !Object.hasOwn(joined.sizes, dim)) return [];
    const found = new Set(whole.places).size > 1 ? contentsOf(joined).coords.get(dim) : undefined;
    const places = placesIn(dim, whole, selection, found);
    if (typeof selection === "number") return [[dim, places[0]]];
    return places.length === joined.sizes[dim] && places.every((place, i) => place === i) ? [] : [[dim, places]];
  });
  const atPoints = [...points].filter(([dim]) => Object.hasOwn(joined.sizes, dim));
  return joined
    .isel(Object.fromEntries(ordered))
    .isel(Object.fromEntries(atPoints.map(([dim, at]) => [dim, wrap(at)])));
}
