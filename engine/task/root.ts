import { readdir, realpath, stat } from "node:fs/promises";
import { isAbsolute, join, relative, sep } from "node:path";
import { displayName, guarded, isUrl, isWithin } from "../../io/sources/index.js";
import { mustBe, printable, XhistError } from "../../src/base/index.js";

/** A worker's root as `confine` takes it: a folder with no links in its path, or a URL that ends in a slash. */
export async function rootAt(root: unknown): Promise<string> {
  if (typeof root !== "string" || root === "")
    throw mustBe("root", "the folder or the URL under which the worker may read", root);
  if (isUrl(root)) {
    const { username, password, search, hash, href } = new URL(root);
    if (!(username || password || search || hash)) return href.replace(/\/?[?#]*$/, "/");
    throw new XhistError("INVALID_ARGUMENT", "a root that is a URL must have no password and no query; leave them out");
  }
  if (/^[a-z][a-z\d+.-]+:\/\//i.test(root))
    throw new XhistError("INVALID_ARGUMENT", "a root must be a folder or an http: or https: URL; use its https: form");
  const real = await guarded("read", printable(root), () => realpath(root));
  if (!(await stat(real)).isDirectory()) throw mustBe("root", "a folder", root);
  return real;
}

function isInside(path: string, root: string): boolean {
  const way = relative(root, path);
  return way !== ".." && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

/** Refuses a file or folder unless it, and all that its links lead to, lies in `root`. A URL's redirects are checked as they come. */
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
  const admitted = isUrl(root) ? isUrl(path) && isWithin(new URL(path), root) : isAbsolute(path);
  if (!admitted || group?.split(/[/\\]/).includes("..")) refuse(path);
  if (!isUrl(root)) await guarded("read", displayName(path), () => check(path));
}
