import { readFile } from "node:fs/promises";
import { markedEncoding } from "../io/codecs/index.js";
import { guarded } from "../io/sources/index.js";
import { checkLimit, isBlob, isError, isRecord, mustBe, show, XhistError } from "../src/base/index.js";
import { nameOf, sourceOf, statOf } from "./input.js";

const MAX_BYTES = 2 ** 24;

function decode(bytes: Uint8Array): string {
  const encoding = markedEncoding(bytes) ?? "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw new XhistError("INVALID_FILE", "its text is neither UTF-8 nor UTF-16; save it as UTF-8");
  }
}

function parse(text: string): unknown {
  if (text.trim() === "") throw new XhistError("INVALID_FILE", "it is empty");
  try {
    return JSON.parse(text);
  } catch (error) {
    const reason = isError(error) ? error.message.replace(/\s+/g, " ") : "";
    const at = /(?: in JSON)? at position (\d+).*/.exec(reason);
    const line = at ? `line ${text.slice(0, Number(at[1])).split("\n").length}: ` : "";
    const rule = "JSON has no comments, no comma before a closing bracket, and its names in double quotes";
    throw new XhistError("INVALID_FILE", `it is no valid JSON (${line}${reason.slice(0, at?.index)}); ${rule}`);
  }
}

/** JSON lets a later key replace an earlier one in silence. */
function checkKeys(text: string): void {
  const open: Set<string>[] = [];
  for (const [token, key] of text.matchAll(/("[^"\\]*(?:\\.[^"\\]*)*")\s*:|"[^"\\]*(?:\\.[^"\\]*)*"|[{}]/g)) {
    if (token === "{") open.push(new Set());
    else if (token === "}") open.pop();
    if (key === undefined) continue;
    const [name, seen] = [JSON.parse(key), open[open.length - 1]];
    if (seen.has(name)) throw new XhistError("AMBIGUOUS", `the key ${show(name)} occurs twice; keep one`);
    seen.add(name);
  }
}

function checkSize(size: number, what: string): void {
  checkLimit(size, MAX_BYTES, "bytes", `${what} is a short JSON file`);
}

/** The settings in a file's bytes as editors save them, with a byte-order mark or in UTF-16 too. */
export function settingsIn(bytes: Uint8Array, what: string): Record<string, unknown> {
  checkSize(bytes.length, what);
  const text = decode(bytes);
  const json = parse(text);
  checkKeys(text);
  if (!isRecord(json)) throw mustBe(what, "a JSON object", json);
  return json;
}

/** Reads a file of settings. */
export async function readJson(file: string, what: string): Promise<Record<string, unknown>> {
  const source = await sourceOf(file);
  return guarded("read", nameOf(file), async () => {
    checkSize(isBlob(source) ? source.size : (statOf(file)?.size ?? 0), what);
    return settingsIn(isBlob(source) ? new Uint8Array(await source.arrayBuffer()) : await readFile(file), what);
  });
}
