import type { Reply } from "./request.js";

/** Servers mark the tag of a reply that they have compressed. */
function tagOf({ headers }: Reply): string | undefined {
  return headers.get("ETag")?.replace(/^W\/|-{1,2}(gzip|br|zstd|deflate)(?="$)/g, "");
}

/** Whether two replies are of one version of a file, as far as the server tells. */
export function sameVersion(a: Reply, b: Reply): boolean {
  const differ = (of: (reply: Reply) => string | null | undefined): boolean | undefined =>
    of(a) && of(b) ? of(a) !== of(b) : undefined;
  return a.size === b.size && !(differ(tagOf) ?? differ(({ headers }) => headers.get("Last-Modified")));
}

/** A text for the version of a file, from its first reply. A date says nothing where all the bytes are at hand. */
export async function versionOf(reply: Reply): Promise<string> {
  const { headers, bytes, size } = reply;
  const tag = tagOf(reply);
  if (tag !== undefined) return `${size} ${tag}`;
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-1", bytes));
  return `${size} ${btoa(String.fromCharCode(...digest))} ${bytes.length < size ? headers.get("Last-Modified") : ""}`;
}
