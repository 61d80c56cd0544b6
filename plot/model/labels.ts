// Rulers for dims that have labels, not bins.

import type { AnyArray } from "../../core.js";
import { list, show, XhistError } from "../../src/base/index.js";
import { checkCalendars, scaleOf, type TimeScale } from "../../src/time/index.js";
import { type Control, controlled, typeOf } from "./controls.js";
import { between, extent, type Ruler } from "./figure.js";
import { type Along, categories, type Placed, type Placement } from "./ruler.js";
import { caption, labelNamer } from "./wording.js";

/** The labels of one array along one dim. */
interface Labels {
  readonly caption: string;
  readonly size: number;
  readonly time: TimeScale | undefined;
  /** None for texts and flags. */
  readonly numbers: Float64Array | undefined;
  name(i: number): string;
}

/** The share of a ruler that is left free beyond the ends of a line. */
const MARGIN = 0.02;

export function coordinateOf(array: AnyArray, name: string | undefined): AnyArray | undefined {
  return name !== undefined && Object.hasOwn(array.coords, name) ? array.coords[name] : undefined;
}

/** The values of an array as numbers; times, as those of `scale`. */
export function numbersOf(array: AnyArray, scale?: TimeScale): Float64Array {
  const { values } = array;
  const wide = values instanceof BigInt64Array || values instanceof BigUint64Array || Array.isArray(values);
  const numbers =
    values instanceof Float64Array
      ? values
      : wide
        ? Float64Array.from<unknown>(values, Number)
        : new Float64Array(values);
  const own = scaleOf(array);
  if (!own || !scale || own.countsLike(scale)) return numbers;
  checkCalendars(scale, own, "the axis of time");
  return numbers.map((value) => scale.value(own.instant(value)));
}

function readLabels([array, dim]: Along, coord: string | undefined, scale: TimeScale | undefined): Labels {
  const name = coord !== undefined && coordinateOf(array, coord) ? coord : dim;
  const coordinate = coordinateOf(array, name);
  const size = array.sizes[dim];
  if (coordinate === undefined)
    return { caption: dim, size, time: undefined, numbers: new Float64Array(size).map((_, i) => i), name: String };
  const time = scaleOf(coordinate);
  const named = coordinate.dtype === "string" || coordinate.dtype === "bool";
  return {
    caption: caption(name, coordinate.attrs, time !== undefined),
    size,
    time,
    numbers: named ? undefined : numbersOf(coordinate, scale),
    name: labelNamer(coordinate),
  };
}

/** Labels as categories, matched by their text. One that occurs twice has two places. */
function placeNames(all: readonly Labels[], label: string): Placed {
  const names = new Map<string, string>();
  const positions = all.map(({ size, name }) => {
    const [seen, own] = [new Map<string, number>(), new Map<string, number>()];
    for (let i = 0; i < size; i++) {
      const text = name(i);
      seen.set(text, (seen.get(text) ?? 0) + 1);
      const key = `${seen.get(text)} ${text}`;
      names.set(key, text);
      own.set(key, i);
    }
    return own;
  });
  const { ruler, cells } = categories(label, [...names.values()]);
  const placements = positions.map((own) => ({
    ...cells,
    source: Int32Array.from(names.keys(), (key) => own.get(key) ?? -1),
  }));
  return { ruler, placements };
}

/** The positions of the numbers that have a place on a scale, from the least up. */
function risingOrder(numbers: Float64Array, type: Ruler["type"]): Int32Array {
  const floor = type === "log" ? 0 : -Infinity;
  const all = new Int32Array(numbers.length);
  let [count, rises] = [0, true];
  for (let i = 0; i < numbers.length; i++) {
    if (!(numbers[i] > floor && numbers[i] < Infinity)) continue;
    rises &&= count === 0 || numbers[all[count - 1]] <= numbers[i];
    all[count++] = i;
  }
  const order = all.subarray(0, count);
  return rises ? order : order.sort((a, b) => numbers[a] - numbers[b] || a - b);
}

/** Cells around the labels, which reach halfway to their neighbours. */
function cellsAround(numbers: Float64Array, type: Ruler["type"], name: Labels["name"]): Placement {
  const source = risingOrder(numbers, type);
  const at = new Float64Array(source.length).map((_, i) => numbers[source[i]]);
  const edge = (i: number): number => {
    const first = Math.max(Math.min(i - 1, at.length - 2), 0);
    return between(type, at[first], at[first + 1] ?? at[first], i - first - 0.5);
  };
  const edges = new Float64Array(at.length + 1).map((_, i) => edge(i));
  return { left: edges.subarray(0, -1), right: edges.subarray(1), at, source, name: (i) => name(source[i]) };
}

/**
 * One ruler for the labels of several arrays. Numbers and dates lie at their values. Each cell of a map needs a place
 * of its own, so there labels that repeat or are missing become categories; a line goes through those that it has.
 */
export function placeLabels(dims: readonly Along[], control: Control, drawn: "cells" | "line"): Placed {
  const [[array, dim]] = dims;
  const first = coordinateOf(array, control.coord) ?? coordinateOf(array, dim);
  const time = first && scaleOf(first);
  const all = dims.map((along) => readLabels(along, control.coord, time));
  const label = [...new Set(all.map((labels) => labels.caption))].join(", ");
  const kinds = [...new Set(all.map((own) => (own.time ? "dates" : own.numbers ? "numbers" : "categories")))];
  if (kinds.length > 1)
    throw new XhistError("MISMATCH", `one axis cannot show labels of several kinds (${list(kinds)}); plot them apart`);
  const numbers = all.flatMap((labels) => (labels.numbers ? [labels.numbers] : []));
  const isSpread = (own: Float64Array): boolean =>
    own.length > 1 && own.toSorted().every((value, i, sorted) => Number.isFinite(value) && value !== sorted[i - 1]);
  const [least, most] = extent(numbers);
  if (!(least < most) || (drawn === "cells" && !numbers.every(isSpread))) {
    const { ruler, placements } = placeNames(all, label);
    typeOf(control, "linear", ruler);
    return { ruler: controlled(ruler, control), placements };
  }
  const type = typeOf(control, "linear", { time });
  const placements = numbers.map((own, k) => cellsAround(own, type, all[k].name));
  const [from, to] = extent(placements.flatMap(({ left, right, at }) => (drawn === "line" ? [at] : [left, right])));
  if (!(from < to))
    throw new XhistError("INVALID_ARGUMENT", `a log scale needs positive labels, which ${show(label)} lacks`);
  const margin = drawn === "line" ? MARGIN : 0;
  const domain = [between(type, from, to, -margin), between(type, from, to, 1 + margin)] as const;
  const whole = numbers.every((own) => own.every(Number.isInteger));
  const hides = placements.some(({ source }, k) => source.length < numbers[k].length);
  return { ruler: controlled({ label, type, time, domain, whole, hides }, control), placements };
}
