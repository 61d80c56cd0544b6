import { entriesOf, list, mustBe, show, sizeOf, unknownName, wholeNumber, XhistError } from "../../base/index.js";
import { packedStrides, stridedView } from "../../buffer/index.js";
import { checkDims, toVariable } from "../convert/input.js";
import { type DimList, Labelled, mapCoords } from "../labelled.js";
import { Variable } from "../variable.js";
import { selectAlong } from "./isel.js";
import { match } from "./match.js";
import { sortedOrder } from "./order.js";
import { take } from "./take.js";

/** Reorders the dims; with none given, reverses them. "..." stands for those not named. */
export function transpose(array: Labelled, order: readonly string[]): Labelled {
  const { dims } = array.variable;
  const rest = dims.filter((dim) => !order.includes(dim));
  const wanted =
    order.length === 0 ? dims.toReversed() : order.flatMap((dim) => (dim === "..." ? rest : array.checkDim(dim)));
  checkDims(wanted);
  if (wanted.length !== dims.length) {
    throw new XhistError(
      "INVALID_ARGUMENT",
      `transpose must name every dim, or "..." for the rest; missing: ${list(rest)}`,
    );
  }
  return array.with(array.variable.broadcast(wanted));
}

export function squeeze(array: Labelled, dims: DimList<string> | undefined): Labelled {
  const { variable } = array;
  const single =
    dims === undefined ? variable.dims.filter((dim) => variable.sizeAlong(dim) === 1) : array.checkDims(dims);
  return single.reduce((squeezed, dim) => {
    if (variable.sizeAlong(dim) === 1) return selectAlong(squeezed, dim, 0);
    throw new XhistError(
      "INVALID_ARGUMENT",
      `cannot squeeze ${show(dim)}, which has size ${variable.sizeAlong(dim)}; use isel`,
    );
  }, array);
}

/** Adds a leading dim of the given size or labels. A scalar coordinate of that name becomes its label. */
function expandDim(array: Labelled, dim: string, extent: unknown): Labelled {
  const dims = [dim, ...array.variable.dims];
  checkDims(dims);
  const given =
    extent instanceof Labelled ? extent.variable : typeof extent === "number" ? undefined : toVariable(extent);
  if (given !== undefined && given.dims.length !== 1)
    throw mustBe(`new dim ${show(dim)}`, "a size or 1-D labels", extent);
  const size = given?.size ?? wholeNumber(`the size of ${show(dim)}`, extent, 0);
  const own = array.coords.get(dim);
  if (own !== undefined && own.dims.length > 0) {
    throw new XhistError(
      "INVALID_ARGUMENT",
      `${show(dim)} is a coordinate along ${list(own.dims)} already; choose another name`,
    );
  }
  const labels = given ? new Variable([dim], given.view, given.dtype, given.attrs) : own?.broadcast([dim], [size]);
  const expanded = array.with(array.variable.broadcast(dims, [size]));
  return labels ? expanded.withCoord(dim, labels) : expanded;
}

export function expandDims(array: Labelled, dims: DimList<string> | Readonly<Record<string, unknown>>): Labelled {
  const entries: [string, unknown][] =
    typeof dims === "string" || Array.isArray(dims)
      ? [dims].flat().map((dim) => [dim, 1])
      : entriesOf("dims", dims as Record<string, unknown>);
  return entries.reduceRight((expanded, [dim, extent]) => expandDim(expanded, dim, extent), array);
}

/** Renames dims and coordinates. */
export function rename(array: Labelled, names: Readonly<Record<string, string | undefined>>): Labelled {
  const known = [...new Set([...array.variable.dims, ...array.coords.keys()])];
  const changes = new Map(entriesOf("names", names));
  for (const [name, wanted] of changes) {
    if (typeof wanted !== "string") throw mustBe(`the new name of ${show(name)}`, "a string", wanted);
    if (!known.includes(name)) throw unknownName("dim or coordinate", name, array.title, known);
  }
  const renamed = (name: string): string => changes.get(name) ?? name;
  const apply = ({ dims, view, dtype, attrs, varianceView }: Variable): Variable =>
    new Variable(dims.map(renamed), view, dtype, attrs, varianceView);
  const variable = apply(array.variable);
  checkDims(variable.dims);
  const coords = new Map<string, Variable>();
  for (const [old, coordinate] of array.coords) {
    const [name, moved] = [renamed(old), apply(coordinate)];
    if (coords.has(name) || (variable.dims.includes(name) && String(moved.dims) !== name)) {
      throw new XhistError("INVALID_ARGUMENT", `the name ${show(name)} is taken; rename or drop the other first`);
    }
    coords.set(name, moved);
  }
  return new Labelled(variable, coords, array.name);
}

