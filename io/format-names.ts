import { mustBe } from "../src/base/index.js";
import { FORMATS, type FormatName, formatByExtension, isWritable } from "./formats/index.js";

/** Each format with its extensions, the usual one first, whether it can be saved, and the options of reading that not all have: for a menu, or a file picker. */
export function formats(): { name: FormatName; extensions: string[]; writable: boolean; readOptions: string[] }[] {
  return FORMATS.map((row) => ({
    name: row.name,
    extensions: [...row.extensions],
    writable: isWritable(row),
    readOptions: [...(row.readOptions ?? [])],
  }));
}

/** The format that `save` chooses for a name, such as "csv" for "sales.CSV.gz"; undefined if there is none. */
export function formatOf(path: string): FormatName | undefined {
  if (typeof path !== "string") throw mustBe("the path", "a string", path);
  return formatByExtension(path)?.name;
}
