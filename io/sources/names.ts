import { printable } from "../../src/base/index.js";

export function isUrl(path: string): boolean {
  return /^https?:\/\//i.test(path) && URL.canParse(path);
}

/** How messages name a file: as its reader does, and so without the secrets that a URL may hold. */
export function displayName(path: string): string {
  return isUrl(path) ? urlName(new URL(path)) : printable(path);
}

/** A URL without its password and query, which may hold a token. */
export function urlName(url: URL): string {
  return url.protocol.startsWith("http") ? printable(url.origin + url.pathname) : `the ${url.protocol} URL`;
}
