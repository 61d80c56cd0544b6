import type { BigIntStats, Dirent } from "node:fs";
import type { FileSystemAdapter } from "tinyglobby";
import { printable, XhistError } from "../../src/base/index.js";
import { FORMATS, formatByExtension } from "../formats/index.js";
import { fileError, guarded, HAS_NODE, nodeModule, pathOf, systemCode } from "../sources/index.js";

/** What makes a path a pattern. */
const WILDCARD: RegExp = /[*?[{]/;

type Listed = (error: Error | null, entries: Dirent[]) => void;
type Globber = Pick<typeof import("tinyglobby"), "glob">;

/** Node's own modules, which a browser's bundle must not name. */
export interface Disk {
  readonly fs: typeof import("node:fs");
  readonly path: typeof import("node:path");
}

/** Undefined where it fails: opening the file will say why. */
export function statOf({ fs }: Disk, path: string): BigIntStats | undefined {
  try {
    return fs.statSync(path, { bigint: true });
  } catch {
    return undefined;
  }
}

/** Whether a folder is one data set. A store that has lost its metadata is still one, to be reported. */
function isStore(disk: Disk, path: string): boolean {
  if (formatByExtension(path)?.folder) return true;
  return FORMATS.some(({ folder }) => folder?.markers.some((marker) => statOf(disk, disk.path.join(path, marker))));
}

/** Only plain folders, and links to them, are searched. A store is matched whole, and a broken link is not passed over. */
function asMatched(disk: Disk, folder: string, entry: Dirent): Dirent {
  const path = disk.path.join(folder, entry.name);
  if (entry.isFile() || (statOf(disk, path)?.isDirectory() && !isStore(disk, path))) return entry;
  return Object.assign(entry, { isFile: () => true, isDirectory: () => false, isSymbolicLink: () => false });
}

/** By a name that bundlers for browsers do not try to follow. */
function loadGlobber(): Promise<Globber> {
  const specifier = ["tiny", "globby"].join("");
  return import(/* webpackIgnore: true */ /* @vite-ignore */ specifier);
}

/**
 * The files and stores that match a pattern, in order of name; undefined for what is no pattern, as a path that exists
 * never is. A folder that cannot be listed is an error, and so is a pattern without matches.
 */
export async function matchesOf(
  given: unknown,
  load: () => Promise<Globber> = loadGlobber,
): Promise<string[] | undefined> {
  if (!HAS_NODE || typeof given !== "string" || !WILDCARD.test(given)) return undefined;
  const [pattern, disk] = [await pathOf(given), { fs: await nodeModule("fs"), path: await nodeModule("path") }];
  if (pattern === undefined || !WILDCARD.test(pattern) || statOf(disk, pattern)) return undefined;
  const faults: Error[] = [];
  const list = (folder: string, options: { withFileTypes: true }, done: Listed): void =>
    disk.fs.readdir(folder, options, (error, entries = []) => {
      if (error && systemCode(error) !== "ENOENT" && systemCode(error) !== "ENOTDIR")
        faults.push(fileError(error, "read", printable(folder)));
      done(
        null,
        entries.map((entry) => asMatched(disk, folder, entry)),
      );
    });
  const fs = { readdir: list } as FileSystemAdapter;
  // From anywhere else, `../*/a.nc` would miss the match in the current folder.
  const plain = pattern.slice(0, pattern.lastIndexOf("/", pattern.search(WILDCARD)) + 1);
  const options = { fs, cwd: disk.path.resolve(plain), expandDirectories: false };
  const found = await guarded("read", printable(pattern), async () =>
    (await load()).glob(pattern.slice(plain.length), options),
  );
  if (faults.length > 0) throw faults[0];
  if (found.length === 0) throw new XhistError("NOT_FOUND", `no file matches ${printable(pattern)}`);
  return found.map((match) => disk.path.resolve(plain, match)).sort();
}
