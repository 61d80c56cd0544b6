import { printable } from "../../src/base/messages.js";
import { urlName } from "../insides.js";

export function isUrl(path: string): boolean {
  return /^https?:\/\//i.test(path) && URL.canParse(path);
}

/** How messages name a file: as its reader does, and so without the secrets that a URL may hold. */
export function displayName(path: string): string {
  return isUrl(path) ? urlName(new URL(path)) : printable(path);
}
