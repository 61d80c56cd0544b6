import type { Shape } from "./shape.js";

/** A parameter's name, or a fixed number. */
export type Argument = string | number;

/** A yield or a fraction: one argument, or if `rest`, what the sum of some leaves of 1. */
export interface Factor {
  readonly args: readonly Argument[];
  readonly rest: boolean;
}

/** A shape with its arguments. */
export interface Applied {
  readonly shape: Shape;
  readonly args: readonly Argument[];
}

/** One product of shapes in a pdf, and the factors by which it is multiplied once it is normalized. */
export interface Term {
  /** One for each variable. */
  readonly shapes: readonly Applied[];
  readonly factors: readonly Factor[];
  /** The name of the outermost component that it belongs to. */
  readonly component: string;
}

/** A pdf flattened into a sum of terms. */
export interface Formula {
  readonly terms: readonly Term[];
  readonly parameters: readonly string[];
  readonly extended: boolean;
  /** The names of the variables of a product. Any other pdf has one variable, of any name. */
  readonly variables: readonly string[] | undefined;
}

/** Every shape of a pdf. */
export function shapesOf({ terms }: Formula): Applied[] {
  return terms.flatMap(({ shapes }) => shapes);
}

/** The terms of a pdf with their shapes in the order of `variables`, which may leave some out to sum over them. */
export function along(formula: Formula, variables: readonly string[]): Formula {
  const order = variables.map((name) => formula.variables?.indexOf(name) ?? 0);
  const terms = formula.terms.map((term) => ({ ...term, shapes: order.map((v) => term.shapes[v]) }));
  return { ...formula, terms, variables };
}
