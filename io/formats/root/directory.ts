import { list, show, unknownName, XhistError } from "../../../src/base/index.js";
import { checkExpansion } from "../../codecs/index.js";
import { type FormatReader, heldReader, JoinedHistograms } from "../../conventions/index.js";
import type { FormatOptions } from "../options.js";
import { type Found, find, joinPath, kindOf, onlyTree, whyNoVariable } from "./contents.js";
import { contentsOf, gridOf, readHistogram } from "./histogram.js";
import { type Directory, type Key, type RootFile, readRecord } from "./records.js";
import { openTree } from "./tree/table.js";

/** Reads histograms, of which one that xhist cannot hold leaves the others readable. */
export async function openHistograms(file: RootFile, keys: ReadonlyMap<string, Key>): Promise<FormatReader> {
  const [joined, unreadable] = [new JoinedHistograms(), new Map<string, string>()];
  let unpacked = 0;
  for (const [name, key] of keys) {
    const cursor = await readRecord(file, key);
    unpacked += cursor.bytes.length;
    checkExpansion(unpacked, file.source.size, file.limits);
    try {
      const stored = readHistogram(cursor, key.className);
      const grid = gridOf(stored);
      joined.add(name, { variables: new Map([[name, contentsOf(stored, grid)]]), coords: grid.coords, name }, true);
    } catch (error) {
      if (!(error instanceof XhistError) || error.code === "INVALID_FILE") throw error;
      unreadable.set(name, `is a ${key.className} that cannot be read: ${error.message}`);
    }
  }
  return { ...heldReader(joined.variables, joined.coords, {}), unreadable };
}

function notFound(file: RootFile, path: string, name: string, { directory: { latest }, within }: Found): XhistError {
  const place = joinPath(path, within);
  const error = unknownName("variable", name, place ? `the directory ${show(place)}` : file.source.name, [
    ...latest.keys(),
  ]);
  const trees = [...latest].flatMap(([own, key]) => (kindOf(key) === "tree" ? joinPath(place, own) : []));
  if (trees.length === 0) return error;
  return new XhistError(error.code, `${error.message}; for a branch, set the option group to one of ${list(trees)}`);
}

/**
 * The only tree in or below a directory, or else its histograms; of those only the wanted ones, since there may be thousands.
 * The histograms come first if they are all that is wanted, or if the option `group` names their directory.
 */
export async function openDirectory(
  file: RootFile,
  directory: Directory,
  path: string,
  options: FormatOptions,
): Promise<FormatReader> {
  // To a job, a name that a branch shares with a histogram means the branch.
  const [wanted, group] = [options.tentative ? undefined : options.wanted, options.group];
  const found = new Map<string, Found>();
  for (const name of wanted ?? []) found.set(name, await find(file, directory, name));
  const keys = wanted
    ? [...found].flatMap(([name, { key }]) => (key ? [[name, key] as const] : []))
    : [...directory.latest];
  const histograms = new Map(keys.filter(([, key]) => kindOf(key) === "histogram"));
  const settled = histograms.size > 0 && (wanted ? histograms.size === found.size : group !== undefined);
  const tree = settled ? undefined : await onlyTree(file, directory);
  const reader = await (tree ? openTree(file, tree, options) : openHistograms(file, histograms));
  for (const [name, own] of tree ? [] : found)
    if (!own.key && !reader.coords.has(name)) throw notFound(file, path, name, own);
  const [groups, unreadable] = [[] as string[], new Map(reader.unreadable)];
  for (const [name, key] of keys) {
    if (tree ? key === tree && !wanted : histograms.has(name)) continue;
    if (wanted || kindOf(key) === "other") unreadable.set(name, whyNoVariable(key, joinPath(path, name)));
    else groups.push(joinPath(path, name));
  }
  return { ...reader, groups, unreadable };
}
