import type { DType } from "../../core.js";
import type { VariableInfo } from "../../io/index.js";
import { mustBe, show, unknownName, XhistError } from "../../src/base/index.js";
import { isBigInt } from "../../src/buffer/index.js";
import { parseDate } from "../../src/time/index.js";
import { type Formula, OPERATIONS, type Operation, TRUTH, textOrder } from "./operations.js";
import { parse, type Syntax } from "./parse.js";

/** An expression whose names and types have been checked. */
export type Term = { readonly dtype: DType; readonly dims: readonly string[] } & (
  | { readonly kind: "constant"; readonly value: number | bigint | string }
  | { readonly kind: "name"; readonly name: string }
  | {
      readonly kind: "call";
      readonly formula: Formula<never>;
      readonly exact?: Operation["exact"];
      readonly operands: readonly Term[];
    }
);

/** The names that an expression may use, and how messages refer to their owner. */
export interface Scope {
  readonly owner: string;
  readonly names: ReadonlyMap<string, VariableInfo>;
}

function constant(value: number | bigint | string, dtype: DType = "float64"): Term {
  return { kind: "constant", value, dtype, dims: [] };
}

const CONSTANTS: ReadonlyMap<string, Term> = new Map([
  ["pi", constant(Math.PI)],
  ["inf", constant(Infinity)],
  ["nan", constant(Number.NaN)],
  ...["true", "True"].map((name) => [name, constant(1, "bool")] as const),
  ...["false", "False"].map((name) => [name, constant(0, "bool")] as const),
]);

/** Each dim of any of these, in order of first appearance. */
export function dimsOf(terms: readonly { readonly dims: readonly string[] }[]): string[] {
  return [...new Set(terms.flatMap(({ dims }) => dims))];
}

/** The names that a term reads. */
export function namesIn(term: Term, found: Set<string> = new Set()): Set<string> {
  if (term.kind === "name") found.add(term.name);
  if (term.kind === "call") for (const operand of term.operands) namesIn(operand, found);
  return found;
}

function applied({ formula, exact }: Operation, dtype: DType, operands: readonly Term[]): Term {
  const numbers = operands.flatMap((term) =>
    term.kind === "constant" && typeof term.value === "number" ? term.value : [],
  );
  if (numbers.length === operands.length) return constant(formula(...numbers), dtype);
  return { kind: "call", formula, exact, dtype, operands, dims: dimsOf(operands) };
}

function describe(term: Term): string {
  const kind = term.dtype === "string" ? "text" : term.dtype === "datetime" ? "a time" : "a number";
  return term.kind === "call" ? kind : `${kind} (${show(term.kind === "name" ? term.name : term.value)})`;
}

function refuse(action: string, operands: readonly Term[]): never {
  throw new XhistError("INVALID_ARGUMENT", `${action} cannot take ${operands.map(describe).join(" and ")}`);
}

/** Refuses text and times. */
export function numeric(term: Term, action: string): Term {
  return term.dtype === "string" || term.dtype === "datetime" ? refuse(action, [term]) : term;
}

/** A term as a condition. */
export function truth(term: Term, action: string): Term {
  return term.dtype === "bool" ? term : applied(TRUTH, "bool", [numeric(term, action)]);
}

const SIGN_CHANGES: readonly unknown[] = ["abs", "unary -", "unary +"].map((name) => OPERATIONS.get(name)?.formula);

/** Whether a term is a float32 variable, but for its sign. */
function holdsFloat32(term: Term): boolean {
  if (term.kind !== "call") return term.dtype === "float32";
  return SIGN_CHANGES.includes(term.formula) && holdsFloat32(term.operands[0]);
}

/** A constant as the operand beside it would hold it: text as a time, and a number rounded to float32. */
function adapted(term: Term, other: Term, compared: boolean): Term {
  if (term.kind !== "constant") return term;
  const { value } = term;
  if (typeof value === "string" && other.dtype === "datetime") {
    const date = parseDate(value);
    if (date === undefined) throw mustBe("the text beside a time", 'a date like "2020-03-31"', value);
    return constant(date.start, "datetime");
  }
  if (!compared || typeof value !== "number" || !holdsFloat32(other)) return term;
  return Number.isFinite(Math.fround(value)) && Math.abs(value) >= 2 ** -126 ? constant(Math.fround(value)) : term;
}

