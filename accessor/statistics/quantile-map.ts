import { arithmetic } from "../../src/array/compute/index.js";
import { type AnyArray, type DataArray, Labelled, unwrap, wrap } from "../../src/array/index.js";
import { match } from "../../src/array/select/index.js";
import { checkOptions, list, sameUnits, show, XhistError } from "../../src/base/index.js";
import { binningsOf } from "../../src/histogram/index.js";
import { Distribution } from "./distribution.js";
import { cdfAt } from "./probability.js";
import { quantileAt } from "./quantile.js";

/** The cdf of exact values includes each, so a level on a step belongs to the value below, not midway to the next. */
const JUST_BELOW = 1 - 1e-13;

function distributionOf(histogram: unknown, role: string): Distribution {
  const array = unwrap(histogram, `\`${role}\` of quantileMap`);
  const binnings = binningsOf(array);
  if (binnings.length > 1)
    throw new XhistError(
      "INVALID_ARGUMENT",
      `\`${role}\` of quantileMap must have one variable, not ${list(binnings.map(({ variable }) => variable))}; use hist.project`,
    );
  const distribution = new Distribution(array, binnings[0], "quantileMap", {}, false);
  distribution.warnIfCircular("quantile");
  return distribution;
}

/**
 * Bias correction: for each value, the quantile of `to` at the cdf of `from`. The histograms' other dims pair with those
 * of `x` by name, and flow is left out, so a value beyond `from` becomes the end of `to`.
 *
 * @example
 * const [model, observed] = [fromCounts([1, 1], { t: [2, 4, 6] }), fromCounts([1, 1], { t: [0, 2, 4] })];
 * quantileMap(new DataArray([3, 5]), { from: model, to: observed }).toArray(); // → [1, 3]
 */
export function quantileMap<D extends string>(
  x: AnyArray<D>,
  histograms: { readonly from: DataArray; readonly to: DataArray },
): DataArray<D> {
  checkOptions(histograms, ["from", "to"], "quantileMap");
  const [array, from, to] = [
    unwrap(x, "the values of quantileMap"),
    distributionOf(histograms.from, "from"),
    distributionOf(histograms.to, "to"),
  ];
  const { dims, attrs } = array.variable;
  const lacking = [...from.kept, ...to.kept].filter((dim) => !dims.includes(dim));
  if (lacking.length > 0)
    throw new XhistError(
      "MISMATCH",
      `the histograms of quantileMap run along ${list([...new Set(lacking)])}, which ${array.title} lacks; select one, or map each group with groupby(…).map`,
    );
  const { units = attrs.units } = from.binning.attrs;
  if (!from.axis?.time && !sameUnits(attrs.units ?? units, units))
    throw new XhistError(
      "MISMATCH",
      `${array.title} is in ${show(attrs.units)}, but \`from\` in ${show(units)}; convert one`,
    );
  const levels = cdfAt(from, array);
  const isExact = to.axis === undefined || to.axis.binType === "Integer";
  const { variable, coords } = quantileAt(to, isExact ? arithmetic("mul", levels, JUST_BELOW) : levels, true);
  // Each step has put the points in the order of its histograms' labels.
  const [, mapped] = match([array, new Labelled(variable, coords)]).arrays;
  return wrap(array.with(mapped.variable.broadcast(dims)));
}
