import type { Attrs, DType } from "../../core.js";
import type { Formula } from "../../src/array/compute/index.js";
import { show } from "../../src/base/index.js";
import type { Operation } from "./operations.js";

/** An expression whose names and types have been checked. */
export type Term = { readonly dtype: DType; readonly dims: readonly string[]; readonly attrs?: Attrs } & (
  | { readonly kind: "constant"; readonly value: number | bigint | string }
  | { readonly kind: "name"; readonly name: string }
  | {
      readonly kind: "call";
      readonly formula: Formula<never>;
      readonly exact?: Operation["exact"];
      readonly operands: readonly Term[];
    }
);

export function constant(value: number | bigint | string, dtype: DType = "float64"): Term {
  return { kind: "constant", value, dtype, dims: [] };
}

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

export function applied(
  { formula, exact }: Pick<Operation, "formula" | "exact">,
  dtype: DType,
  operands: readonly Term[],
): Term {
  const numbers = operands.flatMap((term) =>
    term.kind === "constant" && typeof term.value === "number" ? term.value : [],
  );
  if (numbers.length === operands.length) return constant(formula(...numbers), dtype);
  return { kind: "call", formula, exact, dtype, operands, dims: dimsOf(operands) };
}

export function describe(term: Term): string {
  const kind = term.dtype === "string" ? "text" : term.dtype === "datetime" ? "a time" : "a number";
  return term.kind === "call" ? kind : `${kind} (${show(term.kind === "name" ? term.name : term.value)})`;
}