function orderOfTexts(operands: readonly Term[]): Term {
  return { kind: "call", formula: textOrder, dtype: "float64", operands, dims: dimsOf(operands) };
}

function resultType(name: string, { kind }: Operation, operands: readonly Term[]): DType {
  const times = operands.map(({ dtype }) => Number(dtype === "datetime")).join("");
  if (operands.some(({ dtype }) => dtype === "string")) refuse(show(name), operands);
  if (kind === "test" || (kind === "comparison" && (times === "00" || times === "11"))) return "bool";
  if (kind === "calendar" ? times === "1" : name === "-" && times === "11") return "float64";
  if (kind === "choice" && operands.every(({ dtype }) => dtype === "bool")) return "bool";
  if (kind !== "calendar" && !times.includes("1")) return "float64";
  const moved = (name === "+" && times === "01") || ((name === "+" || name === "-") && times === "10");
  const picked = (kind === "choice" && times === "011") || (/^(min|max)/.test(name) && times === "11");
  return moved || picked ? "datetime" : refuse(show(name), operands);
}

/** An operator or a function on terms. */
export function operate(name: string, given: readonly Term[]): Term {
  const operation = OPERATIONS.get(name);
  if (operation === undefined) {
    throw unknownName(
      "function",
      name,
      "an expression",
      [...OPERATIONS.keys()].filter((known) => /^\w+$/.test(known)),
    );
  }
  const { kind, arity } = operation;
  const [a, b] = given;
  if (given.length > 2 && /^(min|max|hypot)$/.test(name)) {
    if (given.length > 32) throw mustBe(`the number of arguments of ${name}`, "at most 32", given.length);
    return given.reduce((left, right) => operate(name, [left, right]));
  }
  if (given.length !== arity) throw mustBe(`the number of arguments of ${name}`, String(arity), given.length);
  if (kind === "logic")
    return applied(
      operation,
      "bool",
      given.map((term) => truth(term, show(name))),
    );
  if (name === "**" && b.kind === "constant" && b.value === 2) return operate("square", [numeric(a, '"**"')]);
  if (name === "unary -" && a.kind === "constant" && typeof a.value === "bigint") return constant(-a.value, a.dtype);
  if (given.every(({ dtype }) => dtype === "string")) {
    if (kind === "comparison") return operate(name, [orderOfTexts(given), constant(0)]);
    if (name === "isnull" || name === "isnan") return operate(name, [orderOfTexts([a, a])]);
  }
  const operands =
    arity === 2
      ? [adapted(a, b, kind === "comparison"), adapted(b, a, kind === "comparison")]
      : given.with(0, kind === "choice" ? truth(a, "the condition of where") : a);
  const exact = operands.some(({ dtype }) => isBigInt(dtype)) ? operation.exact : undefined;
  return applied({ ...operation, exact }, resultType(name, operation, operands), operands);
}

function bindSyntax(syntax: Syntax, scope: Scope): Term {
  if (syntax.kind === "literal") {
    const { value } = syntax;
    return constant(value, typeof value === "string" ? "string" : typeof value === "bigint" ? "int64" : "float64");
  }
  const { name } = syntax;
  if (syntax.kind === "call") {
    const operands: Term[] = [];
    for (const operand of syntax.operands) operands.push(bindSyntax(operand, scope));
    return operate(name, operands);
  }
  const info = scope.names.get(name);
  if (info) return { kind: "name", name, dtype: info.dtype, dims: info.dims };
  const known = syntax.quoted ? undefined : CONSTANTS.get(name);
  if (known === undefined) throw unknownName("variable", name, scope.owner, [...scope.names.keys()]);
  return known;
}

/** Parses an expression and checks it against the names in `scope`. With `orName`, a whole name needs no backquotes. */
export function bind(source: string, scope: Scope, orName: boolean = false): Term {
  return bindSyntax(
    orName && scope.names.has(source) ? { kind: "name", name: source, quoted: true } : parse(source),
    scope,
  );
}
