import { type ArrayInput, toVariable } from "../../array/convert/index.js";
import { type AnyArray, DataArray, Labelled, unwrap, Variable, wrap } from "../../array/index.js";
import { Axis, binsDim, NO_FLOW, type Position, variableOn } from "../../axis/index.js";
import { checkOptions, entriesOf, flag, mustBe, show, sizeOf, XhistError } from "../../base/index.js";
import { scaleOf } from "../../time/index.js";
import { newBinning, relabel } from "../binning.js";
import { withLostErrors, withStatedErrors } from "../errors.js";
import { histogramName, inherited } from "../frame.js";

/** Options of `fromCounts`. */
export interface FromCountsOptions {
  /** The variance of each bin. Without them, whole contents are taken as counts, and others have no known errors. */
  readonly variances?: ArrayInput<number> | AnyArray;
  /** Whether the contents include the flow bins that the axes have; edges have both. */
  readonly flow?: boolean;
}

/** Numbers in the shape of the bins, or flat in C order, as a float64 copy. */
function contents(
  given: unknown,
  role: string,
  dims: readonly string[],
  shape: readonly number[],
  flow: boolean,
): Variable {
  const own = new Labelled(given instanceof DataArray ? unwrap(given).variable : toVariable(given), undefined, role);
  const { variable } = own;
  own.checkNumeric("fromCounts");
  if (String(variable.shape) !== String(shape) && String(variable.shape) !== String(sizeOf(shape)))
    throw new XhistError(
      "MISMATCH",
      `the ${role} have shape ${show(variable.shape)}, but the bins have ${show(shape)}; n bins take n + 1 edges, and \`flow\` says that the ${role} ${flow ? "include" : "are without"} the flow bins`,
    );
  return Variable.packed(dims, shape, variable.floats().slice());
}

/**
 * A histogram from contents that were made elsewhere, with a dim for each variable in the order of the keys.
 *
 * @example
 * fromCounts([51, 79, 60], { age: [0, 18, 65, 100] }).hist.median();
 */
export function fromCounts<Name extends string>(
  counts: ArrayInput<number | bigint> | AnyArray,
  bins: Readonly<Record<Name, ArrayLike<Position> | AnyArray | Axis>>,
  options: FromCountsOptions = {},
): DataArray<`${Name}_bins`> {
  checkOptions(options, ["variances", "flow"], "fromCounts");
  const flow = flag("flow", options.flow ?? false);
  const binnings = entriesOf<ArrayLike<Position> | AnyArray | Axis>("the bins", bins).map(([name, given]) => {
    const labelled = given instanceof DataArray ? unwrap(given).checkNumeric("bin edges", true) : undefined;
    const edges = labelled?.floats() ?? (given as ArrayLike<Position>);
    const axis =
      given instanceof Axis ? given : variableOn(labelled && scaleOf(labelled), edges, { includeLast: true });
    return newBinning(name, flow ? axis : axis.withFlow(NO_FLOW), labelled && inherited(labelled.attrs));
  });
  if (binnings.length === 0) throw mustBe("the number of variables", "at least 1", 0);
  const [names, shape] = [binnings.map(({ variable }) => variable), binnings.map(({ axis }) => axis.extent)];
  const read = (given: unknown, role: string): Variable => contents(given, role, names.map(binsDim), shape, flow);
  const stated = options.variances ?? (counts instanceof DataArray ? counts.variances : undefined);
  const variances = stated === undefined ? undefined : read(stated, "variances");
  const negative = variances?.floats().find((variance) => variance < 0);
  if (negative !== undefined) throw mustBe("each variance", "at least 0", negative);
  const values = read(counts, "counts").withVariances(variances);
  const { variable, coords, name } = withStatedErrors(
    relabel(new Labelled(values), values, binnings, histogramName(names, false)),
  );
  return wrap(new Labelled(variable.varianceView ? variable : withLostErrors(values), coords, name));
}
