import { entriesOf, firstAbove, mustBe, show, XhistError } from "../../base/index.js";
import { scaleOf } from "../../time/index.js";
import { besideTime, checkNoYears, instantsOf } from "../convert/times.js";
import { kindOf } from "../coordinate-kind.js";
import { coordsWithin, Labelled } from "../labelled.js";
import { showLabels } from "../labels.js";
import { indexerValues } from "../select/isel.js";
import { match } from "../select/match.js";
import { takePoints } from "../select/take.js";
import { blank, Variable } from "../variable.js";
import { applyFormula } from "./formulas/apply.js";
import type { Formula } from "./formulas/table.js";
import { checkMonotonic, positionsAlong } from "./positions.js";

/** The two places along a dim that some points lie between, and how far each point has come from the first. */
interface Between {
  readonly dim: string;
  readonly ends: readonly [Variable, Variable];
  readonly shares: Variable;
}

const BLEND: Formula = (a, b, share) => (a === b ? a : a + (b - a) * share);
const BLEND_VARIANCES: Formula = (a, b, share) => a * (1 - share) ** 2 + b * share ** 2;

/** A point on a label has that place as both ends, so that a missing neighbour does not spoil it. One outside has -1. */
function between(array: Labelled, dim: string, points: Variable): Between {
  const [labels, places] = [array.index(dim), positionsAlong(array, dim, "interp")];
  checkMonotonic(array, dim, "interp");
  const scale = labels && scaleOf(labels);
  const [known, wanted] = scale ? [labels, points].map((own) => instantsOf(own, scale)) : [places, points.floats()];
  const sign = known[0] > known[1] ? -1 : 1;
  const rising = known.map((label) => sign * label);
  const float32 = !scale && (labels?.dtype === "float32" || points.dtype === "float32");
  const [lower, upper] = [new Int32Array(wanted.length).fill(-1), new Int32Array(wanted.length).fill(-1)];
  const shares = wanted.map((point, i) => {
    const next = firstAbove(rising, sign * point);
    const on = [next - 1, next].find((k) =>
      float32 ? Math.fround(known[k]) === Math.fround(point) : known[k] === point,
    );
    if (on === undefined && (next === 0 || next === known.length)) return 0;
    [lower[i], upper[i]] = [on ?? next - 1, on ?? next];
    return on === undefined ? (point - known[next - 1]) / (known[next] - known[next - 1]) : 0;
  });
  const { dims, shape } = points;
  const ends = [Variable.packed(dims, shape, lower, "int32"), Variable.packed(dims, shape, upper, "int32")] as const;
  return { dim, ends, shares: Variable.packed(dims, shape, shares) };
}

/** Blends the values at the corners around each point, one dim after the other. */
function blended(
  variable: Variable,
  [first, ...rest]: readonly Between[],
  corner: ReadonlyMap<string, Variable>,
): Variable {
  if (first === undefined) return takePoints(variable, corner);
  const [a, b] = first.ends.map((end) => blended(variable, rest, new Map(corner).set(first.dim, end)));
  const shares = first.shares.broadcast(a.dims, a.shape);
  const values = applyFormula(BLEND, variable.dtype === "datetime" ? "datetime" : "float64", a, b, shares);
  const variances =
    a.variances && b.variances && applyFormula(BLEND_VARIANCES, "float64", a.variances, b.variances, shares);
  return values.withAttrs(variable.attrs).withVariances(variances);
}

/** Interpolates along some dims at once, at points whose arrays pair by dim name. */
function atPoints(array: Labelled, points: ReadonlyMap<string, Labelled>): Labelled {
  const kept = array.variable.dims.filter((dim) => !points.has(dim));
  const sizes = kept.map((dim) => array.variable.sizeAlong(dim));
  const { arrays, coords: brought } = match([array.with(blank(kept, sizes)), ...points.values()]);
  const wanted = new Map([...points.keys()].map((dim, k) => [dim, arrays[k + 1].variable]));
  const all = [...wanted].map(([dim, own]) => between(array, dim, own));
  const along = ({ dims }: Variable): Between[] => all.filter(({ dim }) => dims.includes(dim));
  const variable = blended(array.variable, all, new Map());
  const coords = new Map(brought);
  for (const [name, coordinate] of array.coords) {
    if (!wanted.has(name) && along(coordinate).length > 0 && coordinate.dtype !== "string")
      coords.set(name, blended(coordinate, along(coordinate), new Map()));
  }
  for (const [dim, own] of wanted) if (!variable.dims.includes(dim) || String(own.dims) === dim) coords.set(dim, own);
  return new Labelled(variable, coordsWithin(coords, variable.dims), array.name);
}

/** The points along one dim, on the scale of its labels and with their attrs. A plain list runs along that dim. */
function pointsAlong(array: Labelled, dim: string, given: unknown): Labelled {
  if (kindOf(array.checkDim(dim)))
    throw new XhistError(
      "INVALID_ARGUMENT",
      `cannot interpolate along ${show(dim)}; use hist.pdf, hist.cdf or hist.rebin`,
    );
  const brings = given instanceof Labelled && String(given.variable.dims) !== "dim_0";
  const listed = brings ? given.variable : indexerValues(given, dim);
  const own = brings || listed.dims.length === 0 ? listed : listed.reshaped([dim], listed.shape);
  const labels = array.index(dim);
  const points = besideTime(labels && scaleOf(labels), own, `each point along ${show(dim)}`);
  if (labels) checkNoYears(labels, points);
  if (points.dtype === "string" || (points.dtype === "datetime" && labels?.dtype !== "datetime"))
    throw mustBe(
      `each point along ${show(dim)}`,
      `like its labels, ${labels ? showLabels(labels) : "0, 1, …"}`,
      points.dtype,
    );
  const dtype = labels?.dtype === "datetime" ? "datetime" : points.dtype;
  const described = Variable.packed(
    points.dims,
    points.shape,
    dtype === "datetime" ? points.floats() : points.values,
    dtype,
    labels?.attrs,
  );
  const coords = brings ? [...given.coords].filter(([name]) => name !== dim) : [];
  return new Labelled(described, new Map(coords));
}

/** Linear interpolation; NaN outside the labels. Lists give a grid, and DataArrays that share a dim give points. */
export function interp(array: Labelled, targets: Readonly<Record<string, unknown>>): Labelled {
  array.checkNumeric("interp", true);
  const all = entriesOf("the points of interp", targets).map(
    ([dim, given]) => [dim, pointsAlong(array, dim, given)] as const,
  );
  const isAlone = ([dim, { variable }]: (typeof all)[number]): boolean =>
    variable.dims.every((own) => own === dim) &&
    all.every(([other, own]) => other === dim || !own.variable.dims.includes(dim));
  const gridded = all.filter(isAlone).reduce((result, entry) => atPoints(result, new Map([entry])), array);
  const paired = all.filter((entry) => !isAlone(entry));
  return paired.length > 0 ? atPoints(gridded, new Map(paired)) : gridded;
}
