import { readdir, realpath, stat } from "node:fs/promises";
import { isAbsolute, join, relative, sep } from "node:path";
import { displayName, guarded } from "../../io/sources/index.js";
import { XhistError } from "../../src/base/index.js";

function isInside(path: string, root: string): boolean {
  const way = relative(root, path);
  return way !== ".." && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

/** Refuses a file or folder unless it, and all that its links lead to, lies in `root`, which has no links in its path. */
export async function confine(path: string, group: string | undefined, root: string): Promise<void> {
  const refuse = (what: string): never => {
    throw new XhistError(
      "INVALID_ARGUMENT",
      `${displayName(what)} is outside the root of the worker, or leads out of it; start the worker with a root that holds it`,
    );
  };
  const visited = new Set<string>();
  const check = async (given: string): Promise<void> => {
    // Whether a file outside exists is no business of the caller's.
    const real = await realpath(given).catch((error) =>
      isInside(given, root) ? Promise.reject(error) : refuse(given),
    );
    if (!isInside(real, root)) refuse(given);
    if (visited.has(real) || !(await stat(real)).isDirectory()) return;
    visited.add(real);
    for (const entry of await readdir(real, { withFileTypes: true }))
      if (!entry.isFile()) await check(join(given, entry.name));
  };
  if (!isAbsolute(path) || group?.split(/[/\\]/).includes("..")) refuse(path);
  await guarded("read", displayName(path), () => check(path));
}
