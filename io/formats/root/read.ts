import { show, unknownName, XhistError } from "../../../src/base/index.js";
import type { FormatReader } from "../../conventions/index.js";
import type { ByteSource } from "../../sources/index.js";
import type { FormatOptions } from "../options.js";
import { find, joinPath, kindOf, whyNoVariable } from "./contents.js";
import { openHistograms } from "./directory.js";
import { openProfile } from "./profile.js";
import { type Directory, type Key, openRootFile, type RootFile, readDirectory, readRecord } from "./records.js";

/** The histograms of a directory: all, or only those that are wanted, since there may be thousands. */
async function openDirectory(
  file: RootFile,
  directory: Directory,
  path: string,
  { wanted }: FormatOptions,
): Promise<FormatReader> {
  const keys = new Map<string, Key>(wanted ? [] : directory.latest);
  for (const name of wanted ?? []) {
    const { key, directory: last, within } = await find(file, directory, name);
    const owner = joinPath(path, within) ? `the directory ${show(joinPath(path, within))}` : file.source.name;
    if (key) keys.set(name, key);
    else if (!/_(bins|label)$/.test(name)) throw unknownName("variable", name, owner, [...last.latest.keys()]);
  }
  const reader = await openHistograms(file, new Map([...keys].filter(([, key]) => kindOf(key) === "histogram")));
  const unreadable = new Map(reader.unreadable);
  const groups: string[] = [];
  for (const [name, key] of keys) {
    if (kindOf(key) === "histogram") continue;
    if (wanted || kindOf(key) === "other") unreadable.set(name, whyNoVariable(key, joinPath(path, name)));
    else groups.push(joinPath(path, name));
  }
  return { ...reader, unreadable, groups };
}

/** Opens the directory, the profile or the tree that `group` names. */
export async function openRoot(source: ByteSource, options: FormatOptions): Promise<FormatReader> {
  const file = await openRootFile(source);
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
    case "profile":
      return openProfile(await readRecord(source, key), key.className);
    case "histogram":
      return openHistograms(file, new Map([[key.name, key]]));
    default:
      throw new XhistError("UNSUPPORTED", `${show(path)} ${whyNoVariable(key, path)}`);
  }
}
