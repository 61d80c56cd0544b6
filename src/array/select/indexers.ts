import { show, XhistError } from "../../base/index.js";
import { Labelled } from "../labelled.js";
import { match } from "./match.js";

function matchMask(array: Labelled, dim: string, indexer: unknown): unknown {
  if (!(indexer instanceof Labelled) || array.index(dim)?.dtype === "bool") return indexer;
  const { dims, dtype } = indexer.variable;
  if (dtype !== "bool" || dims.length !== 1 || !array.variable.dims.includes(dims[0])) return indexer;
  if (dims[0] === array.checkDim(dim)) return match([array, indexer]).arrays[1];
  throw new XhistError("MISMATCH", `a mask along ${show(dims[0])} cannot select along ${show(dim)}; use its own dim`);
}

/** The same selection, with each labelled mask in the order of the array's labels. */
export function matchMasks(array: Labelled, indexers: Readonly<Record<string, unknown>>): Record<string, unknown> {
  return Object.fromEntries(Object.entries(indexers).map(([dim, indexer]) => [dim, matchMask(array, dim, indexer)]));
}
