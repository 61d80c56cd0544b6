import { unwrap } from "../src/array/data-array.js";
import type { AnyArray } from "../src/array/types.js";
import { EdgeAxis } from "../src/axis/edge-axis.js";
import type { LabelAxis } from "../src/axis/label-axis.js";
import { one } from "./target.js";

/** The axis of a histogram's variable, with the flow bins that the array has. It has `edges`, or else `labels`. */
export function axisOf(histogram: AnyArray, variable?: string): EdgeAxis | LabelAxis {
  const [{ axis }] = one(unwrap(histogram, "the histogram"), variable, "axisOf");
  return axis instanceof EdgeAxis ? axis : (axis as LabelAxis);
}