/** Sorts by 1-D keys, the first of them foremost. The sort is stable, and missing keys go last; descending is its reverse. */
export function sortBy(array: Labelled, keys: readonly (string | Labelled)[], ascending: boolean): Labelled {
  const keyed = withSortKeys(array, keys);
  const dims = keys.map((_, k) => keyed.coordinate(`\0${k}`).dims[0]);
  return keys.reduceRight<Labelled>((sorted, key, k) => {
    const by = sorted.coordinate(`\0${k}`);
    if (by.dims.length !== 1) throw mustBe("a sort key", "1-D", typeof key === "string" ? key : by.shape);
    const order = sortedOrder(by);
    // Only the last sort along a dim is reversed, or it would undo the reversal of those before.
    if (!ascending && dims.indexOf(dims[k]) === k) order.reverse();
    const { variable, coords, name } = selectAlong(sorted, dims[k], order);
    return new Labelled(variable, new Map([...coords].filter(([own]) => own !== `\0${k}`)), name);
  }, keyed);
}

/** The keys ride along as coordinates, so that each is still in step after the sorts before it. */
function withSortKeys(array: Labelled, keys: readonly (string | Labelled)[]): Labelled {
  return keys.reduce<Labelled>((keyed, key, k) => {
    if (typeof key === "string") return keyed.withCoord(`\0${k}`, array.coordinate(key));
    array.checkDims(key.variable.dims);
    return keyed.withCoord(`\0${k}`, match([array, key]).arrays[1].variable);
  }, array);
}

/** Moves the values along dims and leaves the labels; the places that empty hold missing values. */
export function shift(array: Labelled, shifts: Readonly<Record<string, number | undefined>>): Labelled {
  const shifted = entriesOf("shifts", shifts).reduce((variable, [dim, given]) => {
    const size = variable.sizeAlong(array.checkDim(dim));
    const by = wholeNumber(`the shift along ${show(dim)}`, given);
    return take(
      variable,
      dim,
      new Int32Array(size).map((_, i) => (i - by >= 0 && i - by < size ? i - by : -1)),
    );
  }, array.variable);
  return array.with(shifted);
}

/** Moves the values around dims, and with `labelsToo` their labels. */
export function roll(
  array: Labelled,
  shifts: Readonly<Record<string, number | undefined>>,
  labelsToo: boolean,
): Labelled {
  return entriesOf("shifts", shifts).reduce((rolled, [dim, given]) => {
    const size = rolled.variable.sizeAlong(array.checkDim(dim));
    const by = wholeNumber(`the shift along ${show(dim)}`, given) % size;
    const picks = new Int32Array(size).map((_, i) => (i - by + size) % size);
    return labelsToo ? selectAlong(rolled, dim, picks) : rolled.with(take(rolled.variable, dim, picks));
  }, array);
}

/** Names dims after other coordinates along them. The old labels stay, as a coordinate. */
export function swapDims(array: Labelled, names: Readonly<Record<string, string | undefined>>): Labelled {
  const swaps = new Map(entriesOf("the dims of swapDims", names));
  for (const [dim, name] of swaps) {
    array.checkDim(dim);
    if (typeof name !== "string" || String(array.coords.get(name)?.dims ?? dim) !== dim)
      throw mustBe(`the new name of ${show(dim)}`, "that of a coordinate along it alone, or a free one", name);
  }
  const swapped = (own: Variable): Variable =>
    own.rearranged(
      own.dims.map((dim) => swaps.get(dim) ?? dim),
      (view) => view,
    );
  const variable = swapped(array.variable);
  checkDims(variable.dims);
  return new Labelled(variable, mapCoords(array.coords, swapped), array.name);
}

/** Makes some dims of these sizes into one, in the place of the first of them. The Variable repeats along any that it lacks. */
export function mergeDims(variable: Variable, old: readonly string[], sizes: readonly number[], dim: string): Variable {
  const others = variable.dims.filter((own) => !old.includes(own));
  const shape = others.map((own) => variable.sizeAlong(own));
  const place = Math.max(
    0,
    variable.dims.findIndex((own) => old.includes(own)),
  );
  const spread = variable.broadcast(others.toSpliced(place, 0, ...old), shape.toSpliced(place, 0, ...sizes));
  const dims = others.toSpliced(place, 0, dim);
  return old.length === 1
    ? spread.rearranged(dims, (view) => view)
    : spread.reshaped(dims, shape.toSpliced(place, 0, sizeOf(sizes)));
}

/** The reverse, as a view: `dim` gives way to several, of these sizes. */
export function splitDim(
  variable: Variable,
  dim: string,
  parts: readonly string[],
  sizes: readonly number[],
): Variable {
  const d = variable.dims.indexOf(dim);
  return variable.rearranged(variable.dims.toSpliced(d, 1, ...parts), ({ data, shape, stride, offset }) => {
    const steps = packedStrides(sizes).map((step) => step * stride[d]);
    return stridedView(data, shape.toSpliced(d, 1, ...sizes), stride.toSpliced(d, 1, ...steps), offset);
  });
}
