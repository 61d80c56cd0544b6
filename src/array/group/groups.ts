import { checkLimit, list, MAX_LABELS, show, unknownName, XhistError } from "../../base/index.js";
import { inverted } from "../../buffer/index.js";
import { checkTime, DATE_PARTS, type Period, Periods } from "../../time/index.js";
import type { Members } from "../compute/fold-dims.js";
import { fillna } from "../compute/where.js";
import { datePart } from "../convert/date-parts.js";
import { instantsOf, timesOn } from "../convert/times.js";
import { kindOf } from "../coordinate-kind.js";
import { coordsWithin, type DimList, Labelled } from "../labelled.js";
import { match } from "../select/match.js";
import { numbered, orderOfPresent, reordered } from "../select/order.js";
import { take } from "../select/take.js";
import type { Variable } from "../variable.js";

const MAX_PERIODS = 10_000_000;

/** A division of an array's places, along some of its dims, into labelled groups. */
export interface Groups {
  /** The dim that the groups make. */
  readonly dim: string;
  readonly labels: Variable;
  /** The dims that are grouped. */
  readonly along: readonly string[];
  /** The group of each place along them, in C order; -1 for none. */
  readonly codes: Int32Array;
}

/** A coordinate by name, or a part of a date coordinate such as "time.month". */
function namedKey(array: Labelled, key: string): Labelled {
  const dot = key.lastIndexOf(".");
  if (array.coords.has(key) || dot < 0) return new Labelled(array.coordinate(key), undefined, key);
  const [source, name] = [key.slice(0, dot), key.slice(dot + 1)];
  const part = DATE_PARTS.find((known) => known === name);
  if (part === undefined) throw unknownName("date part", name, "a date", DATE_PARTS);
  return new Labelled(datePart(array.coordinate(source), part, show(source)), undefined, name);
}

/** Groups by equal keys, in sorted order. Places with a missing key are left out. */
export function groupsByKey(array: Labelled, by: string | Labelled): Groups {
  if (typeof by !== "string") array.checkDims(by.variable.dims);
  const { variable, name: dim = "group" } = typeof by === "string" ? namedKey(array, by) : match([array, by]).arrays[1];
  if (variable.dims.length === 0) throw new XhistError("INVALID_ARGUMENT", `cannot group by the scalar ${show(dim)}`);
  if (array.variable.dims.includes(dim) && !variable.dims.includes(dim)) {
    throw new XhistError("INVALID_ARGUMENT", `the groups' dim ${show(dim)} is a dim already; rename one of the two`);
  }
  const keys = variable.reshaped([dim], [variable.size]);
  const found = numbered(keys, MAX_LABELS, "groups", "group by coarser keys, or use profile");
  const { labels: present, places: codes } = reordered(found, orderOfPresent(found.labels));
  const picks = inverted(codes, present.size);
  const labels = take(keys, dim, picks).withAttrs(kindOf(dim)?.select(keys, picks) ?? keys.attrs);
  return { dim, labels, along: variable.dims, codes };
}

/** Groups by calendar period, from the first to the last with none left out. */
export function groupsByPeriod(array: Labelled, dim: string, period: Period): Groups {
  const times = array.coordinate(dim);
  const scale = checkTime(times, show(dim), "calendar parts and periods");
  if (times.dims.length === 0) throw new XhistError("INVALID_ARGUMENT", `cannot resample the scalar ${show(dim)}`);
  const instants = instantsOf(times, scale);
  let [least, most] = [Infinity, -Infinity];
  for (let i = 0; i < instants.length; i++) {
    if (instants[i] < least && instants[i] > -Infinity) least = instants[i];
    if (instants[i] > most && instants[i] < Infinity) most = instants[i];
  }
  const periods = new Periods(period, scale, least <= most ? least : 0);
  const first = periods.numberOf(least);
  const count = periods.numberOf(most) - first + 1 || 0;
  checkLimit(count, MAX_PERIODS, "periods", "resample by a longer period");
  const starts = new Float64Array(count).map((_, i) => periods.startOf(first + i));
  const codes = new Int32Array(instants.length);
  for (let i = 0, code = 0; i < codes.length; i++) {
    if (!(instants[i] >= starts[code] && instants[i] < starts[code + 1])) code = periods.numberOf(instants[i]) - first;
    codes[i] = Number.isNaN(code) ? -1 : code;
  }
  const attrs = kindOf(dim)?.select(times, new Int32Array(count).fill(-1)) ?? times.attrs;
  const labels = timesOn(
    scale,
    { dims: [dim], shape: [count] },
    starts.map((start) => scale.value(start)),
  );
  return { dim, labels: labels.withAttrs(attrs), along: times.dims, codes };
}

