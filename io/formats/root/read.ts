import { show, unknownName, XhistError } from "../../../src/base/index.js";
import type { FormatReader } from "../../conventions/index.js";
import type { ByteSource } from "../../sources/index.js";
import type { FormatOptions } from "../options.js";
import { find, joinPath, kindOf, whyNoVariable } from "./contents.js";
import { openDirectory, openHistograms } from "./directory.js";
import { openProfile } from "./profile.js";
import { openRootFile, readDirectory, readRecord } from "./records.js";
import { openTree } from "./tree/table.js";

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
      return openTree(file, key, options);
    case "profile":
      return openProfile(await readRecord(file, key), key.className);
    case "histogram":
      return openHistograms(file, new Map([[key.name, key]]));
    default:
      throw new XhistError("UNSUPPORTED", `${show(path)} ${whyNoVariable(key, path)}`);
  }
}
