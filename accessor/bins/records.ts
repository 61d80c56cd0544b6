import { applyMath, constant } from "../../src/array/compute/index.js";
import { labelColumns, type Row, recordsOf } from "../../src/array/convert/index.js";
import { Labelled, type Variable } from "../../src/array/index.js";
import { EdgeAxis } from "../../src/axis/index.js";
import { show, XhistError } from "../../src/base/index.js";
import { type Binning, binningsOf, knownErrors } from "../../src/histogram/index.js";
import { bins, edges } from "./geometry.js";

function binColumns(array: Labelled, binning: Binning): [string, Variable][] {
  const { axis, dim, variable } = binning;
  if (!(axis instanceof EdgeAxis)) return [[variable, bins(array, binning, true).variable]];
  const all = edges(binning, true).variable.reshaped([dim], [axis.extent + 1]);
  return [
    [`${variable}_low`, all.range(dim, 0, axis.extent)],
    [`${variable}_high`, all.range(dim, 1, axis.extent)],
  ];
}

/** One object for each bin of the array. An error that is not known is NaN. */
export function binRecords(array: Labelled): Row[] {
  const { variable, coords } = array;
  const binnings = binningsOf(array);
  const labels = labelColumns(variable.dims, coords);
  for (const { dim } of binnings) labels.delete(dim);
  const variances = knownErrors(array);
  const own: [string, Variable][] = [
    ...binnings.flatMap((binning) => binColumns(array, binning)),
    ["value", variable],
    ["error", variances ? applyMath("sqrt", new Labelled(variances)).variable : constant(Number.NaN, variable)],
  ];
  const columns = [...labels, ...own];
  const twice = columns.find(([key], k) => columns.findIndex(([other]) => other === key) < k);
  if (twice) {
    throw new XhistError(
      "INVALID_ARGUMENT",
      `the records would have two keys ${show(twice[0])}; rename that dim or coordinate`,
    );
  }
  return recordsOf(variable, columns);
}
