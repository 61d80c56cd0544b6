import { asBytes, isBlob, isUrlObject, mustBe, printable, show, XhistError } from "../../src/base/index.js";
import { fileSource, localFolder } from "./file.js";
import { httpSource } from "./http/file.js";
import { httpFolder } from "./http/folder.js";
import type { JobRequestOptions } from "./http/options.js";
import { type Absence, absenceError } from "./http/request.js";
import { blobSource, memorySource } from "./memory.js";
import { urlName } from "./names.js";
import { HAS_NODE, nodeModule } from "./node.js";
import type { ByteSource, FolderSource } from "./source.js";

/** Where data comes from: a path, a `file:`, `http:` or `https:` URL, bytes, or a Blob such as a File. */
export type Source = string | URL | Uint8Array | ArrayBuffer | Blob;

/** A source that is not open yet. A URL does not tell whether it is a file or a folder, so it may give both. */
export interface Place {
  readonly name: string;
  /** Its path, if it is local. */
  readonly path?: string;
  file(): Promise<ByteSource | undefined>;
  folder(): Promise<FolderSource | undefined>;
  /** For a URL at which neither was found: what the server has said. */
  absence?(): XhistError;
}

function fileOnly(source: ByteSource): Place {
  return { name: source.name, file: async () => source, folder: async () => undefined };
}

function localPlace(path: string): Place {
  const isFolder = async (): Promise<boolean> => (await (await nodeModule("fs/promises")).stat(path)).isDirectory();
  return {
    name: printable(path),
    path,
    file: async () => ((await isFolder()) ? undefined : fileSource(path)),
    folder: async () => ((await isFolder()) ? localFolder(path) : undefined),
  };
}

function remotePlace(url: URL, options: JobRequestOptions): Place {
  let answer: Absence = "missing";
  const note = (absence: Absence): undefined => {
    if (absence !== "missing") answer = absence;
  };
  return {
    name: urlName(url),
    file: () => httpSource(url, options).then((found) => (typeof found === "string" ? note(found) : found)),
    folder: async () => (url.protocol.startsWith("http") ? httpFolder(url, options, note) : undefined),
    absence: () => absenceError(url, answer),
  };
}

/** A URL, or undefined for a path. In a browser, a path is relative to the page. */
function urlOf(source: string | URL): URL | undefined {
  if (isUrlObject(source)) return source;
  if (HAS_NODE && !/^([a-z][a-z\d+.-]+:\/\/|file:|blob:|data:)/i.test(source)) return undefined;
  try {
    return new URL(source, HAS_NODE ? undefined : globalThis.location?.href);
  } catch {
    throw mustBe("the source", "a path or a valid URL", source);
  }
}

/** The path that a path or a `file:` URL stands for; undefined for any other URL. */
export async function pathOf(place: string | URL): Promise<string | undefined> {
  if (place === "") throw mustBe("a path", "the name of a file", place);
  const url = urlOf(place);
  if (url === undefined) return String(place);
  if (url.protocol !== "file:") return undefined;
  const { fileURLToPath } = await nodeModule("url");
  try {
    return fileURLToPath(url);
  } catch {
    throw mustBe("a file: URL", "that of a local file", url.href);
  }
}

export async function locate(source: Source, options: JobRequestOptions): Promise<Place> {
  const bytes = asBytes(source);
  if (bytes) return fileOnly(memorySource(bytes, "the data"));
  if (isBlob(source)) {
    return fileOnly(blobSource(source, "name" in source ? printable(String(source.name)) : "the Blob"));
  }
  if (typeof source !== "string" && !isUrlObject(source)) {
    throw mustBe("the source", "a path, a URL, a Uint8Array, an ArrayBuffer or a Blob", source);
  }
  const path = await pathOf(source);
  const url = urlOf(source);
  if (path !== undefined || url === undefined) return localPlace(path ?? String(source));
  if (!["http:", "https:", "blob:", "data:"].includes(url.protocol)) {
    throw new XhistError("UNSUPPORTED", `cannot open a ${show(url.protocol)} URL; use its https: form, or a path`);
  }
  return remotePlace(url, options);
}
