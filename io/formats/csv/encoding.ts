import { type ErrorCode, warn } from "../../../src/base/index.js";
import { fromUtf8, fromWindows1252, markedEncoding, nodeBuffer } from "../../codecs/index.js";

/** The least number of control codes that text must not reach, and their share of it. */
const [FEW_CONTROLS, CONTROL_SHARE] = [2, 0.002];

/** Whether the start of a file is text, rather than binary data. */
export function isText(head: Uint8Array): boolean {
  const encoding = markedEncoding(head);
  if (encoding === "utf-32") return true;
  const text = new TextDecoder(encoding).decode(head.slice());
  // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what tells binary data from text
  const controls = text.match(/[\0-\x08\x0e-\x19\x1c-\x1f]/g)?.length ?? 0;
  return controls < Math.max(FEW_CONTROLS, CONTROL_SHARE * text.length);
}

/** Whether the start of a file looks like a table: lines of text, with a delimiter or a number in them. */
export function isTable(head: Uint8Array): boolean {
  const text = String.fromCharCode(...head).replaceAll("\0", "");
  const lines = /[\r\n]\s*\S/.test(text) || head.length > 4096;
  return isText(head) && lines && /[\t;|,]|^[ "]*[+-]?[\d.]| {2}[+-]?\.?\d|\d [+-]?\.?\d/m.test(text);
}

/** A fault at a place in a block of lines. Its message is finished once the number of that line is known. */
export class LineFault extends Error {
  readonly code: ErrorCode;
  /** The text of the block before the fault. */
  readonly before: string;

  constructor(code: ErrorCode, before: string, message: string) {
    super(message);
    this.code = code;
    this.before = before;
  }
}

/** The encodings that are read as bytes; text in any other is turned into UTF-8 first. */
type ByteEncoding = "utf-8" | "windows-1252";

/** Node makes a long text of single bytes four times as fast as one of UTF-8. */
function fromAscii(bytes: Uint8Array): string | undefined {
  const text = nodeBuffer(bytes)?.toString("latin1");
  return text !== undefined && globalThis.Buffer.byteLength(text) === text.length ? text : undefined;
}

/** Western text has no long runs of accented letters; Cyrillic, Greek or Chinese in its own code page does. */
const LONG_RUN = /[^\xa0•…–—]{4}/;

/** What else Western text lacks, though a short word in another code page comes out so. */
const NOT_WESTERN = new RegExp(
  [
    "[\\x81\\x8d\\x8f\\x90\\x9dƒ‚ˆ˜]",
    // Shift-JIS starts most letters with a byte that is punctuation here, and may end them in ASCII.
    "(?<![\\p{L}\\d])[„…†‡‰Š‹ŒŽ‘’“”•–—™š›œžŸ][@-{}~\\P{ASCII}](?![\\p{L}\\d .])",
    "(?<![a-z\\d\\P{ASCII}])[^\\p{ASCII}\\xa0•…–—]{2,3}(?![a-z\\d\\P{ASCII}])",
    "\\p{L}[£¥¹³¿±¶¼¾¦¨¯¸¤¬†‡‰‹›]\\p{L}|[a-z][À-ÖØ-ÞŠŒŽŸ]",
  ].join("|"),
  "u",
);

/** How the bytes of a file become text. */
export interface Decoding {
  /** How messages name the file. */
  readonly name: string;
  readonly encoding: ByteEncoding | undefined;
}

/** The open files that have been warned of. */
const garbled: WeakSet<Decoding> = new WeakSet();

/**
 * Whole lines as text. Unless the encoding is known, each run of letters that is not UTF-8 is taken as Windows-1252, so the result
 * does not depend on where a file is cut.
 */
export function decodeLines(bytes: Uint8Array, decoding: Decoding): string {
  const { name, encoding } = decoding;
  if (encoding === "windows-1252") return fromWindows1252(bytes);
  const text = fromAscii(bytes) ?? fromUtf8(bytes);
  if (text !== undefined) return text;
  const legacy = fromWindows1252(bytes);
  const fix = 'set the option encoding, as "windows-1252", "windows-1250", "windows-1251", "shift_jis" or "gbk"';
  const refusal = (at: number): LineFault =>
    new LineFault("AMBIGUOUS", legacy.slice(0, at), `: the text is not UTF-8; ${fix}`);
  let [runs, foreign, first] = [0, 0, -1];
  const mended = legacy.replace(/\P{ASCII}+/gu, (run, at: number) => {
    const mayBeUtf8 = run.length > 1 && /^[\xc2-\xf4]/.test(run);
    const decoded = mayBeUtf8 ? fromUtf8(bytes.subarray(at, at + run.length)) : undefined;
    if (decoded !== undefined) return decoded;
    if (encoding !== undefined) throw refusal(at);
    runs++;
    if (!LONG_RUN.test(run)) return run;
    if (first < 0) first = at;
    // Within a Western word, it is what is left of a letter that another program has garbled.
    if (
      !/[a-z]{2}$/i.test(legacy.slice(Math.max(0, at - 2), at)) &&
      !/^[a-z]{2}/i.test(legacy.slice(at + run.length, at + run.length + 2))
    )
      foreign++;
    return run;
  });
  if (2 * foreign > runs) throw refusal(first);
  if (!garbled.has(decoding) && (first >= 0 || NOT_WESTERN.test(mended))) {
    garbled.add(decoding);
    warn("ASSUMED", `in ${name}: the text is not UTF-8, and looks garbled as Windows-1252; ${fix}`);
  }
  return mended;
}
