import type { Labelled } from "../src/array/index.js";
import { EdgeAxis } from "../src/axis/index.js";
import { checkOptions, flag, list, show, unknownName, XhistError } from "../src/base/index.js";
import { type Binning, binningOf, variablesOf } from "../src/histogram/index.js";

/** The last argument of a method: a variable's name, which a 1-D histogram does not need, or that among options. */
export type OneVariable<Options = unknown> = string | ({ readonly variable?: string } & Options);

/** The same where several variables make sense. The default is all of them. */
export type SomeVariables<Options = unknown> =
  | string
  | readonly string[]
  | ({ readonly variables?: string | readonly string[]; readonly variable?: string } & Options);

/** Whether to include the flow bins. */
export interface FlowOption {
  readonly flow?: boolean;
}

export function named(array: Labelled, variable: string): Binning {
  const variables = variablesOf(array);
  if (!variables.includes(variable)) throw unknownName("variable", variable, array.title, variables);
  return binningOf(array, variable);
}

/** Reads the last argument of a method on one variable. */
export function one<Options>(
  array: Labelled,
  given: OneVariable<Options> | undefined,
  method: string,
  known: readonly string[] = [],
): [Binning, Partial<Options>] {
  if (typeof given === "string") return [named(array, given), {}];
  if (given !== undefined) checkOptions(given, ["variable", ...known], `hist.${method}`);
  const variables = variablesOf(array);
  if (given?.variable === undefined && variables.length > 1) {
    throw new XhistError(
      "INVALID_ARGUMENT",
      `hist.${method} needs a variable, since ${array.title} has several: ${list(variables)}`,
    );
  }
  return [named(array, given?.variable ?? variables[0]), given ?? {}];
}

function isNames(given: unknown): given is string | readonly string[] {
  return typeof given === "string" || Array.isArray(given);
}

/** Reads the last argument of a method on some variables. */
export function some<Options>(
  array: Labelled,
  given: SomeVariables<Options> | undefined,
  method: string,
  known: readonly string[] = [],
): [Binning[], Partial<Options>] {
  const options = isNames(given) ? undefined : given;
  if (options !== undefined) checkOptions(options, ["variables", "variable", ...known], `hist.${method}`);
  const names = isNames(given) ? given : (options?.variables ?? options?.variable ?? variablesOf(array));
  return [[...new Set([names].flat())].map((name) => named(array, name)), options ?? {}];
}

export function wantsFlow({ flow }: FlowOption, byDefault: boolean): boolean {
  return flag("flow", flow ?? byDefault);
}

/** The axis of a variable, for a method that makes no sense of categories. */
export function edgeAxis({ axis, variable }: Binning, method: string): EdgeAxis {
  if (axis instanceof EdgeAxis) return axis;
  throw new XhistError(
    "INVALID_ARGUMENT",
    `hist.${method} needs bins with edges, but those of ${show(variable)} are ${axis.binType}; hist.bins() has their labels`,
  );
}
