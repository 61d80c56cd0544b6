import { POWERS_OF_TEN } from "../../../codecs/index.js";
import type { DecimalMark } from "../options.js";

const [PLUS, MINUS, ZERO] = [43, 45, 48];
const INFINITY = /^[+\-−]?(inf|infinity|∞)$/i;
/** Enough for the largest float64 in full, with separators. */
const LONGEST = 1000;
const EXPONENT = "(?:[eEdD][+-]?\\d{1,4})?";

/** Thousands come in threes, or in India in twos before the last three. */
function spelling(mark: DecimalMark): RegExp {
  const between = `[${mark === "." ? "," : "."} '’\\xa0\\u2009\\u202f]`;
  const grouped = `[1-9]\\d{0,2}(${between})(?:\\d{3}\\1)*\\d{3}|[1-9]\\d?(?:,\\d\\d)+,\\d{3}(?![,\\d])`;
  return new RegExp(`^[+-]?(?:(?:${grouped})(?:[${mark}]\\d*)?|(?:\\d+(?:[${mark}]\\d*)?|[${mark}]\\d+)${EXPONENT})$`);
}

const SPELLINGS = { ".": spelling("."), ",": spelling(",") };

/** ±Infinity, which columns of numbers and of dates may both hold. */
export function readInfinity(text: string): number | undefined {
  return INFINITY.test(text) ? (/^[-−]/.test(text) ? -Infinity : Infinity) : undefined;
}

/** The digits of a number as people write it, in JavaScript's spelling; undefined if it is none. */
export function plainNumber(cell: string, mark: DecimalMark): string | undefined {
  const text = cell.replace(/[−０-９．＋－]/g, (wide) => (wide === "−" ? "-" : wide.normalize("NFKC")));
  if (text.length > LONGEST || !SPELLINGS[mark].test(text) || (mark === "," && /,.*,/.test(text))) return undefined;
  return text
    .replace(mark === "." ? /[^\d.eEdD+-]/g : /[^\d,eEdD+-]/g, "")
    .replace(",", ".")
    .replace(/d/i, "e");
}

/**
 * A number of digits, a decimal mark and an exponent, read in place; NaN for anything else. While the digits and the
 * power of ten are both exact, one division rounds correctly.
 */
export function quickNumber(text: string, start: number, end: number, mark: number): number {
  const first = text.charCodeAt(start);
  const from = first === MINUS || first === PLUS ? start + 1 : start;
  let [at, digits, point] = [from, 0, -1];
  for (; at < end; at++) {
    const code = text.charCodeAt(at);
    if (code >= ZERO && code <= ZERO + 9) digits = digits * 10 + (code - ZERO);
    else if (code === mark && point < 0) point = at;
    else break;
  }
  if (at - from === (point < 0 ? 0 : 1)) return Number.NaN;
  const decimals = point < 0 ? 0 : at - point - 1;
  if (at === end && digits < 2 ** 53 && decimals < POWERS_OF_TEN.length) {
    return (first === MINUS ? -digits : digits) / POWERS_OF_TEN[decimals];
  }
  if (at < end && (text.charCodeAt(at) | 32) !== 101) return Number.NaN;
  const cell = text.slice(start, end);
  return Number(point < 0 || mark === 46 ? cell : cell.replace(",", "."));
}

/** Whether a cell is a whole number whose digits a float64 would change. */
export function isRounded(cell: string): boolean {
  if (cell.length < 16 || !/^[+-]?\d+$/.test(cell)) return false;
  const value = Number(cell);
  return !Number.isFinite(value) || (BigInt(value) !== BigInt(cell) && String(value) !== cell);
}

/** Whether a number has a leading zero, very many digits or a letter, and no mark or inner sign: it may be an identifier. */
export function mayBeIdentifier(text: string, start: number, end: number): boolean {
  let odd = end - start > 15 || (end - start > 1 && text.charCodeAt(start) === ZERO);
  for (let at = start + 1; at < end; at++) {
    const code = text.charCodeAt(at);
    if (code < ZERO) return false;
    odd ||= code > ZERO + 9;
  }
  return odd;
}
