import { type AnyArray, unwrap } from "../src/array/index.js";
import { EdgeAxis, type LabelAxis } from "../src/axis/index.js";
import { one } from "./target.js";

/**
 * The axis of a histogram's variable, with the flow bins that the array has. It has `edges`, or else `labels`.
 *
 * @example
 * axisOf(histogram([1, 2, 3], { bins: [0, 2, 4] })).index(2.5); // → 1
 */
export function axisOf(histogram: AnyArray, variable?: string): EdgeAxis | LabelAxis {
  const [{ axis }] = one(unwrap(histogram, "the histogram"), variable, "axisOf");
  return axis instanceof EdgeAxis ? axis : (axis as LabelAxis);
}
