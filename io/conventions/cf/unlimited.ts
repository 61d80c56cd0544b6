import type { Attrs, Variable } from "../../../src/array/index.js";
import { mustBe, unknownName } from "../../../src/base/index.js";

/**
 * Which dims were unlimited in the file that a variable came from. That is no part of its meaning, so it is not among
 * its attrs, but goes wherever they go.
 */
const UNLIMITED: WeakMap<Attrs, readonly string[]> = new WeakMap();

export function rememberUnlimited(attrs: Attrs, dims: readonly string[]): void {
  if (dims.length > 0) UNLIMITED.set(attrs, dims);
}

/** The dims to save as unlimited: those that are `asked` for, or else those that were. */
export function unlimitedDims(
  variables: Iterable<Variable>,
  dims: readonly string[],
  asked: readonly string[] | undefined,
): string[] {
  if (asked !== undefined && !Array.isArray(asked))
    throw mustBe("unlimited", 'an array of dims, such as ["time"]', asked);
  for (const dim of asked ?? []) if (!dims.includes(dim)) throw unknownName("dim", dim, "the data", dims);
  const chosen = new Set(asked ?? [...variables].flatMap(({ attrs }) => UNLIMITED.get(attrs) ?? []));
  return dims.filter((dim) => chosen.has(dim));
}
