import { list, show, warn } from "../../src/base/index.js";

/** Says what a read of a whole file leaves out. Each reason is the rest of a sentence that starts with the name. */
export function warnOfUnread(file: string, unreadable: Iterable<readonly [name: string, reason: string]>): void {
  const [first, ...others] = unreadable;
  if (first === undefined) return;
  const more = others.length > 0 ? `, as well as ${list(others.map(([name]) => name))}` : "";
  warn("LEFT_OUT", `in ${file}, ${show(first[0])} ${first[1]}; it is left out${more}`);
}
