import type { DataArray } from "../../core.js";
import { syntaxError, type Token, tokenize } from "../../engine/expression/tokens.js";
import { type Argument, type Pdf, pdf } from "../../fit/index.js";
import { checkLimit, show, unknownName } from "../../src/base/index.js";

const MAX_DEPTH = 20;

/** Each shape with a fixed number of arguments, and the names that they have if none are given. */
const SHAPES: ReadonlyMap<string, readonly [make: (...args: Argument[]) => Pdf, ...names: string[]]> = new Map([
  ["gauss", [pdf.gauss, "mu", "sigma"]],
  ["exponential", [pdf.exponential, "slope"]],
  ["uniform", [pdf.uniform]],
  ["lognormal", [pdf.lognormal, "mu", "sigma"]],
  ["weibull", [pdf.weibull, "shape", "scale"]],
  ["gamma", [pdf.gamma, "shape", "scale"]],
  ["cauchy", [pdf.cauchy, "centre", "halfWidth"]],
  ["crystalBall", [pdf.crystalBall, "mu", "sigma", "alpha", "n"]],
  ["doubleCrystalBall", [pdf.doubleCrystalBall, "mu", "sigma", "alphaLow", "nLow", "alphaHigh", "nHigh"]],
  ["voigt", [pdf.voigt, "mu", "sigma", "halfWidth"]],
]);
const KINDS: readonly string[] = [...SHAPES.keys(), "chebyshev", "mix", "template"];

/** The histograms that a formula names in quotes, as `template("signal.arrow")` does. */
export function templatesIn(formula: string): string[] {
  return tokenize(formula).flatMap(({ kind, text }) => (kind === "text" ? [text] : []));
}

class Parser {
  readonly #source: string;
  readonly #tokens: readonly Token[];
  readonly #templates: ReadonlyMap<string, DataArray>;
  /** The parameters that shapes without brackets have named. */
  readonly #implied: Set<string> = new Set();
  #at: number = 0;

  constructor(source: string, templates: ReadonlyMap<string, DataArray>) {
    this.#source = source;
    this.#tokens = tokenize(source);
    this.#templates = templates;
  }

  get #next(): Token {
    return this.#tokens[this.#at];
  }

  #fail(problem: string, { at }: Token = this.#next): never {
    throw syntaxError(this.#source, at, problem);
  }

  #sees(symbol: string, ahead: number = 0): boolean {
    const token = this.#tokens[this.#at + ahead];
    return token?.kind === "symbol" && token.text === symbol;
  }

  #takes(symbol: string): boolean {
    const found = this.#sees(symbol);
    if (found) this.#at++;
    return found;
  }

  #take(what: string, ...kinds: Token["kind"][]): Token {
    if (!kinds.includes(this.#next.kind)) this.#fail(`expected ${what}`);
    return this.#tokens[this.#at++];
  }

  #argument(): Argument {
    if (this.#takes("-")) return -Number(this.#take("a number", "number").text);
    const { kind, text } = this.#take("a parameter's name or a number", "name", "column", "number");
    return kind === "number" ? Number(text) : text;
  }

  /** What stands in brackets, if any follow. */
  #list<T>(item: () => T): T[] | undefined {
    if (!this.#takes("(")) return undefined;
    const items = this.#sees(")") ? [] : [item()];
    while (this.#takes(",")) items.push(item());
    if (!this.#takes(")")) this.#fail('expected "," or ")"');
    return items;
  }

  #mix(depth: number): Pdf {
    checkLimit(depth, MAX_DEPTH, "mixes within each other", "mix them side by side");
    const [parts, fractions]: [Pdf[], Argument[]] = [[], []];
    this.#list(() => {
      const isShape = this.#sees("(", 1) || KINDS.includes(this.#next.text);
      return isShape ? parts.push(this.#shape(depth + 1)) : fractions.push(this.#argument());
    });
    return pdf.mix(parts, fractions);
  }

  #template(start: Token): Pdf {
    const files = this.#list(() => this.#take("a file's name in quotes", "text").text);
    const histogram = files?.length === 1 ? this.#templates.get(files[0]) : undefined;
    return pdf.template(histogram ?? this.#fail("write template('FILE')", start));
  }

  #shape(depth: number): Pdf {
    const start = this.#take("a shape, such as gauss(mu, sigma)", "name");
    const kind = start.text;
    if (!KINDS.includes(kind)) throw unknownName("shape", kind, "--pdf", KINDS);
    if (kind === "mix") return this.#mix(depth);
    if (kind === "template") return this.#template(start);
    const given = this.#list(() => this.#argument());
    const shape = SHAPES.get(kind);
    if (shape === undefined) return pdf.chebyshev(given ?? this.#fail("write chebyshev(c1, c2, …)", start));
    const [make, ...names] = shape;
    const usage = `${kind}(${names.join(", ")})`;
    if (given && given.length !== names.length)
      this.#fail(`${usage} takes ${names.length}, not ${given.length}, in its brackets`, start);
    for (const name of given ? [] : names) {
      if (this.#implied.has(name)) this.#fail(`two shapes would share ${show(name)}; write out ${usage}`, start);
      this.#implied.add(name);
    }
    return make(...(given ?? names));
  }

  formula(): Pdf {
    const terms = new Map<string, Pdf>();
    let extended = false;
    do {
      const start = this.#next;
      const counts = this.#sees("*", 1);
      const name = counts ? this.#take("the name of a yield", "name", "column").text : `n_${start.text}`;
      if (terms.has(name)) this.#fail(`two yields are named ${show(name)}; write NAME * SHAPE with other names`, start);
      extended = (counts && this.#takes("*")) || extended;
      terms.set(name, this.#shape(1));
    } while (this.#takes("+"));
    this.#take('"+" or the end', "end");
    return extended || terms.size > 1 ? pdf.sum(Object.fromEntries(terms)) : [...terms.values()][0];
  }
}

/** Reads `gauss`, `gauss(mu, 0.5)` or `signal * gauss(mu, sigma) + background * exponential(slope)`. */
export function parseFormula(formula: string, templates: ReadonlyMap<string, DataArray>): Pdf {
  return new Parser(formula, templates).formula();
}
