import { coordsWithin, Labelled, Variable } from "../../src/array/index.js";
import { EdgeAxis, type LabelAxis, NO_FLOW, withFlowValues, writeBins } from "../../src/axis/index.js";
import { show, XhistError } from "../../src/base/index.js";
import { areasOf, asExact, type Binning, widthsOf, withoutFlow } from "../../src/histogram/index.js";
import { edgeAxis } from "../target.js";

/** Something along the bins of some variables, with or without their flow bins, under the array's own labels. */
function along(
  array: Labelled,
  binnings: readonly Binning[],
  flow: boolean,
  name: string,
  make: (shown: Binning[]) => Variable,
): Labelled {
  const variable = make(
    binnings.map((binning) => (flow ? binning : { ...binning, axis: binning.axis.withFlow(NO_FLOW) })),
  );
  const { coords } = flow ? array : withoutFlow(array, binnings);
  const own = [...coordsWithin(coords, variable.dims)].filter(([, coordinate]) => coordinate.dims.length > 0);
  return new Labelled(name === variable.dims[0] ? variable : asExact(variable), new Map(own), name);
}

export function bins(array: Labelled, binning: Binning, flow: boolean): Labelled {
  const { dim } = binning;
  const source = flow ? array : withoutFlow(array, [binning]);
  return along(array, [binning], flow, dim, ([{ axis }]) => source.index(dim) ?? writeBins(dim, axis));
}

export function edges(binning: Binning, flow: boolean): Labelled {
  const { axis, dim, attrs, variable } = binning;
  const isBoolean = axis.binType === "Boolean" && axis.size === 2;
  const inner = isBoolean ? Float64Array.of(0, 1, 2) : edgeAxis(binning, "edges").edges.slice();
  const values = withFlowValues(inner, flow ? axis : NO_FLOW, -Infinity, Infinity);
  // There is one more edge than there are bins, so they must not pass for the bins' own dim.
  return new Labelled(Variable.along(`${variable}_edges`, values, positionType(binning), attrs), undefined, dim);
}

export function positionType({ axis }: Binning): "datetime" | "float64" {
  return axis instanceof EdgeAxis && axis.dates ? "datetime" : "float64";
}

/** The labels of integer or boolean categories, as numbers. */
export function categoryValues({ axis, variable }: Binning, method: string): Float64Array {
  if (axis.binType !== "StrCategory") return Float64Array.from((axis as LabelAxis).labels, Number);
  throw new XhistError(
    "INVALID_ARGUMENT",
    `hist.${method} needs bins of numbers, but those of ${show(variable)} are strings; hist.bins() and hist.mode() work on them`,
  );
}

export function centers(array: Labelled, binning: Binning, flow: boolean): Labelled {
  return along(array, [binning], flow, `${binning.variable}_centers`, ([{ axis, dim, attrs }]) => {
    const inner =
      axis instanceof EdgeAxis ? axis.centers : categoryValues(binning, "centers").map((label) => label + 0.5);
    return Variable.along(dim, withFlowValues(inner, axis, -Infinity, Infinity), positionType(binning), attrs);
  });
}

export function widths(array: Labelled, binning: Binning, flow: boolean): Labelled {
  return along(array, [binning], flow, `${binning.variable}_widths`, ([shown]) =>
    Variable.along(shown.dim, widthsOf(shown)),
  );
}

export function areas(array: Labelled, binnings: readonly Binning[], flow: boolean): Labelled {
  return along(array, binnings, flow, "areas", areasOf);
}
