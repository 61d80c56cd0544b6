import { type DataArray, Labelled, Variable, wrap } from "../../array/index.js";
import { checkOptions } from "../../base/index.js";
import { mapBins } from "../../fill/index.js";
import { byCellEdges } from "./cell-edges.js";
import { axisForSamples, type Bins, type Range } from "./choose-axes.js";
import { readInputs, type Values } from "./inputs.js";

/**
 * The bin that `histogram` would count each value in: -1 below the first, n above the last, NaN for a missing value.
 *
 * @example
 * digitize([-1, 0.5, 1.5, 7], [0, 1, 2]).toArray(); // → [-1, 0, 1, 2]
 */
export function digitize<D extends string = string>(
  x: Values<D>,
  bins: Bins,
  options: { readonly range?: Range } = {},
): DataArray<D> {
  checkOptions(options, ["range"], "digitize");
  const { data, specs } = byCellEdges([x], [{ bins, range: options.range }]);
  const { samples, names, dims, shape, coords } = readInputs(data, { dims: [] });
  const axis = axisForSamples(samples, 0, names[0], specs[0], true);
  return wrap(
    new Labelled(
      Variable.packed(
        dims,
        shape,
        mapBins(samples.variables[0], axis, (bin) => bin),
      ),
      coords,
      `${names[0]}_bin`,
    ),
  );
}
