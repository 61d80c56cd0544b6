import { type BigIntStats, type Dirent, readdir, statSync } from "node:fs";
import { join, resolve } from "node:path";
import type { FileSystemAdapter } from "tinyglobby";
import { FORMATS, formatByExtension } from "../../io/formats/index.js";
import { fileError, guarded, systemCode } from "../../io/sources/index.js";
import { printable } from "../../src/base/index.js";

/** What makes a path a pattern. */
export const WILDCARD: RegExp = /[*?[{]/;

type Listed = (error: Error | null, entries: Dirent[]) => void;

/** Undefined where it fails: opening the file will say why. */
export function statOf(path: string): BigIntStats | undefined {
  try {
    return statSync(path, { bigint: true });
  } catch {
    return undefined;
  }
}

/** Whether a folder is one data set. A store that has lost its metadata is still one, to be reported. */
export function isStore(path: string): boolean {
  if (formatByExtension(path)?.folder) return true;
  return FORMATS.some(({ folder }) => folder?.markers.some((marker) => statOf(join(path, marker))));
}

/** Only plain folders, and links to them, are searched. A store is matched whole, and a broken link is not passed over. */
function asMatched(folder: string, entry: Dirent): Dirent {
  const path = join(folder, entry.name);
  if (entry.isFile() || (statOf(path)?.isDirectory() && !isStore(path))) return entry;
  return Object.assign(entry, { isFile: () => true, isDirectory: () => false, isSymbolicLink: () => false });
}

/** The files and stores that match a pattern, in order of name. A folder that cannot be listed is an error. */
export async function matchesOf(pattern: string): Promise<string[]> {
  const { glob } = await import("tinyglobby");
  const faults: Error[] = [];
  const list = (folder: string, options: { withFileTypes: true }, done: Listed): void =>
    readdir(folder, options, (error, entries = []) => {
      if (error && systemCode(error) !== "ENOENT" && systemCode(error) !== "ENOTDIR")
        faults.push(fileError(error, "read", printable(folder)));
      done(
        null,
        entries.map((entry) => asMatched(folder, entry)),
      );
    });
  const fs = { readdir: list } as FileSystemAdapter;
  // From anywhere else, `../*/a.nc` would miss the match in the current folder.
  const plain = pattern.slice(0, pattern.lastIndexOf("/", pattern.search(WILDCARD)) + 1);
  const options = { fs, cwd: resolve(plain), expandDirectories: false };
  const found = await guarded("read", printable(pattern), () => glob(pattern.slice(plain.length), options));
  if (faults.length > 0) throw faults[0];
  return found.map((match) => resolve(plain, match)).sort();
}
