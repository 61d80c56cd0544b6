import type { Filter } from "h5wasm";
import { list, show, XhistError } from "../../../src/base/index.js";
import { coordinatesIn, dimsBySize, lastName, placesOf, type RawAttrs } from "../../conventions/cf/index.js";
import { addressOf, type DatasetAt, readAttributes, scaleAddresses } from "./elements.js";
import type { Hdf5File } from "./file.js";
import type { Hdf5 } from "./library.js";

/** NetCDF-4 stores a dim without labels as a dataset whose NAME starts like this. */
export const BARE_DIM = "This is a netCDF dimension but not a netCDF variable.";
/** And under this prefix, a variable that has a dim's name without being its labels. */
export const NOT_LABELS = "_nc4_non_coord_";

/** A dataset as HDF5 describes it. */
export interface Member extends DatasetAt {
  readonly name: string;
  readonly attrs: RawAttrs;
  readonly filters: readonly Filter[];
}

/** A variable with the names of its dims. */
export interface NamedMember extends Member {
  readonly dims: readonly string[];
  /** Whether the file names them, as NetCDF does. */
  readonly hasDims: boolean;
  /** The path of the scale along each dim, where it has one. */
  readonly scales: readonly (string | undefined)[];
}

export interface Group {
  readonly attrs: RawAttrs;
  readonly variables: readonly NamedMember[];
  readonly groups: readonly string[];
  /** Links that lead out of the file or nowhere. */
  readonly links: readonly string[];
}

function describe(library: Hdf5, id: bigint, path: string): Member {
  return {
    path,
    name: lastName(path).replace(new RegExp(`^${NOT_LABELS}`), ""),
    metadata: library.get_dataset_metadata(id, path),
    filters: library.get_dataset_filters(id, path),
    attrs: readAttributes(library, id, path),
  };
}

function isScale({ attrs }: Member): boolean {
  return attrs.get("CLASS") === "DIMENSION_SCALE";
}

function isVariable({ attrs }: Member): boolean {
  return !String(attrs.get("NAME")).startsWith(BARE_DIM);
}

function idsIn({ attrs }: Member, name: string): number[] {
  const ids = attrs.get(name);
  return ids instanceof Int32Array ? [...ids] : [];
}

/**
 * The path of the scale along each dim, where it has one. The library searches the whole file for the path of a scale,
 * so it is asked only about those that are not yet in `byAddress`.
 */
function scalesOf(
  library: Hdf5,
  id: bigint,
  member: Member,
  byId: ReadonlyMap<number, string>,
  byAddress: Map<number, string>,
): (string | undefined)[] {
  const ids = idsIn(member, "_Netcdf4Coordinates");
  let addresses: (number | undefined)[] | undefined;
  return (member.metadata.shape ?? []).map((_, d) => {
    // A scale can have none attached, so a NetCDF coordinate of several dims lists them by number.
    if (isScale(member)) return d === 0 ? member.path : byId.get(ids[d]);
    if (byId.has(ids[d])) return byId.get(ids[d]);
    addresses ??= scaleAddresses(library, id, member.path);
    const address = addresses[d];
    const path = byAddress.get(address ?? Number.NaN) ?? library.get_attached_scales(id, member.path, d)[0];
    if (address !== undefined) byAddress.set(address, path);
    return path;
  });
}

export async function entriesIn(
  file: Hdf5File,
  parts: readonly string[],
): Promise<Map<string, "group" | "dataset" | "link">> {
  const path = `/${parts.join("/")}`;
  const kinds = new Map<string, "group" | "dataset" | "link">();
  for (const name of await file.use((library, id) => library.get_names(id, path, false))) {
    const child = `/${[...parts, name].join("/")}`;
    const kind = await file.use((library, id) => {
      const type = library.get_type(id, child);
      if (type === library.H5G_TYPE) return undefined;
      return type === library.H5G_GROUP ? "group" : type === library.H5G_DATASET ? "dataset" : "link";
    });
    if (kind) kinds.set(child, kind);
  }
  return kinds;
}

/** The first of these places that has a dataset. The library fails on a path that leads nowhere, so it is walked. */
async function firstDataset(file: Hdf5File, places: readonly string[][]): Promise<string | undefined> {
  for (const place of places) {
    let kind: string | undefined = "group";
    for (let depth = 0; depth < place.length && kind !== undefined; depth++) {
      const entries: Map<string, string> = kind === "group" ? await entriesIn(file, place.slice(0, depth)) : new Map();
      kind = entries.get(`/${place.slice(0, depth + 1).join("/")}`);
    }
    if (kind === "dataset") return `/${place.join("/")}`;
  }
  return undefined;
}

/** Describes one group, by NetCDF-4's rules where the file follows them. */
export async function readGroup(file: Hdf5File, parts: readonly string[]): Promise<Group> {
  let entries = await entriesIn(file, []);
  const pathsOf = (kind: string): string[] => [...entries].flatMap(([path, own]) => (own === kind ? [path] : []));
  const groups = (): string[] => pathsOf("group").map((path) => path.slice(1));
  for (let depth = 1; depth <= parts.length; depth++) {
    const path = parts.slice(0, depth).join("/");
    if (!groups().includes(path))
      throw new XhistError("NOT_FOUND", `it has no group ${show(path)}, but ${list(groups())}`);
    entries = await entriesIn(file, parts.slice(0, depth));
  }
  const members = new Map<string, Member>();
  for (const path of pathsOf("dataset"))
    members.set(path, await file.use((library, id) => describe(library, id, path)));
  const scales = [...members.values()].filter(isScale);
  const byId = new Map(scales.flatMap((scale) => idsIn(scale, "_Netcdf4Dimid").map((n) => [n, scale.path] as const)));
  const byAddress = new Map<number, string>();
  for (const { path } of scales.toReversed())
    byAddress.set(await file.use((library, id) => addressOf(library, id, path)), path);
  const names = new Set([...members.values()].map(({ name }) => name));
  const phony = dimsBySize();
  const variables: NamedMember[] = [];
  for (const member of members.values()) {
    if (!isVariable(member)) continue;
    const paths = await file.use((library, id) => scalesOf(library, id, member, byId, byAddress));
    const labels = member.attrs.get("DIMENSION_LABELS");
    const dims: string[] = [];
    for (const [d, path] of paths.entries()) {
      const label: unknown = [labels].flat()[d];
      dims.push(
        path ? lastName(path) : String(label || phony(member.metadata.shape?.[d] ?? 0, dims, (n) => `phony_dim_${n}`)),
      );
      if (!path || names.has(dims[d])) continue;
      // The labels of a dim that belongs to a group further up. This loop comes to them in their turn.
      names.add(dims[d]);
      members.set(path, await file.use((library, id) => describe(library, id, path)));
    }
    variables.push({ ...member, dims, hasDims: paths.every(Boolean), scales: paths });
    for (const reference of coordinatesIn(member.attrs)) {
      if (names.has(lastName(reference))) continue;
      const path = await firstDataset(file, placesOf(reference, parts));
      if (path === undefined) continue;
      names.add(lastName(reference));
      members.set(path, await file.use((library, id) => describe(library, id, path)));
    }
  }
  const attrs = await file.use((library, id) => readAttributes(library, id, `/${parts.join("/")}`));
  return { attrs, variables, groups: groups(), links: pathsOf("link").map(lastName) };
}
