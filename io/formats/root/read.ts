import { list, show, unknownName, XhistError } from "../../../src/base/index.js";
import type { FormatReader } from "../../conventions/index.js";
import { tableReader } from "../../conventions/table/index.js";
import type { ByteSource } from "../../sources/index.js";
import type { FormatOptions } from "../options.js";
import { type Found, find, joinPath, kindOf, onlyTree, whyNoVariable } from "./contents.js";
import { openHistograms } from "./directory.js";
import { openProfile } from "./profile.js";
import { type Directory, type Key, openRootFile, type RootFile, readDirectory, readRecord } from "./records.js";
import { openTree } from "./tree/table.js";

async function openTable(file: RootFile, key: Key, { dims, wanted }: FormatOptions): Promise<FormatReader> {
  return tableReader(await openTree(file, key), dims, wanted);
}

/** What a directory holds beside its variables: groups, and objects that cannot be read. */
function othersIn(keys: Iterable<[string, Key]>, path: string): { groups: string[]; unreadable: [string, string][] } {
  const all = [...keys];
  return {
    groups: all.flatMap(([name, key]) => (kindOf(key) === "other" ? [] : joinPath(path, name))),
    unreadable: all.flatMap(([name, key]) => (kindOf(key) === "other" ? [[name, whyNoVariable(key, name)]] : [])),
  };
}

/**
 * The only tree of a file, or the histograms of a directory; of those only the wanted ones, since there may be thousands.
 * A directory that is named gives its tree only if it has no histograms, or none of those that are wanted.
 */
async function openDirectory(
  file: RootFile,
  directory: Directory,
  path: string,
  options: FormatOptions,
): Promise<FormatReader> {
  const { wanted, group } = options;
  const found = new Map<string, Found>();
  for (const name of wanted ?? []) found.set(name, await find(file, directory, name));
  const keys = wanted ? new Map([...found].flatMap(([name, { key }]) => (key ? [[name, key]] : []))) : directory.latest;
  const histograms = new Map([...keys].filter(([, key]) => kindOf(key) === "histogram"));
  const settled = histograms.size > 0 && (wanted ? histograms.size === found.size : group !== undefined);
  const tree = settled ? undefined : await onlyTree(file, directory);
  if (tree) {
    const table = await openTable(file, tree[1], options);
    const { groups, unreadable } = othersIn(
      [...directory.latest].filter(([name]) => name !== tree[0]),
      path,
    );
    const misplaced = [...keys].flatMap(([name, key]): [string, string][] =>
      wanted ? [[name, whyNoVariable(key, joinPath(path, name))]] : [],
    );
    return {
      ...table,
      groups,
      unreadable: new Map([...(wanted ? misplaced : unreadable), ...(table.unreadable ?? [])]),
    };
  }
  const reader = await openHistograms(file, histograms);
  for (const [name, { key, directory: last, within }] of found) {
    if (key || reader.coords.has(name)) continue;
    const trees = [...last.latest].flatMap(([own, its]) => (kindOf(its) === "tree" ? joinPath(path, within, own) : []));
    const owner = joinPath(path, within) ? `the directory ${show(joinPath(path, within))}` : file.source.name;
    const { code, message } = unknownName("variable", name, owner, [...last.latest.keys()]);
    throw new XhistError(
      code,
      trees.length > 0 ? `${message}; for a branch, set the option group to one of ${list(trees)}` : message,
    );
  }
  const rest = [...keys].filter(([name]) => !histograms.has(name));
  const { groups, unreadable } = othersIn(rest, path);
  const reasons = wanted
    ? rest.map(([name, key]): [string, string] => [name, whyNoVariable(key, joinPath(path, name))])
    : unreadable;
  return { ...reader, groups, unreadable: new Map([...(reader.unreadable ?? []), ...reasons]) };
}

/** Opens the directory, the profile or the tree that `group` names. */
export async function openRoot(source: ByteSource, options: FormatOptions): Promise<FormatReader> {
  const file = await openRootFile(source, options);
  const path = joinPath(...(options.group ?? "").split("/"));
  if (path === "") return openDirectory(file, file.top, path, options);
  const { key, directory, within } = await find(file, file.top, path);
  if (key === undefined) {
    const known = [...directory.latest.keys()].map((name) => joinPath(within, name));
    throw unknownName("group", path, source.name, known);
  }
  switch (kindOf(key)) {
    case "directory":
      return openDirectory(file, await readDirectory(source, key), path, options);
    case "tree":
      return openTable(file, key, options);
    case "profile":
      return openProfile(await readRecord(file, key), key.className);
    case "histogram":
      return openHistograms(file, new Map([[key.name, key]]));
    default:
      throw new XhistError("UNSUPPORTED", `${show(path)} ${whyNoVariable(key, path)}`);
  }
}
