import type { Attrs } from "../../src/array/index.js";
import { list, show, warn } from "../../src/base/index.js";

/** Says what a read of a whole file leaves out. Each reason is the rest of a sentence that starts with the name. */
export function warnOfUnread(file: string, unreadable: Iterable<readonly [name: string, reason: string]>): void {
  const [first, ...others] = unreadable;
  if (first === undefined) return;
  const more = others.length > 0 ? `, as well as ${list(others.map(([name]) => name))}` : "";
  warn("LEFT_OUT", `in ${file}, ${show(first[0])} ${first[1]}; it is left out${more}`);
}

/** The attrs of a table, in which `unread_columns` no longer names the lists that have been read. */
export function withoutRead(attrs: Attrs, names: readonly string[]): Attrs {
  const { unread_columns: unread, ...others } = attrs;
  if (typeof unread !== "string") return attrs;
  const read = new Set(names.map((name) => `${name} (list)`));
  const left = unread.split(", ").filter((entry) => !read.has(entry));
  return left.length > 0 ? { ...attrs, unread_columns: left.join(", ") } : others;
}
