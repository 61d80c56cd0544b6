import { show, XhistError } from "../../src/base/index.js";

/** One word of an expression. A `column` is a name in backquotes; the `end` follows the last word. */
export interface Token {
  readonly kind: "number" | "name" | "column" | "text" | "symbol" | "end";
  readonly text: string;
  readonly at: number;
}

const WORDS: readonly (readonly [Token["kind"], RegExp])[] = [
  ["number", /(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?/iy],
  ["name", /[\p{L}_][\p{L}\p{M}\p{N}_.]*/uy],
  ["symbol", /\*\*|&&|\|\||[<>=!]=|[-+*/%<>&|!(),]/y],
];

const SYNONYMS: ReadonlyMap<string, string> = new Map(
  Object.entries({ "&&": "&", and: "&", "||": "|", or: "|", not: "!" }),
);

const HINTS: ReadonlyMap<string, string> = new Map(
  Object.entries({ "^": "write ** for a power", "=": "write == to compare", "~": "write ! for not" }),
);

export function syntaxError(source: string, at: number, problem: string): XhistError {
  return new XhistError("INVALID_ARGUMENT", `cannot parse ${show(source)} at character ${at + 1}: ${problem}`);
}

/** The text between a pair of quotes, in which a doubled quote stands for itself, and where the next word starts. */
function quoted(source: string, start: number): [string, number] {
  const quote = source[start];
  let end = source.indexOf(quote, start + 1);
  while (end >= 0 && source[end + 1] === quote) end = source.indexOf(quote, end + 2);
  if (end < 0) throw syntaxError(source, start, `this ${quote} is never closed`);
  return [source.slice(start + 1, end).replaceAll(quote + quote, quote), end + 1];
}

function tokenAt(source: string, at: number): [Token, number] {
  if ("`'\"".includes(source[at])) {
    const [text, next] = quoted(source, at);
    return [{ kind: source[at] === "`" ? "column" : "text", text, at }, next];
  }
  for (const [kind, pattern] of WORDS) {
    pattern.lastIndex = at;
    const text = pattern.exec(source)?.[0];
    if (text === undefined) continue;
    const symbol = SYNONYMS.get(text);
    return [symbol ? { kind: "symbol", text: symbol, at } : { kind, text, at }, at + text.length];
  }
  const hint = HINTS.get(source[at]) ?? "put a name that has it in backquotes";
  throw syntaxError(source, at, `${show(source[at])} means nothing here; ${hint}`);
}

export function tokenize(source: string): Token[] {
  const tokens: Token[] = [];
  for (let at = 0; at < source.length; ) {
    if (/\s/.test(source[at])) at++;
    else [tokens[tokens.length], at] = tokenAt(source, at);
  }
  return [...tokens, { kind: "end", text: "", at: source.length }];
}
