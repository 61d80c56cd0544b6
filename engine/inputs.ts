import type { Reader } from "../io/index.js";
import { checkOptions } from "../src/base/index.js";
import { type Files, findFiles } from "./job/find-files.js";
import { termsOf } from "./task/query.js";

/** The whole paths, and the URLs, that `histogramFiles` would read for these files and patterns, in its order. */
export async function listFiles(files: Files): Promise<string[]> {
  return (await findFiles(files, undefined)).map(({ path }) => path);
}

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
