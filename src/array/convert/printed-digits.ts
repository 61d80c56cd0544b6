import { gapsAmong, rounded } from "../../base/index.js";
import { edgePositions, GAP } from "../labels.js";
import type { Variable } from "../variable.js";
import { edgeOf, MOST_SHOWN } from "./printout.js";

/** Rounds each value of a printout to the digits that tell it from the others that are shown. */
export function roundingAmongShown(variable: Variable): (value: number) => number {
  const shown: number[] = [];
  const gather = (part: Variable): void => {
    if (part.dims.length === 0) shown.push(Number(part.at(0)));
    for (const i of edgePositions(part.shape[0] ?? 0, edgeOf(variable)))
      if (i !== GAP && shown.length < MOST_SHOWN) gather(part.pick(part.dims[0], i));
  };
  if (variable.size > 0 && variable.dtype.startsWith("float")) gather(variable);
  const gapOf = gapsAmong(shown);
  return (value) => rounded(value, 6, gapOf(value));
}
