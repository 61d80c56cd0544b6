// What only the text of JSON tells of its keys. `JSON.parse` keeps the last of two alike, and an object lists those such
// as "2020" first.

import { show } from "../../../src/base/index.js";
import type { Remark, Tally } from "../csv/tally.js";

const TOKEN = /("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?|[{}]/g;

const REPEATED: Remark = {
  code: "LEFT_OUT",
  thing: "value",
  say: (values, key) =>
    `left out ${values} whose key comes again in the same object, starting with ${show(key)}; rename it to read both`,
};

/** Visits each key of valid JSON, with those of the objects around it. */
function forEachKey(text: string, visit: (path: readonly string[], repeated: boolean) => void): void {
  const [path, seen]: [string[], Set<string>[]] = [[], []];
  for (const [token, quoted, colon] of text.matchAll(TOKEN)) {
    if (token === "{") seen.push(new Set());
    else if (token === "}") seen.pop();
    if (!colon) continue;
    const key: string = quoted.includes("\\") ? JSON.parse(quoted) : quoted.slice(1, -1);
    const keys = seen[seen.length - 1];
    path.length = seen.length - 1;
    path.push(key);
    visit(path, keys.has(key));
    keys.add(key);
  }
}

function countKeys(json: unknown): number {
  let count = 0;
  for (const open = [json]; open.length > 0; ) {
    const value = open.pop();
    if (typeof value !== "object" || value === null) continue;
    const items = Array.isArray(value) ? value : Object.values(value);
    if (items !== value) count += items.length;
    for (const item of items) if (typeof item === "object") open.push(item);
  }
  return count;
}

/** No fewer than the keys in a text, and seldom more: the colons after a quote or a space. */
function mostKeys(text: string): number {
  let count = 0;
  for (let at = text.indexOf(":"); at >= 0; at = text.indexOf(":", at + 1)) if (text.charCodeAt(at - 1) <= 34) count++;
  return count;
}

/** Counts the values that were lost when `text` was parsed into `json`. */
export function tallyRepeats(text: string, json: unknown, tally: Tally): void {
  if (mostKeys(text) === countKeys(json)) return;
  forEachKey(text, (path, repeated) => repeated && tally.add(REPEATED, path.at(-1)));
}

/** Puts the names of fields in the order of a text that has them, where the records lie below `depth` keys. */
export function inOrderOf(text: string, names: readonly string[], depth: number): readonly string[] {
  if (!names.some((name) => /(^|\.)\d+(\.|$)/.test(name))) return names;
  const [open, found] = [new Set(names), new Set<string>()];
  const longest = names.reduce((most, name) => Math.max(most, name.length), 0);
  forEachKey(text, (path) => {
    if (open.size === 0 || path.length - depth > longest) return;
    const name = path.slice(depth).join(".");
    if (open.delete(name)) found.add(name);
  });
  return [...found, ...open];
}
