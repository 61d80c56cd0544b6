/**
 * The part of the engine that runs in browsers too.
 *
 * @module xhist/expressions
 */
import "../accessor/register.js";

import type { Reader } from "../io/index.js";
import { checkOptions } from "../src/base/index.js";
import { termsOf } from "./task/query.js";

export { evaluate } from "./expression/evaluate.js";

/**
 * Checks expressions against an open file, as `histogramFiles` does, and names the variables and coordinates that they
 * use. Only those need be read for `evaluate`.
 */
export function variablesUsed(
  reader: Reader,
  expressions: { readonly variables: readonly string[]; readonly weights?: string; readonly where?: string },
): string[] {
  checkOptions(expressions, ["variables", "weights", "where"], "variablesUsed");
  const { variables, weights, where } = expressions;
  const query = { variables, weights, where, cuts: undefined, dims: undefined };
  return [...termsOf({ ...query, nan: "skip", reader: {} }, reader).names];
}
