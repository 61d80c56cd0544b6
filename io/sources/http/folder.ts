import { warn } from "../../../src/base/index.js";
import { urlName } from "../names.js";
import type { FolderSource } from "../source.js";
import { httpSource } from "./file.js";
import type { JobRequestOptions } from "./options.js";
import { type Absence, absenceError, failure, type Reply, request } from "./request.js";
import { sameVersion, versionOf } from "./version.js";

/** No store has a file of this name, so the answer shows how the server speaks of what it lacks. */
const NO_SUCH_KEY = "no-such-file";
const METADATA = /(^|\/)(\.z\w+|zarr\.json)$/;

/** The files below a URL. `onAbsent` learns how the server has answered for each that is not there. */
export function httpFolder(url: URL, given: JobRequestOptions, onAbsent: (absence: Absence) => void): FolderSource {
  const { onVersion, ...options } = given;
  const name = urlName(url);
  const urlOf = (key: string): URL => {
    const file = new URL(url);
    file.pathname = `${url.pathname.replace(/\/$/, "")}/${key.split("/").map(encodeURIComponent).join("/")}`;
    return file;
  };
  /** The first file that was found, which stands for the store: it is rewritten with it, and locked with it. */
  let witness: { readonly key: string; readonly reply: Reply } | undefined;
  let usual: Reply | Absence | undefined;
  /** A file of the store for each doubtful way of being absent, and whether values rest on any. */
  const doubtful = new Map<Absence, string>();
  let chunkInDoubt = false;
  const found = <T extends object>(key: string, reply: T | Absence): T | undefined => {
    if (typeof reply === "object") return reply;
    onAbsent(reply);
    if (reply === "missing" || witness === undefined) return undefined;
    doubtful.set(reply, key);
    chunkInDoubt ||= !METADATA.test(key);
    return undefined;
  };
  return {
    name,
    async get(key: string): Promise<Uint8Array | undefined> {
      const reply = found(key, await request(urlOf(key), options));
      if (reply && witness === undefined) {
        witness = { key, reply };
        onVersion?.(`${await versionOf(reply)} ${reply.headers.get("Last-Modified")}`);
      }
      return reply?.bytes;
    },
    open: async (key) => found(key, await httpSource(urlOf(key), options)),
    async confirm(): Promise<void> {
      if (witness === undefined) return;
      const now = await request(urlOf(witness.key), options, [0, 1]);
      if (now === "forbidden" || now === "page") throw absenceError(url, now);
      const dateOf = ({ headers }: Reply): string | null => headers.get("Last-Modified");
      if (now === "missing" || !sameVersion(now, witness.reply) || dateOf(now) !== dateOf(witness.reply))
        throw failure(url, "it changed while it was being read");
      for (const [absence, key] of doubtful) {
        usual ??= await request(urlOf(NO_SUCH_KEY), options);
        if (absence !== usual) throw absenceError(urlOf(key), absence);
      }
      if (!chunkInDoubt) return;
      const answer = usual === "page" ? "a web page" : "403";
      warn(
        "ASSUMED",
        `the server answers ${answer} for chunks of ${name}, as for any file that it lacks, so they were read as empty`,
      );
    },
  };
}
