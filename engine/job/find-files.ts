import { createHash, randomUUID } from "node:crypto";
import * as fs from "node:fs";
import * as paths from "node:path";
import { type Disk, matchesOf, statOf } from "../../io/reader/index.js";
import { displayName, guarded, isUrl, pathOf, pause } from "../../io/sources/index.js";
import { isUrlObject, mustBe, XhistError } from "../../src/base/index.js";
import type { InputFile } from "../task/task.js";

const DISK: Disk = { fs, path: paths };

/** A path, a glob pattern or a URL, or several. */
export type Files = string | URL | readonly (string | URL)[];

async function expand(given: string | URL): Promise<string[]> {
  if (typeof given !== "string" && !isUrlObject(given)) throw mustBe("each file", "a path, a pattern or a URL", given);
  const path = await pathOf(given);
  if (path === undefined) return [String(given)];
  return (await matchesOf(given, () => import("tinyglobby"))) ?? [paths.resolve(path)];
}

/** A text that changes whenever the file, or any file in the folder, does. */
async function stampOf(path: string, signal: AbortSignal | undefined): Promise<string> {
  const hash = createHash("sha256");
  const visited = new Set<bigint>();
  const visit = async (place: string): Promise<void> => {
    await pause(signal);
    const stats = statOf(DISK, place);
    if (!stats?.isDirectory()) hash.update(`${place} ${stats?.size} ${stats?.mtimeNs} ${stats?.ctimeNs}\n`);
    else if (!visited.has(stats.ino)) {
      visited.add(stats.ino);
      for (const name of fs.readdirSync(place).sort()) await visit(paths.join(place, name));
    }
  };
  const stats = statOf(DISK, path);
  if (stats && !stats.isFile() && !stats.isDirectory()) {
    throw new XhistError("INVALID_ARGUMENT", `${displayName(path)} can be read only once; save it to a file first`);
  }
  await guarded("read", displayName(path), () => visit(path));
  return hash.digest("base64url");
}

/** The files in the order given, and the matches of each pattern in that of their names. */
export async function findFiles(files: Files, signal: AbortSignal | undefined): Promise<InputFile[]> {
  const given = [files].flat();
  if (given.length === 0) throw mustBe("the files", "a path, a pattern or an array of at least one", files);
  const found: InputFile[] = [];
  for (const entry of given) {
    for (const path of await expand(entry))
      found.push({ path, stamp: isUrl(path) ? randomUUID() : await stampOf(path, signal) });
  }
  return found;
}

/** Refuses a result whose pieces may come from different versions of a file. */
export async function checkUnchanged(files: readonly InputFile[], signal: AbortSignal | undefined): Promise<void> {
  for (const { path, stamp } of files) {
    if (isUrl(path) || (await stampOf(path, signal)) === stamp) continue;
    throw new XhistError("IO", `${displayName(path)} changed while it was being read; run the job again`);
  }
}
