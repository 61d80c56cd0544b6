import { toVariable } from "../../src/array/convert/index.js";
import { coordsWithin, Labelled, unwrapAny, Variable } from "../../src/array/index.js";
import { match } from "../../src/array/select/index.js";
import { EdgeAxis } from "../../src/axis/index.js";
import { entriesOf, isRecord, list, mustBe, show, sizeOf, warn, XhistError } from "../../src/base/index.js";
import { allocateFloats, positionsOf } from "../../src/buffer/index.js";
import { mapBins } from "../../src/fill/index.js";
import { checkSuited } from "../../src/histogram/filling/index.js";
import { type Binning, contentOf, knownErrors, variablesOf, withContent } from "../../src/histogram/index.js";
import { named } from "../target.js";

/** Points, and for each what `read` gives for the place of its bin along the array's dim; NaN if it has none. */
type Located = (read: (place: number) => number) => Labelled;

function locate(values: unknown, { axis, variable: name }: Binning, flow: boolean): Located {
  if (values === undefined) throw mustBe(`the points of ${show(name)}`, "one value or several", values);
  const given = unwrapAny(values);
  const points = given instanceof Labelled ? given : new Labelled(toVariable(given));
  const { dims, shape, dtype } = points.variable;
  const timed = axis instanceof EdgeAxis && axis.time !== undefined;
  if (!timed) checkSuited(axis, dtype, name);
  const positions = timed
    ? Variable.packed(dims, shape, axis.positions(points.variable, `each point of ${show(name)}`))
    : points.variable;
  const [least, most] = [flow && axis.underflow ? -1 : 0, axis.size + Number(flow && axis.overflow)];
  return (read) => {
    const found = mapBins(positions, axis, (bin) =>
      bin >= least && bin < most ? read(bin + Number(axis.underflow)) : Number.NaN,
    );
    return points.with(Variable.packed(dims, shape, found));
  };
}

/** The content of the bin that holds each point. The points broadcast by name against each other and the kept dims. */
export function lookup(array: Labelled, points: unknown, flow: boolean): Labelled {
  const variables = variablesOf(array);
  if (!isRecord(points) && variables.length > 1) {
    throw new XhistError(
      "INVALID_ARGUMENT",
      `hist.lookup needs values by variable, since ${array.title} has several: { ${list(variables)} }`,
    );
  }
  const entries = isRecord(points) ? entriesOf("the points", points) : [[variables[0], points] as const];
  const binnings = entries.map(([variable]) => named(array, variable));
  const located = entries.map(([, values], k) => locate(values, binnings[k], flow));
  const binDims = binnings.map(({ dim }) => dim);
  const kept = array.variable.dims.filter((dim) => !binDims.includes(dim));
  const rest = binDims.reduce((values, dim) => values.pick(dim, 0), array.variable);
  // In a single histogram of one variable, the points' values come straight from their bins.
  const alone = array.variable.dims.length === 1;
  const contentsOf = (source: Variable): Labelled => located[0]((place) => Number(source.at(place)));
  const places = alone ? [contentsOf(array.variable)] : located.map((own) => own((place) => place));
  const { arrays, dims, shape, coords } = match([new Labelled(rest, coordsWithin(array.coords, kept)), ...places]);
  const bins = arrays.slice(1).map(({ variable }) => variable.broadcast(dims, shape).floats());
  const read = (source: Variable): Float64Array => {
    if (alone) return source === array.variable ? bins[0] : contentsOf(source).variable.floats();
    const { view } = source;
    const stepAlong = (dim: string): number => view.stride[source.dims.indexOf(dim)] ?? 0;
    const result = allocateFloats(sizeOf(shape));
    const starts = positionsOf({
      shape,
      stride: dims.map((dim) => (kept.includes(dim) ? stepAlong(dim) : 0)),
      offset: view.offset,
    });
    const steps = binDims.map(stepAlong);
    for (let i = 0; i < result.length; i++) {
      let at = starts[i];
      for (let k = 0; k < steps.length; k++) at += bins[k][i] * steps[k];
      result[i] = Number.isNaN(at) ? at : Number(view.data[at]);
    }
    return result;
  };
  const variances = knownErrors(array);
  const { attrs } = binDims.length === variables.length ? withContent(array.variable, undefined) : array.variable;
  const values = read(array.variable);
  const own = variances && (variances.view === array.variable.view ? values : read(variances));
  if (contentOf(array.variable)?.kind === "ratio" && own?.includes(0))
    warn("SUSPECT", "the error of an efficiency is 0 at some points, where none or all passed; use wider bins");
  return new Labelled(Variable.packed(dims, shape, values, "float64", attrs, own), coords, array.name);
}
