import { XhistError } from "../../src/base/index.js";

interface NodeModules {
  "fs/promises": typeof import("node:fs/promises");
  fs: typeof import("node:fs");
  os: typeof import("node:os");
  path: typeof import("node:path");
  stream: typeof import("node:stream");
  url: typeof import("node:url");
  zlib: typeof import("node:zlib");
}

/** Whether there is a file system to reach, as in Node, Deno and Bun. */
export const HAS_NODE: boolean = typeof process === "object" && typeof process.versions?.node === "string";

/** One of Node's own modules, by a name that bundlers for browsers do not try to follow. */
export async function nodeModule<Name extends keyof NodeModules>(name: Name): Promise<NodeModules[Name]> {
  if (!HAS_NODE) throw new XhistError("UNSUPPORTED", "a browser has no paths; use a URL, a Blob or bytes");
  const specifier = ["node", name].join(":");
  return import(/* webpackIgnore: true */ /* @vite-ignore */ specifier);
}
