import { isRecord, list, show, XhistError } from "../../../src/base/index.js";
import { type Json, parseJson, recordIn } from "../../codecs/index.js";
import type { FolderSource } from "../../sources/index.js";
import { arrayV2, arrayV3, type ZarrArray } from "./metadata.js";

/** A group with its attributes, an array, or the reason why an array cannot be read. */
export type ZarrNode = { readonly group: Json } | ZarrArray | string;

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

async function nodeV2(load: Load, path: string): Promise<ZarrNode | undefined> {
  const array = await load(`${path}.zarray`);
  const json = array ?? (await load(`${path}.zgroup`));
  if (json === undefined) return undefined;
  checkVersion(json, 2);
  const attrs = (await load(`${path}.zattrs`)) ?? {};
  return array ? arrayV2(array, attrs) : { group: attrs };
}

async function nodeV3(load: Load, path: string): Promise<ZarrNode | undefined> {
  const json = await load(`${path}zarr.json`);
  if (json === undefined) return undefined;
  return checkVersion(json, 3).node_type === "array"
    ? arrayV3(json)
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
    const node = await hierarchy.node(`${name}/`);
    if (typeof node === "object" && "group" in node) groups.push(name);
  }
  return new XhistError("NOT_FOUND", `it has no group ${show(path)}; at its root are ${list(groups)}`);
}

/** The nodes in a group. Where they cannot be listed, those that are wanted and the coordinates that they name. */
export async function nodesIn(
  hierarchy: Hierarchy,
  path: string,
  wanted?: readonly string[],
): Promise<Map<string, ZarrNode>> {
  const listed = await hierarchy.children(path);
  if (listed === undefined && wanted === undefined) {
    throw new XhistError(
      "UNSUPPORTED",
      "a server cannot list a store that is not consolidated; name the variables, or run zarr.consolidate_metadata on it",
    );
  }
  const names = new Set(listed ?? wanted);
  const nodes = new Map<string, ZarrNode>();
  for (const name of names) {
    const node = /^\.{0,2}$|[/\\]/.test(name) ? undefined : await hierarchy.node(`${path}${name}/`);
    if (node !== undefined) nodes.set(name, node);
    if (listed || typeof node !== "object" || "group" in node) continue;
    for (const other of [...node.dims, ...String(node.attrs.get("coordinates") ?? "").split(" ")])
      if (other) names.add(other);
  }
  return nodes;
}
