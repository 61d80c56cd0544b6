import { isRecord, list, show, XhistError } from "../../../src/base/index.js";
import { type Json, parseJson, recordIn } from "../../codecs/index.js";
import { coordinatesIn, lastName, placesOf } from "../../conventions/cf/index.js";
import type { FolderSource } from "../../sources/index.js";
import { arrayV2, arrayV3, type ZarrArray } from "./metadata.js";

/** A group with its attributes, an array, or the reason why an array cannot be read. */
export type ZarrNode = { readonly group: Json } | ZarrArray | string;

export function isGroup(node: ZarrNode | undefined): node is { readonly group: Json } {
  return typeof node === "object" && "group" in node;
}

/** The metadata of a store. Paths end in a slash, but for that of the root, which is empty. */
export interface Hierarchy {
  node(path: string): Promise<ZarrNode | undefined>;
  /** The names that may be nodes in a group; undefined where there is no way to list them. */
  children(path: string): Promise<string[] | undefined>;
}

type Load = (key: string) => Promise<Json | undefined>;

function checkVersion(json: Json, version: number): Json {
  if (json.zarr_format === version) return json;
  throw new XhistError(
    "UNSUPPORTED",
    `it states the Zarr version ${show(json.zarr_format)} where ${version} is expected`,
  );
}

/** In a group, metadata that breaks the rules spoils only its own array. */
function arrayAt(path: string, parse: () => ZarrArray | string): ZarrArray | string {
  try {
    return parse();
  } catch (error) {
    if (path === "" || !(error instanceof XhistError)) throw error;
    return `has faulty metadata: ${error.message}`;
  }
}

async function nodeV2(load: Load, path: string): Promise<ZarrNode | undefined> {
  const array = await load(`${path}.zarray`);
  const json = array ?? (await load(`${path}.zgroup`));
  if (json === undefined) return undefined;
  checkVersion(json, 2);
  const attrs = (await load(`${path}.zattrs`)) ?? {};
  return array ? arrayAt(path, () => arrayV2(array, attrs)) : { group: attrs };
}

async function nodeV3(load: Load, path: string): Promise<ZarrNode | undefined> {
  const json = await load(`${path}zarr.json`);
  if (json === undefined) return undefined;
  return checkVersion(json, 3).node_type === "array"
    ? arrayAt(path, () => arrayV3(json))
    : { group: recordIn(json.attributes ?? {}, "attributes") };
}

/** All the metadata by key, if the store has it in one place. */
async function consolidated(load: Load, root: Json | undefined): Promise<Map<string, unknown> | undefined> {
  const all = root ? root.consolidated_metadata : await load(".zmetadata");
  if (!isRecord(all)) return undefined;
  const entries = Object.entries(recordIn(all.metadata, "the consolidated metadata"));
  if (root === undefined) return new Map(entries);
  return new Map(entries.map(([path, json]) => [`${path}/zarr.json`, json])).set("zarr.json", root);
}

export async function readHierarchy(folder: FolderSource): Promise<Hierarchy> {
  const fromFile: Load = async (key) => {
    const bytes = await folder.get(key);
    return bytes && recordIn(parseJson(bytes, show(key)), show(key));
  };
  const root = await fromFile("zarr.json");
  // Consolidated metadata goes stale when a store is changed, so it serves only where folders cannot be listed.
  const listable = folder.folders && (root ?? (await folder.get(".zgroup")) ?? (await folder.get(".zarray")));
  const known = listable ? undefined : await consolidated(fromFile, root);
  const load: Load = known
    ? async (key) => (known.has(key) ? recordIn(known.get(key), show(key)) : undefined)
    : fromFile;
  return {
    node: (path) => (root ? nodeV3 : nodeV2)(load, path),
    async children(path: string): Promise<string[] | undefined> {
      const below = [...(known?.keys() ?? [])]
        .filter((key) => key.startsWith(path))
        .map((key) => key.slice(path.length).split("/"));
      const names = known
        ? below.filter((parts) => parts.length === 2).map(([name]) => name)
        : await folder.folders?.(path.slice(0, -1));
      return names && [...new Set(names)].sort();
    },
  };
}

/** The error for a group that is not there. */
export async function unknownGroup(hierarchy: Hierarchy, path: string): Promise<XhistError> {
  const groups: string[] = [];
  for (const name of (await hierarchy.children("")) ?? []) {
    if (isGroup(await nodeAt(hierarchy, [name]))) groups.push(name);
  }
  return new XhistError("NOT_FOUND", `it has no group ${show(path)}; at its root are ${list(groups)}`);
}

/** An array or the reason why it cannot be read, and the path of its files. */
export interface Found {
  readonly path: string;
  readonly array: ZarrArray | string;
}

async function nodeAt(hierarchy: Hierarchy, parts: readonly string[]): Promise<ZarrNode | undefined> {
  return parts.some((name) => /^\.{0,2}$|[/\\]/.test(name)) ? undefined : hierarchy.node(`${parts.join("/")}/`);
}

/**
 * The arrays in a group, with the coordinates that they name here or in the groups above, and the paths of its groups.
 * Where a store cannot be listed, they are only those that are wanted.
 */
export async function arraysIn(
  hierarchy: Hierarchy,
  group: readonly string[],
  wanted?: readonly string[],
): Promise<[Map<string, Found>, string[]]> {
  const listed = await hierarchy.children(group.map((part) => `${part}/`).join(""));
  if (listed === undefined && wanted === undefined) {
    throw new XhistError(
      "UNSUPPORTED",
      "a server cannot list a store that is not consolidated; name the variables, or run zarr.consolidate_metadata on it",
    );
  }
  const [arrays, groups] = [new Map<string, Found>(), [] as string[]];
  for (const name of new Set(listed ?? wanted)) {
    const [node, path] = [await nodeAt(hierarchy, [...group, name]), [...group, name].join("/")];
    if (isGroup(node)) groups.push(path);
    else if (node !== undefined) arrays.set(name, { path: `${path}/`, array: node });
  }
  const sought = new Set<string>();
  for (const { array } of arrays.values()) {
    if (typeof array === "string") continue;
    const fits = (other: ZarrArray): boolean =>
      other.dims.every((dim, d) => dim !== undefined && array.shape[array.dims.indexOf(dim)] === other.shape[d]);
    for (const reference of [...array.dims, ...coordinatesIn(array.attrs)]) {
      const key = JSON.stringify([reference, array.dims, array.shape]);
      if (reference === undefined || arrays.has(lastName(reference)) || sought.has(key)) continue;
      sought.add(key);
      const here = listed ? [] : [[...group, reference]];
      for (const place of [...here, ...placesOf(reference, group)]) {
        const node = await nodeAt(hierarchy, place);
        if (node === undefined || isGroup(node)) continue;
        if (place === here[0] || (typeof node === "object" && fits(node)))
          arrays.set(lastName(reference), { path: `${place.join("/")}/`, array: node });
        break;
      }
    }
  }
  return [arrays, groups];
}
