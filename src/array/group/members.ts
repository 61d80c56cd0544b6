// Groups one by one, and arithmetic that gives each member what its group has.

import { list, mustBe, show, XhistError } from "../../base/index.js";
import { inverted, packedStrides, present, type Scalar } from "../../buffer/index.js";
import { concat } from "../combine/concat.js";
import { findLabels, labelsAlong } from "../combine/reindex.js";
import { stack } from "../combine/stack.js";
import { type Arithmetic, arithmetic } from "../compute/arithmetic.js";
import { coordsWithin, Labelled } from "../labelled.js";
import { showLabels } from "../labels.js";
import { applyToAll } from "../operation.js";
import { selectAlong } from "../select/isel.js";
import { selectPoints } from "../select/points.js";
import { splitDim } from "../select/reshape.js";
import { take } from "../select/take.js";
import { Variable } from "../variable.js";
import { type GroupKey, type Groups, occupied, withKeys } from "./groups.js";

/** What an array along the groups has for each member. A group with members that it lacks is refused. */
export function spreadOver(keys: readonly GroupKey[], array: Labelled): Labelled {
  const points = keys.map(({ dim, labels, codes }) => {
    if (!array.variable.dims.includes(dim))
      throw new XhistError(
        "MISMATCH",
        `${array.title} must run along the groups, ${show(dim)}, but it has ${list(array.variable.dims)}`,
      );
    const places = findLabels(dim, labelsAlong(array, dim), labels);
    const own = codes.values as Int32Array;
    const lacking = Int32Array.from(new Set(own.filter((code) => places[code] < 0))).sort();
    if (lacking.length > 0)
      throw new XhistError(
        "MISMATCH",
        `${array.title} lacks the labels ${showLabels(take(labels, dim, lacking))} of ${show(dim)}; select those that it has, or give it the others with reindex`,
      );
    const positions = own.map((code) => places[code] ?? -1);
    return [dim, new Labelled(Variable.packed(codes.dims, codes.shape, positions, "int32"))] as const;
  });
  // The periods of `resample` are named like the times that they hold, and must not pass for them.
  const coords = [...array.coords].filter(
    ([name]) => !keys.some(({ dim, codes }) => name === dim && codes.dims.includes(dim)),
  );
  return selectPoints(new Labelled(array.variable, new Map(coords), array.name), new Map(points));
}

export function groupArithmetic(kind: Arithmetic, array: Labelled, { keys }: Groups, other: Labelled): Labelled {
  const { variable, coords } = arithmetic(kind, array, spreadOver(keys, other));
  return new Labelled(variable, new Map([...coords, ...array.coords]), array.name);
}

/** The label of a group, or with several keys, one for each. None is missing, since a missing key makes no group. */
export type GroupLabel = Scalar | Scalar[];

/** A group that has members: its label, and its part of each array. */
export interface Member {
  readonly label: GroupLabel;
  of(array: Labelled): Labelled;
}

/** The dim that the members of a group lie along. Several are stacked. */
function memberDim({ codes: { dims } }: Groups): string {
  return dims.length === 1 ? dims[0] : `stacked_${dims.join("_")}`;
}

export function membersOf(groups: Groups): Member[] {
  const [{ order, starts }, places] = occupied(groups);
  const { keys, codes } = groups;
  const [dim, steps] = [memberDim(groups), packedStrides(keys.map(({ labels }) => labels.size))];
  const stacked = new Map<Labelled, Labelled>();
  const along = (array: Labelled): Labelled => {
    if (!stacked.has(array)) stacked.set(array, codes.dims.length === 1 ? array : stack(array, { [dim]: codes.dims }));
    return stacked.get(array) ?? array;
  };
  return Array.from(inverted(places, starts.length - 1), (group, g) => {
    const own = keys.flatMap(
      ({ labels }, k) => present(labels.at(Math.floor(group / steps[k]) % labels.size), labels.dtype) ?? [],
    );
    const picks = order.subarray(starts[g], starts[g + 1]);
    const run = ([array]: readonly unknown[]): Labelled => selectAlong(array as Labelled, dim, picks);
    return {
      label: keys.length === 1 ? own[0] : own,
      of: (array) => applyToAll({ name: "select", operands: [along(array)], run }),
    };
  });
}

/** In the order of `like`, with the groups in the place of the grouped dims, and new dims last. */
function ordered(array: Labelled, like: readonly string[]): Labelled {
  const { dims } = array.variable;
  return array.with(array.variable.broadcast([...new Set([...like.filter((dim) => dims.includes(dim)), ...dims])]));
}

/** Joins what a function made of each group: in the members' places if it kept them, and otherwise along the groups. */
export function mapGroups(array: Labelled, groups: Groups, results: readonly Labelled[]): Labelled {
  if (results.length === 0) throw mustBe("the number of groups to map", "at least 1", 0);
  const [{ order, starts }, places] = occupied(groups);
  const [{ keys, codes }, dim] = [groups, memberDim(groups)];
  const join = (parts: readonly Labelled[], along: string): Labelled =>
    applyToAll({ name: "concat", operands: parts, run: (all) => concat(all as Labelled[], along) });
  const { dims } = array.variable;
  if (!results[0].variable.dims.includes(dim)) {
    const joined = join(results, "\0");
    const labelled = withKeys(selectAlong(joined, "\0", places), "\0", keys);
    return ordered(
      labelled,
      dims.flatMap((own) => (codes.dims.includes(own) ? keys.map((key) => key.dim) : own)),
    );
  }
  const joined = join(results, dim);
  if (results.some(({ variable }, g) => variable.sizeAlong(dim) !== starts[g + 1] - starts[g])) return joined;
  // A place without a key is in no group, and gets a missing value.
  const { variable, coords } = selectAlong(joined, dim, inverted(order, codes.size));
  const spread = splitDim(variable, dim, codes.dims, codes.shape);
  const others = [...coords].filter(([, own]) => !own.dims.includes(dim));
  const labels = [...array.coords].filter(([, own]) => own.dims.some((name) => codes.dims.includes(name)));
  return ordered(new Labelled(spread, coordsWithin(new Map([...others, ...labels]), spread.dims), joined.name), dims);
}
