import { mustBe } from "../src/base/messages.js";
import { formatByExtension } from "./formats/detect.js";
import { FORMATS } from "./formats/formats.js";
import type { FormatName } from "./formats/options.js";

/** Each format with its extensions, the usual one first: for a menu, or a file picker. */
export function formats(): { name: FormatName; extensions: string[] }[] {
  return FORMATS.map(({ name, extensions }) => ({ name, extensions: [...extensions] }));
}

/** The format that `save` chooses for a name, such as "csv" for "sales.CSV.gz"; undefined if there is none. */
export function formatOf(path: string): FormatName | undefined {
  if (typeof path !== "string") throw mustBe("the path", "a string", path);
  return formatByExtension(path)?.name;
}
