import { checkLimit, mustBe, show, XhistError } from "../../src/base/index.js";
import { syntaxError, type Token, tokenize } from "./tokens.js";

const MAX_LENGTH = 20_000;
const MAX_NESTING = 100;
/** This also bounds the depth of a tree, and so the recursion of all that walks one. */
const MAX_OPERATIONS = 2000;

/** A parsed expression. Operators are calls, named by their symbol. */
export type Syntax =
  | { readonly kind: "literal"; readonly value: number | bigint | string }
  | { readonly kind: "name"; readonly name: string; readonly quoted: boolean }
  | { readonly kind: "call"; readonly name: string; readonly operands: readonly Syntax[]; readonly size: number };

/** The operators of two operands, loosest first. */
const LEVELS: readonly (readonly string[])[] = [
  ["|"],
  ["&"],
  ["==", "!=", "<", "<=", ">", ">="],
  ["+", "-"],
  ["*", "/", "%"],
  ["**"],
];
const [COMPARISON, POWER] = [2, 5];

function call(name: string, operands: readonly Syntax[]): Syntax {
  const size = operands.reduce((sum, operand) => sum + (operand.kind === "call" ? operand.size : 0), 1);
  checkLimit(size, MAX_OPERATIONS, "operations in one expression", "shorten it");
  return { kind: "call", name, operands, size };
}

function numberIn(text: string): number | bigint {
  return /^\d{16,20}$/.test(text) && !Number.isSafeInteger(Number(text)) ? BigInt(text) : Number(text);
}

class Parser {
  readonly #source: string;
  readonly #tokens: readonly Token[];
  #next: number = 0;
  #nesting: number = -1;

  constructor(source: string) {
    this.#source = source;
    this.#tokens = tokenize(source);
  }

  whole(): Syntax {
    const syntax = this.#nested(0);
    return this.#tokens[this.#next].kind === "end" ? syntax : this.#refuse("an operator");
  }

  #refuse(expected: string): never {
    const { kind, text, at } = this.#tokens[this.#next];
    throw syntaxError(this.#source, at, `expected ${expected}, not ${kind === "end" ? "the end" : show(text)}`);
  }

  #take(symbol: string): boolean {
    const { kind, text } = this.#tokens[this.#next];
    if (kind !== "symbol" || text !== symbol) return false;
    this.#next++;
    return true;
  }

  #nested(loosest: number): Syntax {
    checkLimit(++this.#nesting, MAX_NESTING, "levels of nesting in one expression", "flatten it");
    const syntax = this.#chain(loosest);
    this.#nesting--;
    return syntax;
  }

  /** Operands joined by operators of level `loosest` or tighter. */
  #chain(loosest: number): Syntax {
    let left = this.#operand();
    let compared: Syntax | undefined;
    for (;;) {
      const { kind, text } = this.#tokens[this.#next];
      const level = kind === "symbol" ? LEVELS.findIndex((symbols) => symbols.includes(text)) : -1;
      if (level < loosest) return left;
      this.#next++;
      const right = level === POWER ? this.#nested(level) : this.#chain(level + 1);
      // As in mathematics, `0 < x < 5` compares x twice.
      const continues = level === COMPARISON ? compared : undefined;
      left = continues ? call("&", [left, call(text, [continues, right])]) : call(text, [left, right]);
      compared = level === COMPARISON ? right : undefined;
    }
  }

  #operand(): Syntax {
    if (this.#take("!")) return call("!", [this.#nested(COMPARISON)]);
    if (this.#take("-")) return call("unary -", [this.#nested(POWER)]);
    if (this.#take("+")) return call("unary +", [this.#nested(POWER)]);
    if (this.#take("(")) {
      const inner = this.#nested(0);
      return this.#take(")") ? inner : this.#refuse('")"');
    }
    const { kind, text } = this.#tokens[this.#next];
    if (kind === "symbol" || kind === "end") this.#refuse("a name or a number");
    this.#next++;
    if (kind === "number" || kind === "text")
      return { kind: "literal", value: kind === "text" ? text : numberIn(text) };
    if (kind === "column" || !this.#take("(")) return { kind: "name", name: text, quoted: kind === "column" };
    const operands: Syntax[] = [];
    while (!this.#take(")")) {
      if (operands.length > 0 && !this.#take(",")) this.#refuse('"," or ")"');
      operands.push(this.#nested(0));
    }
    return call(text, operands);
  }
}

export function parse(source: string): Syntax {
  if (typeof source !== "string") throw mustBe("an expression", 'a text such as "x > 0"', source);
  checkLimit(source.length, MAX_LENGTH, "characters in one expression", "shorten it");
  return new Parser(source).whole();
}

function namesInSyntax(syntax: Syntax): string[] {
  if (syntax.kind === "call") return syntax.operands.flatMap(namesInSyntax);
  return syntax.kind === "name" ? [syntax.name] : [];
}

/** The names that a text may turn out to read: itself, and those in it if it is an expression. */
export function possibleNames(source: string): string[] {
  try {
    return [source, ...namesInSyntax(parse(source))];
  } catch (error) {
    if (error instanceof XhistError) return [source];
    throw error;
  }
}
