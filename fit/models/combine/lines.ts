import { XhistError } from "../../../core.js";
import { isFromHandler, show } from "../../../src/base/index.js";

/** A line of a card that says something. */
export interface Line {
  /** Counted from 1. */
  readonly number: number;
  readonly words: readonly string[];
}

/** The lines of a card, without comments and rules. */
export function linesOf(text: string): Line[] {
  return text
    .split(/\r\n|\n|\r/)
    .map((line, k) => ({ number: k + 1, words: line.split("#", 1)[0].split(/\s+/).filter(Boolean) }))
    .filter(
      ({ words }) => words.length > 0 && !words[0].startsWith("--") && !words.every((word) => /^[-=]+$/.test(word)),
    );
}

/** The error for a line that breaks the rules of cards. */
export function faultIn({ number }: Line, reason: string, code: XhistError["code"] = "INVALID_FILE"): XhistError {
  return new XhistError(code, `line ${number}: ${reason}`);
}

/** Any error, as one about a line. */
export function blame(line: Line, cause: unknown): unknown {
  return cause instanceof XhistError && !isFromHandler(cause) ? faultIn(line, cause.message, cause.code) : cause;
}

export function isNumber(word: string | undefined): boolean {
  return word !== undefined && /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(word) && Number.isFinite(Number(word));
}

/** The number that a word of a line stands for. */
export function numberIn(line: Line, what: string, word: string | undefined): number {
  if (isNumber(word)) return Number(word);
  throw faultIn(line, word === undefined ? `${what} is missing` : `${what} must be a number, not ${show(word)}`);
}

/** Whether a name fits a pattern with `*`, `?` and `[…]`. It follows every way at once, so no pattern is slow. */
export function matches(pattern: string, name: string): boolean {
  let reached = [true, ...Array.from(name, () => false)];
  const letters = [...name];
  for (const [token, negated, set] of pattern.matchAll(/\[(!?)([^[\]]+)\]|./gsu)) {
    const fits = (letter: string): boolean =>
      set === undefined
        ? token === "?" || token === letter
        : [...set.matchAll(/(.)(?:-(.))?/gsu)].some(([, low, high = low]) => low <= letter && letter <= high) !==
          (negated === "!");
    const [before, first] = [reached, reached.indexOf(true)];
    if (first < 0) return false;
    reached = before.map((_, k) => (token === "*" ? k >= first : k > 0 && before[k - 1] && fits(letters[k - 1])));
  }
  return reached[letters.length];
}
