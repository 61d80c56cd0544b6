import { zipFolder } from "../../codecs/compression/index.js";
import { cfReader, chunkShapes, groupParts, type RawVariable } from "../../conventions/cf/index.js";
import type { FormatReader } from "../../conventions/index.js";
import type { ByteSource, FolderSource } from "../../sources/index.js";
import type { FormatOptions } from "../options.js";
import { readBox } from "./chunks.js";
import { nodesIn, readHierarchy, unknownGroup } from "./hierarchy.js";
import { publicAttrs, type ZarrArray } from "./metadata.js";

/** Opens one group of a Zarr store, of version 2 or 3, or a store that is a single array. */
export async function openZarr(folder: FolderSource, options: FormatOptions): Promise<FormatReader> {
  const parts = groupParts(options.group);
  const path = parts.map((part) => `${part}/`).join("");
  const hierarchy = await readHierarchy(folder);
  const top = await hierarchy.node(path);
  if (top === undefined) throw await unknownGroup(hierarchy, parts.join("/"));
  const variables = new Map<string, RawVariable | string>();
  const add = (name: string, prefix: string, array: ZarrArray | string, unnamedDim: string): void => {
    if (typeof array === "string") variables.set(name, array);
    else {
      const { shape, chunks, attrs, type } = array;
      const dims = array.dims.map((dim, d) => dim ?? `${unnamedDim}_${d}`);
      const read: RawVariable["read"] = (start, count) =>
        readBox(folder, prefix, array, { start, shape: count }, options.signal);
      variables.set(name, { dims, shape, chunks, attrs, type: type.dtype, read });
    }
  };
  const groups: string[] = [];
  const isGroup = typeof top === "object" && "group" in top;
  if (isGroup) {
    for (const [name, node] of await nodesIn(hierarchy, path, options.wanted)) {
      if (typeof node === "object" && "group" in node) groups.push(path + name);
      else add(name, `${path}${name}/`, node, `${name}_dim`);
    }
  } else add(parts.at(-1) ?? /([^/\\]+?)(\.zarr)?(\.zip)?[/\\]?$/.exec(folder.name)?.[1] ?? "values", path, top, "dim");
  const attrs = publicAttrs(isGroup ? top.group : {});
  const reader = await cfReader({ attrs, variables, groups, defaultFill: false }, options);
  // Whatever else went wrong in a store that has changed is a consequence of that.
  const read: FormatReader["read"] = (names, piece) => reader.read(names, piece).finally(() => folder.confirm?.());
  return { ...reader, read, chunks: chunkShapes(variables) };
}

/** Opens a Zarr store that is one zip file. */
export async function openZippedZarr(source: ByteSource, options: FormatOptions): Promise<FormatReader> {
  return openZarr(await zipFolder(source, ["zarr.json", ".zgroup", ".zarray"]), options);
}
