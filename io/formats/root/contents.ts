// Finding objects by their paths.

import { checkLimit, printable, show } from "../../../src/base/index.js";
import { isHistogram } from "./histogram.js";
import { isProfile } from "./profile.js";
import { type Directory, type Key, type RootFile, readDirectory } from "./records.js";

const MAX_DEPTH = 64;
const MAX_SEARCHED = 100_000;

export type Kind = "directory" | "tree" | "profile" | "histogram" | "other";

export function kindOf({ className }: Key): Kind {
  if (className === "TDirectory" || className === "TDirectoryFile") return "directory";
  if (className === "TTree" || className === "TNtuple" || className === "TNtupleD") return "tree";
  return isProfile(className) ? "profile" : isHistogram(className) ? "histogram" : "other";
}

/** Why an object is no variable, as the rest of a sentence that starts with its name. */
export function whyNoVariable(key: Key, path: string): string {
  const className = printable(key.className);
  if (/^ROOT::(Experimental::)?RNTuple$/.test(className))
    return "is an RNTuple, which xhist does not read; save it as a TTree, or as Parquet";
  return kindOf(key) === "other"
    ? `is of the class ${className}, which xhist does not read`
    : `is a ${className}; open it with the option group: ${show(path)}`;
}

export function joinPath(...parts: string[]): string {
  return parts.filter((part) => part !== "").join("/");
}

/** An object, or where the search for it ended. */
export interface Found {
  readonly key: Key | undefined;
  /** The last directory on the way. */
  readonly directory: Directory;
  readonly within: string;
}

/** Follows a path such as `dir/name` or `name;2` from a directory. A name may itself hold a slash. */
export async function find(file: RootFile, from: Directory, path: string): Promise<Found> {
  const parts = path.split("/").filter((part) => part !== "");
  checkLimit(parts.length, MAX_DEPTH, "directories in a path", "move the object up");
  for (let [directory, depth] = [from, 0]; ; depth++) {
    const named = (name: string): Key | undefined => directory.latest.get(name) ?? directory.cycles.get(name);
    const [key, next] = [named(parts.slice(depth).join("/")), named(parts[depth])];
    if (key || !next || kindOf(next) !== "directory")
      return { key, directory, within: parts.slice(0, depth).join("/") };
    directory = await readDirectory(file.source, next);
  }
}

/** The only tree in or below a directory; undefined if there are none or several. */
export async function onlyTree({ source }: RootFile, from: Directory): Promise<Key | undefined> {
  const [directories, visited] = [[from], new Set<number>()];
  let trees: Key[] = [];
  for (const { latest } of directories) {
    trees = trees.concat([...latest.values()].filter((key) => kindOf(key) === "tree"));
    if (trees.length > 1) return undefined;
    for (const key of latest.values()) {
      if (kindOf(key) !== "directory" || visited.has(key.seek)) continue;
      checkLimit(visited.add(key.seek).size, MAX_SEARCHED, "directories to search for a tree", "set the option group");
      directories.push(await readDirectory(source, key));
    }
  }
  return trees[0];
}
