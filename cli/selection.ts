import { type LabelIndexer, slice } from "../core.js";
import type { VariableInfo } from "../io/index.js";
import { looksLikeDate, scaleOf } from "../src/time/index.js";
import { pairsIn, toNumber } from "./values.js";

type Labels = Pick<VariableInfo, "dtype" | "attrs">;

/** A dim's labels tell whether 2020 is a number, a year or a text. Where times are numbers, 2020.0 is one. */
function indexerIn(text: string, labels: Labels | undefined): LabelIndexer {
  if (labels?.dtype === "string") return text;
  const ends = text.split("..");
  const dated = labels && scaleOf(labels) && ends.every((end) => end === "" || looksLikeDate(end));
  const label = (own: string): string | number | boolean => {
    if (dated || labels?.dtype === "datetime") return own;
    return labels?.dtype === "bool" && /^(true|false)$/.test(own) ? own === "true" : (toNumber(own) ?? own);
  };
  const [from, to] = ends.map((end) => (end === "" ? null : label(end)));
  return ends.length === 2 ? slice(from, to) : label(text);
}

/** Reads `--sel`. */
export function selectionIn(
  texts: readonly string[] | undefined,
  coords: Readonly<Record<string, Labels>>,
): Record<string, LabelIndexer> {
  const pairs = [...pairsIn("--sel", "DIM=LABEL, such as month=7", texts)];
  return Object.fromEntries(
    pairs.map(([dim, text]) => [dim, indexerIn(text, Object.hasOwn(coords, dim) ? coords[dim] : undefined)]),
  );
}
