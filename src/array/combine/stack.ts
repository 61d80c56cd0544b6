// Several dims as one. The old dims stay as plain coordinates, whose attrs say how to take them apart again.

import { entriesOf, list, mustBe, show, sizeOf, XhistError } from "../../base/index.js";
import { inverted, packedStrides, upTo } from "../../buffer/index.js";
import { type DimList, Labelled, mapCoords } from "../labelled.js";
import { LabelIndex } from "../select/label-index.js";
import { type Numbered, reordered, sortedOrder } from "../select/order.js";
import { mergeDims } from "../select/reshape.js";
import { takePoints } from "../select/take.js";
import { Variable } from "../variable.js";
import { cellsOf, checkDistinct, distinctLabels, gridShape } from "./pivot.js";

/** The place of an old dim among those that were stacked. */
const LEVEL = "stack_level";
/** Set on one whose labels fell. */
const FALLS = "stack_falls";

function stackOne(array: Labelled, dim: string, old: readonly string[]): Labelled {
  if (old.length === 0) throw mustBe(`the dims to stack as ${show(dim)}`, "one or more", old);
  const others = array.variable.dims.filter((own) => !old.includes(own));
  if (array.variable.dims.includes(dim) || array.coords.has(dim))
    throw new XhistError("INVALID_ARGUMENT", `the name ${show(dim)} is taken; stack under another`);
  const sizes = old.map((own) => array.variable.sizeAlong(own));
  const merged = (variable: Variable): Variable =>
    old.some((own) => variable.dims.includes(own)) ? mergeDims(variable, old, sizes, dim) : variable;
  const coords = new Map(mapCoords(array.coords, merged));
  for (const [level, name] of old.entries()) {
    const labels = array.index(name) ?? Variable.along(name, upTo(sizes[level]), "int32");
    const falls = LabelIndex.of(labels).direction === -1 && { [FALLS]: 1 };
    coords.set(name, (coords.get(name) ?? merged(labels)).withAttrs({ ...labels.attrs, [LEVEL]: level, ...falls }));
  }
  return new Labelled(merged(array.variable).broadcast([...others, dim]), coords, array.name);
}

export function stack(array: Labelled, dims: Readonly<Record<string, DimList<string> | undefined>>): Labelled {
  return entriesOf("the dims of stack", dims).reduce(
    (stacked, [dim, old]) => stackOne(stacked, dim, stacked.checkDims(old)),
    array,
  );
}

/** The coordinates that were dims before they were stacked as `dim`, in their order. */
function levelsOf({ coords }: Labelled, dim: string): [string, Variable][] {
  return [...coords]
    .filter(([, { dims, attrs }]) => String(dims) === dim && attrs[LEVEL] !== undefined)
    .sort(([, a], [, b]) => Number(a.attrs[LEVEL]) - Number(b.attrs[LEVEL]));
}

export function stackedDims(array: Labelled): string[] {
  return array.variable.dims.filter((dim) => levelsOf(array, dim).length > 0);
}

/** Once points have been dropped or moved, their order no longer tells that of the labels. */
function sortedAgain(axis: Numbered): Numbered {
  const order = sortedOrder(axis.labels);
  return reordered(axis, axis.labels.attrs[FALLS] ? order.reverse() : order);
}

/** The old dims again, after the others. A place that no point is left for holds a missing value. */
export function unstack(array: Labelled, dim: string): Labelled {
  const levels = levelsOf(array, array.checkDim(dim));
  if (levels.length === 0)
    throw new XhistError(
      "INVALID_ARGUMENT",
      `${show(dim)} did not come from stack; the dims that did: ${list(stackedDims(array))}`,
    );
  const [names, count] = [levels.map(([name]) => name), array.variable.sizeAlong(dim)];
  const dims = [...array.variable.dims.filter((own) => own !== dim), ...names];
  const found = levels.map(([name, labels]) => distinctLabels(labels.reshaped([name], [count])));
  const shape = gridShape(found, count);
  const place = (axes: readonly Numbered[]): Int32Array => cellsOf(axes, packedStrides(shape), count);
  const whole = count === sizeOf(shape) && place(found).every((cell, i) => cell === i);
  const axes = whole ? found : found.map(sortedAgain);
  const cells = place(axes);
  checkDistinct(array.title, axes, cells, sizeOf(shape));
  const points = new Map([[dim, Variable.packed(names, shape, inverted(cells, sizeOf(shape)), "int32")]]);
  const coords = new Map(
    mapCoords(array.coords, (own, name) => (names.includes(name) ? own : takePoints(own, points))),
  );
  for (const [k, { labels }] of axes.entries()) {
    const { [LEVEL]: _, [FALLS]: __, ...attrs } = labels.attrs;
    coords.set(names[k], labels.withAttrs(attrs));
  }
  return new Labelled(takePoints(array.variable, points).broadcast(dims), coords, array.name);
}
