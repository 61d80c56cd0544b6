import { checkLimit, list, MAX_LABELS, show, sizeOf, unknownName, XhistError } from "../../base/index.js";
import { inverted } from "../../buffer/index.js";
import { checkTime, DATE_PARTS, type Period, Periods } from "../../time/index.js";
import type { Members } from "../compute/fold-dims.js";
import { fillna } from "../compute/where.js";
import { datePart } from "../convert/date-parts.js";
import { instantsOf, timesOn } from "../convert/times.js";
import { kindOf } from "../coordinate-kind.js";
import { coordsWithin, type DimList, Labelled, mapCoords } from "../labelled.js";
import { match } from "../select/match.js";
import { numbered, orderOfPresent, reordered } from "../select/order.js";
import { mergeDims, splitDim } from "../select/reshape.js";
import { take } from "../select/take.js";
import { Variable } from "../variable.js";

const MAX_PERIODS = 10_000_000;

/** A division of an array's places, along some of its dims, into labelled groups. */
export interface GroupKey {
  /** The dim that the groups make. */
  readonly dim: string;
  readonly labels: Variable;
  /** Int32, along the dims that are grouped: the group of each place, or -1 for none. */
  readonly codes: Variable;
}

/** The groups of one key, or of every combination of several. */
export interface Groups {
  readonly keys: readonly GroupKey[];
  readonly codes: Variable;
}

export function groupsOf(key: GroupKey): Groups {
  if (key.codes.dims.length > 0) return { keys: [key], codes: key.codes };
  throw new XhistError("INVALID_ARGUMENT", `cannot group by the scalar ${show(key.dim)}`);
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
export function keyByLabel(array: Labelled, by: string | Labelled): GroupKey {
  if (typeof by !== "string") array.checkDims(by.variable.dims);
  const { variable, name: dim = "group" } = typeof by === "string" ? namedKey(array, by) : match([array, by]).arrays[1];
  if (array.variable.dims.includes(dim) && !variable.dims.includes(dim)) {
    throw new XhistError("INVALID_ARGUMENT", `the groups' dim ${show(dim)} is a dim already; rename one of the two`);
  }
  const keys = variable.reshaped([dim], [variable.size]);
  const found = numbered(keys, MAX_LABELS, "groups", "group by coarser keys, or use profile");
  const { labels: present, places: codes } = reordered(found, orderOfPresent(found.labels));
  const picks = inverted(codes, present.size);
  const labels = take(keys, dim, picks).withAttrs(kindOf(dim)?.select(keys, picks) ?? keys.attrs);
  return { dim, labels, codes: Variable.packed(variable.dims, variable.shape, codes, "int32") };
}

/** Groups by calendar period, from the first to the last with none left out. */
export function keyByPeriod(array: Labelled, dim: string, period: Period, earliest?: number): GroupKey {
  const times = array.coordinate(dim);
  const scale = checkTime(times, show(dim), "calendar parts and periods");
  const instants = instantsOf(times, scale);
  let [least, most] = [Infinity, -Infinity];
  for (let i = 0; i < instants.length; i++) {
    if (instants[i] < least && instants[i] > -Infinity) least = instants[i];
    if (instants[i] > most && instants[i] < Infinity) most = instants[i];
  }
  const periods = new Periods(period, scale, earliest ?? (least <= most ? least : 0));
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
  return { dim, labels: labels.withAttrs(attrs), codes: Variable.packed(times.dims, times.shape, codes, "int32") };
}

/** The groups that have members, and the place among those of each group; -1 for an empty one. */
export function occupied(groups: Groups): [Members, Int32Array] {
  const given = groups.codes.values as Int32Array;
  const sizes = new Int32Array(sizeOf(groups.keys.map(({ labels }) => labels.size)));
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

/** An array whose `dim` has a place for each group, with the keys' dims and labels for it. */
export function withKeys(array: Labelled, dim: string, keys: readonly GroupKey[]): Labelled {
  const [dims, sizes] = [keys.map((key) => key.dim), keys.map(({ labels }) => labels.size)];
  const split = (own: Variable): Variable => (own.dims.includes(dim) ? splitDim(own, dim, dims, sizes) : own);
  const coords = new Map(mapCoords(array.coords, split));
  for (const key of keys) coords.set(key.dim, key.labels);
  return new Labelled(split(array.variable), coords, array.name);
}

/** Reduces each group over the grouped dims and any others in `over`. An empty group gives `empty`. */
export function reduceGroups(
  array: Labelled,
  groups: Groups,
  over: DimList<string> | null | undefined,
  reduce: (whole: Labelled, dims: readonly string[], members: Members) => Labelled,
  empty: number | null = null,
): Labelled {
  const { keys, codes } = groups;
  const [[{ dim }], along] = [keys, codes.dims];
  const named = array.checkDims(over ?? along);
  if (!along.every((own) => named.includes(own))) {
    throw new XhistError("INVALID_ARGUMENT", `a reduction of groups must include the grouped dims, ${list(along)}`);
  }
  const dims = [dim, ...named.filter((own) => !along.includes(own))];
  const [members, places] = occupied(groups);
  const whole = mergeDims(array.variable, along, codes.shape, dim);
  const reduced = reduce(new Labelled(whole, undefined, array.name), dims, members);
  const joined = members.count === places.length ? reduced.variable : take(reduced.variable, dim, places);
  const kept = whole.dims.filter((own) => joined.dims.includes(own));
  const variable = joined.broadcast([...joined.dims.filter((own) => !kept.includes(own)), ...kept]);
  const coords = new Map([
    ...coordsWithin(
      array.coords,
      kept.filter((own) => own !== dim),
    ),
    ...reduced.coords,
  ]);
  const result = withKeys(new Labelled(variable, coords, array.name), dim, keys);
  return empty === null ? result : fillna(result, empty);
}