/** The groups that have members, and the place among those of each group; -1 for an empty one. */
function membersOf({ codes: given, labels }: Groups): [Members, Int32Array] {
  const sizes = new Int32Array(labels.size);
  for (let i = 0; i < given.length; i++) if (given[i] >= 0) sizes[given[i]]++;
  let count = 0;
  const places = sizes.map((size) => (size > 0 ? count++ : -1));
  const starts = new Int32Array(count + 1);
  for (let g = 0; g < places.length; g++) if (places[g] >= 0) starts[places[g] + 1] = starts[places[g]] + sizes[g];
  const codes = count === places.length ? given : given.map((code) => (code < 0 ? -1 : places[code]));
  const [order, next] = [new Int32Array(starts[count]), starts.slice()];
  for (let i = 0; i < codes.length; i++) if (codes[i] >= 0) order[next[codes[i]]++] = i;
  return [{ codes, count, order, starts }, places];
}

/** The data with the grouped dims made into one, in the place of the first of them. */
function stacked(variable: Variable, { dim, along }: Groups): Variable {
  if (along.length === 1) {
    const dims = variable.dims.map((own) => (own === along[0] ? dim : own));
    return variable.rearranged(dims, (view) => view);
  }
  const others = variable.dims.filter((own) => !along.includes(own));
  const place = variable.dims.findIndex((own) => along.includes(own));
  const size = along.reduce((product, own) => product * variable.sizeAlong(own), 1);
  const shape = others.map((own) => variable.sizeAlong(own)).toSpliced(place, 0, size);
  return variable.broadcast(others.toSpliced(place, 0, ...along)).reshaped(others.toSpliced(place, 0, dim), shape);
}

/** Reduces each group over the grouped dims and any others in `over`. An empty group gives `empty`. */
export function reduceGroups(
  array: Labelled,
  groups: Groups,
  over: DimList<string> | null | undefined,
  reduce: (whole: Labelled, dims: readonly string[], members: Members) => Labelled,
  empty: number | null = null,
): Labelled {
  const { dim, labels, along } = groups;
  const named = array.checkDims(over ?? along);
  if (!along.every((own) => named.includes(own))) {
    throw new XhistError("INVALID_ARGUMENT", `a reduction of groups must include the grouped dims, ${list(along)}`);
  }
  const dims = [dim, ...named.filter((own) => !along.includes(own))];
  const [members, places] = membersOf(groups);
  const whole = stacked(array.variable, groups);
  const reduced = reduce(new Labelled(whole, undefined, array.name), dims, members);
  const joined = members.count === labels.size ? reduced.variable : take(reduced.variable, dim, places);
  const kept = whole.dims.filter((own) => joined.dims.includes(own));
  const variable = joined.broadcast([...joined.dims.filter((own) => !kept.includes(own)), ...kept]);
  const coords = new Map([
    ...coordsWithin(
      array.coords,
      kept.filter((own) => own !== dim),
    ),
    ...reduced.coords,
  ]);
  const result = new Labelled(variable, coords.set(dim, labels), array.name);
  return empty === null ? result : fillna(result, empty);
}
