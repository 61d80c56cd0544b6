import { show, warn } from "../../../src/base/index.js";
import type { Storage } from "../../../src/buffer/index.js";
import { zipFolder } from "../../codecs/compression/index.js";
import { cfReader, chunkShapes, dimsBySize, groupParts, type RawVariable } from "../../conventions/cf/index.js";
import type { FormatReader } from "../../conventions/index.js";
import type { ByteSource, FolderSource } from "../../sources/index.js";
import type { FormatOptions } from "../options.js";
import { readBox } from "./chunks.js";
import { arraysIn, type Found, isGroup, readHierarchy, unknownGroup } from "./hierarchy.js";
import { publicAttrs, type ZarrArray } from "./metadata.js";

/** A fill value this far from 0, such as -9999, is most likely meant to stand for no value. */
const LEAST_SENTINEL = 99;

function warnOfSentinel(name: string, { fill, bare }: ZarrArray, values: Storage): void {
  if (!bare || typeof fill !== "number" || !(Math.abs(fill) >= LEAST_SENTINEL && Number.isFinite(fill))) return;
  const stored = values instanceof Float32Array ? Math.fround(fill) : fill;
  if (!(values as Float64Array).includes(stored)) return;
  const remedy = "if it stands for no value, mask it with where, or give the array the attr _FillValue";
  warn("SUSPECT", `${show(name)} holds its fill value, ${fill}, which is read as a value; ${remedy}`);
}

/** Opens one group of a Zarr store, of version 2 or 3, or a store that is a single array. */
export async function openZarr(folder: FolderSource, options: FormatOptions): Promise<FormatReader> {
  const parts = groupParts(options.group);
  const path = parts.map((part) => `${part}/`).join("");
  const hierarchy = await readHierarchy(folder);
  const top = await hierarchy.node(path);
  if (top === undefined) throw await unknownGroup(hierarchy, parts.join("/"));
  const own = parts.at(-1) ?? /([^/\\]+?)(\.zarr)?(\.zip)?[/\\]?$/.exec(folder.name)?.[1] ?? "values";
  const [arrays, groups] = isGroup(top)
    ? await arraysIn(hierarchy, parts, options.wanted)
    : [new Map<string, Found>([[own, { path, array: top }]]), []];
  const bySize = dimsBySize();
  const rawVariable = (name: string, { path: prefix, array }: Found): RawVariable | string => {
    if (typeof array === "string") return array;
    const { shape, chunks, attrs, type } = array;
    const dims: string[] = [];
    for (const [d, dim] of array.dims.entries())
      dims.push(dim ?? bySize(shape[d], dims, () => (isGroup(top) ? `${name}_dim_${d}` : `dim_${d}`)));
    const read: RawVariable["read"] = async (start, count) => {
      const values = await readBox(folder, prefix, array, { start, shape: count }, options);
      if (options.decode !== false) warnOfSentinel(name, array, values);
      return values;
    };
    return { dims, shape, chunks, attrs, type: array.isChar ? "char" : type.dtype, read };
  };
  // Those that are asked for lend their names to the dims that have none.
  const isWanted = ([name]: [string, Found]): number => Number(options.wanted?.includes(name) ?? false);
  const made = new Map(
    [...arrays].sort((a, b) => isWanted(b) - isWanted(a)).map(([name, found]) => [name, rawVariable(name, found)]),
  );
  const variables = new Map([...arrays.keys()].map((name) => [name, made.get(name) ?? ""]));
  const attrs = publicAttrs(isGroup(top) ? top.group : {});
  const reader = await cfReader({ attrs, variables, groups, defaultFill: false }, options);
  // Whatever else went wrong in a store that has changed is a consequence of that.
  const read: FormatReader["read"] = (names, piece) => reader.read(names, piece).finally(() => folder.confirm?.());
  return { ...reader, read, chunks: chunkShapes(variables) };
}

/** Opens a Zarr store that is one zip file. */
export async function openZippedZarr(source: ByteSource, options: FormatOptions): Promise<FormatReader> {
  return openZarr(await zipFolder(source, ["zarr.json", ".zgroup", ".zarray"], options), options);
}
