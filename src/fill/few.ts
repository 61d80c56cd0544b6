import { type Axis, EdgeAxis } from "../axis/index.js";
import type { Samples } from "./samples.js";

/** Planning blocks takes longer than binning this many values does. */
const FEW = 512;

/** The values of a fill that is too short and plain to be worth a plan: one variable, all of whose samples count once. */
export function fewValues({
  variables,
  weights,
  mask,
  riders,
  kept,
  groups,
  nanOverflows,
}: Samples): Float64Array | undefined {
  const variable = variables[0];
  const plain =
    variables.length === 1 &&
    riders.length === 0 &&
    !weights &&
    !mask &&
    !groups &&
    !nanOverflows &&
    !kept.includes(true);
  return plain && variable.size <= FEW && variable.dtype !== "string" ? variable.floats() : undefined;
}

/** Counts them, if their axis has edges. */
export function countFew(values: Float64Array, axis: Axis, counts: Float64Array): boolean {
  if (!(axis instanceof EdgeAxis)) return false;
  const first = axis.underflow ? 1 : 0;
  for (let i = 0; i < values.length; i++) {
    const cell = Number.isNaN(values[i]) ? -1 : axis.locatePresent(values[i]) + first;
    if (cell >= 0 && cell < counts.length) counts[cell]++;
  }
  return true;
}

export function extentOfFew(values: Float64Array): [number, number] {
  let least = Infinity;
  let most = -Infinity;
  for (let i = 0; i < values.length; i++) {
    if (values[i] < least && values[i] > -Infinity) least = values[i];
    if (values[i] > most && values[i] < Infinity) most = values[i];
  }
  return [least, most];
}
