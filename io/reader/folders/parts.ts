// Which files of a local folder are the parts of its table.

import { checkLimit, list, printable, warn, XhistError } from "../../../src/base/index.js";
import { type FormatOptions, formatByExtension } from "../../formats/index.js";
import { nodeModule, pause } from "../../sources/index.js";

const MAX_ENTRIES = 200_000;
/** Their logs say which files still count, and which rows have been deleted. */
const MANAGED: readonly (readonly [RegExp, string])[] = [
  [/^_delta_log$/, "Delta Lake"],
  [/^\.hoodie$/, "Hudi"],
  [/\.metadata\.json$/, "Iceberg"],
];
/** What Hive, Spark and Athena call files that have no extension. */
const BARE_PART = /(^|\/)(\d|part)[^./]*(\.gz)?$/;

/** The files that have bytes, by their paths from the folder. Writers mark their own notes with `_` or `.`. */
async function filesIn(root: string, signal: AbortSignal | undefined): Promise<string[]> {
  const { readdirSync, statSync } = await nodeModule("fs");
  const [files, folders] = [[] as string[], [""]];
  for (const folder of folders) {
    await pause(signal);
    for (const name of readdirSync(`${root}/${folder}`)) {
      const manager = MANAGED.find(([mark]) => mark.test(name))?.[1];
      if (manager) throw new XhistError("UNSUPPORTED", `it is a table of ${manager}; export it as plain Parquet`);
      if (name.startsWith(".") || (name.startsWith("_") && !name.includes("="))) continue;
      checkLimit(files.length + folders.length, MAX_ENTRIES, "files and folders", "name a folder in it");
      const stats = statSync(`${root}/${folder}${name}`);
      if (stats.isDirectory()) folders.push(`${folder}${name}/`);
      else if (stats.isFile() && stats.size > 0) files.push(folder + name);
    }
  }
  return files;
}

/** In the order of their names, in which part-2 comes before part-10. */
export async function partsIn(root: string, { format, signal }: FormatOptions): Promise<string[]> {
  const files = await filesIn(root, signal);
  const known = files.filter((file) => {
    const own = formatByExtension(file)?.name;
    return own !== undefined && own === (format ?? own);
  });
  const formats = new Set(known.flatMap((file) => formatByExtension(file)?.name ?? []));
  if (formats.size > 1) {
    const remedy = "choose one with the option format, or name a file in it";
    throw new XhistError("INVALID_FILE", `it is a folder of several formats (${list([...formats].sort())}); ${remedy}`);
  }
  const parts = new Set(known.length > 0 ? known : files.filter((file) => BARE_PART.test(file)));
  const others = files.filter((file) => !parts.has(file) && !formatByExtension(file));
  if (parts.size > 0 && others.length > 0)
    warn("LEFT_OUT", `the table in ${printable(root)} is read without its other files: ${list(others)}`);
  return [...parts].sort().sort(new Intl.Collator("en", { numeric: true }).compare);
}
