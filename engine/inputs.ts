import { type Files, findFiles } from "./job/find-files.js";

/** The whole paths, and the URLs, that `histogramFiles` would read for these files and patterns, in its order. */
export async function listFiles(files: Files): Promise<string[]> {
  return (await findFiles(files, undefined)).map(({ path }) => path);
}
