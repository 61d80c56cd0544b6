import type { DType } from "../../core.js";
import type { VariableInfo } from "../../io/index.js";
import { mustBe, nearestName, show, unknownName, XhistError } from "../../src/base/index.js";
import { isBigInt } from "../../src/buffer/index.js";
import { DATE_PARTS, type DatePart, type TimeScale } from "../../src/time/index.js";
import { OPERATIONS, type Operation, TRUTH, textOrder } from "./operations.js";
import { parse, type Syntax } from "./parse.js";
import { applied, constant, describe, dimsOf, type Term } from "./term.js";
import {
  asTime,
  atRoundedTime,
  besideScale,
  durationFor,
  inCommonUnits,
  inMilliseconds,
  keepingDuration,
  partOf,
  timeOf,
} from "./times.js";

/** The names that an expression may use, and how messages refer to their owner. */
export interface Scope {
  readonly owner: string;
  readonly names: ReadonlyMap<string, VariableInfo>;
}

const CONSTANTS: ReadonlyMap<string, Term> = new Map([
  ["pi", constant(Math.PI)],
  ["inf", constant(Infinity)],
  ["nan", constant(Number.NaN)],
  ...["true", "True"].map((name) => [name, constant(1, "bool")] as const),
  ...["false", "False"].map((name) => [name, constant(0, "bool")] as const),
]);

function refuse(action: string, operands: readonly Term[]): never {
  const worded = operands.some(({ kind, dtype }) => kind === "name" && dtype === "string");
  const hint = worded ? '; for words among the numbers of a table, set words: "missing"' : "";
  throw new XhistError("INVALID_ARGUMENT", `${action} cannot take ${operands.map(describe).join(" and ")}${hint}`);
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

/** A number as the float32 that it is compared with would hold it. */
function adapted(term: Term, other: Term): Term {
  if (term.kind !== "constant" || typeof term.value !== "number" || !holdsFloat32(other)) return term;
  const rounded = Math.fround(term.value);
  return Number.isFinite(rounded) && Math.abs(rounded) >= 2 ** -126 ? { ...term, value: rounded } : term;
}

function orderOfTexts(operands: readonly Term[]): Term {
  return { kind: "call", formula: textOrder, dtype: "float64", operands, dims: dimsOf(operands) };
}

function resultType(name: string, { kind }: Operation, operands: readonly Term[]): DType {
  const times = operands.map(({ dtype }) => Number(dtype === "datetime")).join("");
  if (operands.some(({ dtype }) => dtype === "string")) refuse(show(name), operands);
  if (kind === "test" || (kind === "comparison" && (times === "00" || times === "11"))) return "bool";
  if (name === "-" && times === "11") return "float64";
  if (kind === "choice" && operands.every(({ dtype }) => dtype === "bool")) return "bool";
  if (!times.includes("1")) return "float64";
  const moved = (name === "+" && times === "01") || ((name === "+" || name === "-") && times === "10");
  const picked =
    (kind === "choice" && times === "011") || (/^(min|max)/.test(name) && times === "11") || times === "111";
  return moved || picked ? "datetime" : refuse(show(name), operands);
}

function onValues(name: string, operation: Operation, given: readonly Term[]): Term {
  const [a, b] = given;
  const operands = operation.kind === "comparison" ? [adapted(a, b), adapted(b, a)] : given;
  const exact = operands.some(({ dtype }) => isBigInt(dtype)) ? operation.exact : undefined;
  return applied({ ...operation, exact }, resultType(name, operation, operands), operands);
}

/** `scale` is that of the first time among the operands. Numbers that stand for times are still numbers to all else. */
function onTimes(name: string, operation: Operation, given: readonly Term[], scale: TimeScale): Term {
  const operands = given.map((term) => (given.length > 1 ? besideScale(term, scale) : term));
  const count = operands.filter(timeOf).length;
  if (count === 1 && (name === "+" || (name === "-" && timeOf(operands[0])))) {
    const converted = operands.map((term) => (timeOf(term) ? term : durationFor(term, scale)));
    return asTime(onValues(name, operation, converted), scale);
  }
  const compared = count === 2 && operation.kind === "comparison";
  const result = onValues(name, operation, compared ? operands.map((term) => atRoundedTime(term, scale)) : operands);
  if (count === 2 && name === "-") return inMilliseconds(result, scale);
  return (count === 2 && /^(min|max|where)/.test(name)) || count === 3 ? asTime(result, scale) : result;
}

function datePart(part: DatePart, given: readonly Term[]): Term {
  if (given.length !== 1) throw mustBe(`the number of arguments of ${part}`, "1", given.length);
  return partOf(given[0], timeOf(given[0]) ?? refuse(show(part), given), part);
}

const PARTS: readonly DatePart[] = DATE_PARTS.filter((part) => part !== "season");

/** Whether an expression is a part of a date, such as `month(time)`, and so gives whole numbers. */
export function isDatePart(source: string): boolean {
  const syntax = PARTS.some((part) => source.includes(part)) && source.trim().endsWith(")") ? parse(source) : undefined;
  return syntax?.kind === "call" && PARTS.some((part) => part === syntax.name);
}

/** An operator or a function on terms. */
export function operate(name: string, given: readonly Term[]): Term {
  const part = PARTS.find((known) => known === name);
  if (part !== undefined) return datePart(part, given);
  const operation = OPERATIONS.get(name);
  if (operation === undefined) {
    throw unknownName(
      "function",
      name,
      "an expression",
      [...OPERATIONS.keys(), ...PARTS].filter((known) => /^\w+$/.test(known)),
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
  const operands = kind === "choice" ? given.with(0, truth(a, "the condition of where")) : given;
  const scale = operands.map(timeOf).find((own) => own !== undefined);
  if (scale) return onTimes(name, operation, operands, scale);
  const alike = kind === "comparison" || /^([-+]|min\w*|max\w*|where|clip)$/.test(name);
  return keepingDuration(name, onValues(name, operation, alike ? inCommonUnits(operands) : operands), operands);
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
  if (info) return { kind: "name", name, dtype: info.dtype, dims: info.dims, attrs: info.attrs };
  const known = syntax.quoted ? undefined : CONSTANTS.get(name);
  if (known === undefined) throw unknownName("variable", name, scope.owner, [...scope.names.keys()]);
  return known;
}

/** What does not parse may be a name with spaces that is misspelt. */
function nameOrSyntax(source: string, { names, owner }: Scope): Syntax {
  if (names.has(source)) return { kind: "name", name: source, quoted: true };
  try {
    return parse(source);
  } catch (error) {
    const spaced = [...names.keys()].filter((name) => /\s/.test(name) && !source.includes(name));
    throw nearestName(source, spaced) === undefined ? error : unknownName("variable", source, owner, [...names.keys()]);
  }
}

/** Parses an expression and checks it against the names in `scope`. With `orName`, a whole name needs no backquotes. */
export function bind(source: string, scope: Scope, orName: boolean = false): Term {
  return bindSyntax(orName ? nameOrSyntax(source, scope) : parse(source), scope);
}
