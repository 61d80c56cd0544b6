import { checkLimit } from "../../src/base/index.js";
import { corrupt } from "../sources/index.js";

/** V8 has no longer strings. */
const LONGEST_TEXT = 2 ** 29 - 24;
const UTF8 = /* @__PURE__ */ new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
/** Windows-1252 from 0x80 to 0x9f. Some versions of Node decode it as Latin-1, which has control codes there. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

/** A browser decodes nothing from shared memory. */
function unshared(bytes: Uint8Array): Uint8Array {
  return bytes.buffer instanceof ArrayBuffer ? bytes : bytes.slice();
}

/** The text, if it is UTF-8. A leading byte-order mark is part of it. */
export function fromUtf8(bytes: Uint8Array): string | undefined {
  try {
    return UTF8.decode(unshared(bytes));
  } catch {
    return undefined;
  }
}

export function fromWindows1252(bytes: Uint8Array): string {
  return new TextDecoder("windows-1252")
    .decode(unshared(bytes))
    .replace(/[\x80-\x9f]/g, (code) => WINDOWS_1252[code.charCodeAt(0) - 0x80]);
}

/** A text of a format that demands UTF-8. */
export function decodeUtf8(bytes: Uint8Array): string {
  const text = fromUtf8(bytes);
  if (text === undefined) checkLimit(bytes.length, LONGEST_TEXT, "bytes in one text", "leave its column out");
  if (text === undefined) throw corrupt("a text is not UTF-8");
  return text;
}

/** Text up to its first zero byte. Older files write a degree sign in Latin-1, which is not valid UTF-8. */
export function decodeText(bytes: Uint8Array): string {
  const end = bytes.indexOf(0);
  const text = end < 0 ? bytes : bytes.subarray(0, end);
  return fromUtf8(text) ?? fromWindows1252(text);
}

/** `count` texts that take the same number of bytes each. */
export function decodeTexts(bytes: Uint8Array, count: number): string[] {
  const width = bytes.length / count;
  return Array.from({ length: count }, (_, i) => decodeText(bytes.subarray(i * width, (i + 1) * width)));
}

/** The encoding that a byte-order mark declares, or the UTF-16 that zero bytes betray. */
export function markedEncoding(head: Uint8Array): string | undefined {
  const start = String.fromCharCode(...head.subarray(0, 4));
  if (start.startsWith("\xef\xbb\xbf")) return "utf-8";
  if (start === "\xff\xfe\0\0" || start === "\0\0\xfe\xff") return "utf-32";
  if (start.startsWith("\xff\xfe")) return "utf-16le";
  if (start.startsWith("\xfe\xff")) return "utf-16be";
  const zeros = [0, 0];
  for (const [i, byte] of head.subarray(0, 4096).entries()) if (byte === 0) zeros[i % 2]++;
  const [fewer, more] = zeros.toSorted((a, b) => a - b);
  if (more < Math.min(head.length, 4096) / 4 || fewer > more / 20) return undefined;
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}

/** Text in UTF-8, or in the UTF-16 that Windows may save it in; without its byte-order mark. */
export function decodeUnicode(bytes: Uint8Array): string {
  const encoding = markedEncoding(bytes);
  return new TextDecoder(encoding === "utf-32" ? undefined : encoding).decode(unshared(bytes));
}
