// Joining the contents of Datasets.

import { about, list, sameUnits, show, XhistError } from "../../base/index.js";
import { scaleOf } from "../../time/index.js";
import { ROW } from "../convert/records.js";
import { sameLabels } from "../convert/times.js";
import { Labelled } from "../labelled.js";
import { applyToAll } from "../operation.js";
import { match } from "../select/match.js";
import { expandDims } from "../select/reshape.js";
import { blank } from "../variable.js";
import { concat } from "./concat.js";
import { allowsGaps, type CombineOptions, checkOneCalendar, Tiling } from "./tiling.js";

export type Arrays = ReadonlyMap<string, Labelled>;

/** The variables of a Dataset or a file, and how messages name it. */
export interface Part {
  readonly title: string;
  readonly arrays: Arrays;
}

/** An array without values that has the dims and coordinates of all of some arrays, which match. */
export function jointFrame(arrays: Iterable<Labelled>): Labelled {
  const { dims, shape, coords } = match([...arrays]);
  return new Labelled(blank(dims, shape), coords);
}

/** The array, repeated along those of `dims` that it lacks, with the labels that `frame` has for them. */
export function spreadAlong(frame: Labelled, array: Labelled, dims: readonly string[]): Labelled {
  const all = [...new Set([...array.variable.dims, ...dims])];
  if (all.length === array.variable.dims.length) return array;
  const variable = array.variable.broadcast(
    all,
    all.map((dim) => frame.variable.sizeAlong(dim)),
  );
  return new Labelled(variable, new Map([...frame.coords, ...array.coords]), array.name).with(variable);
}

function areEqual(a: Labelled, b: Labelled): boolean {
  const [first, second] = match([a, b]).arrays;
  return sameLabels(first.variable, second.variable);
}

/** A variable of each part. It must be in all, in the same units. */
function ofEach(parts: readonly Part[], name: string): Labelled[] {
  const holder = parts.find(({ arrays }) => arrays.get(name)?.variable.attrs.units !== undefined);
  const units = holder?.arrays.get(name)?.variable.attrs.units;
  return parts.map(({ title, arrays }) => {
    const array = arrays.get(name);
    if (array === undefined)
      throw new XhistError("MISMATCH", `${title} lacks the variable ${show(name)}; pick those that all have`);
    const own = array.variable.attrs.units ?? units;
    if (scaleOf(array.variable) || sameUnits(own, units)) return array;
    throw new XhistError(
      "MISMATCH",
      `${show(name)} has units ${show(units)} in ${holder?.title}, but ${show(own)} in ${title}; convert one`,
    );
  });
}

/** Joins each variable along `dim`. One without that dim stays as it is if the others have the dim and its values agree. */
export function concatParts(parts: readonly Part[], dim: string): Part {
  const title = parts.length > 1 ? `${parts[0].title} to ${parts[parts.length - 1].title}` : parts[0].title;
  const isOld = parts.some(({ arrays }) => [...arrays.values()].some(({ variable }) => variable.dims.includes(dim)));
  let frames: Labelled[] | undefined;
  const names = new Set(parts.flatMap(({ arrays }) => [...arrays.keys()]));
  const joined = Array.from(names, (name): [string, Labelled] => {
    const given = ofEach(parts, name);
    return about(`${show(name)} of ${title}`, () => {
      const lacks = isOld && given.every(({ variable }) => !variable.dims.includes(dim));
      if (lacks && given.every((array) => areEqual(given[0], array))) return [name, given[0]];
      if (lacks) frames ??= parts.map(({ arrays }) => jointFrame(arrays.values()));
      const operands = given.map((array, k) =>
        lacks && frames?.[k].variable.dims.includes(dim) ? spreadAlong(frames[k], array, [dim]) : array,
      );
      return [name, applyToAll({ name: "concat", operands, run: (all) => concat(all as Labelled[], dim) })];
    });
  });
  return { title, arrays: new Map(joined) };
}

/** Parts that differ only in a scalar coordinate, such as snapshots in their time, have that as a dim. */
function withScalarDim(parts: readonly Part[], frames: readonly Labelled[]): Part[] | undefined {
  const differing = [...frames[0].coords].filter(([name, first]) =>
    frames.some(({ coords }) => !sameLabels(first, coords.get(name) ?? first)),
  );
  if (differing.some(([name]) => frames[0].index(name))) return undefined;
  const scalars = differing.filter(([name]) => frames.every(({ coords }) => coords.get(name)?.dims.length === 0));
  const [dim] = scalars.find(([name]) => name === "time") ?? (scalars.length === 1 ? scalars[0] : []);
  if (dim === undefined) return undefined;
  return parts.map(({ title, arrays }, k) => {
    const labelled = (array: Labelled): Labelled => expandDims(array.withCoord(dim, frames[k].coordinate(dim)), dim);
    return { title, arrays: new Map(Array.from(arrays, ([name, array]) => [name, labelled(array)])) };
  });
}

/** Whether the rows of parts with this frame follow one another, as those of tables do. */
export function isTable(frame: Labelled): boolean {
  return String(frame.variable.dims) === ROW && !frame.index(ROW);
}

/** The parts that have the same variables. */
export function alike<Own extends Part>(parts: readonly Own[]): Own[][] {
  const groups = new Map<string, Own[]>();
  for (const part of parts) {
    const key = JSON.stringify([...part.arrays.keys()].sort());
    groups
      .set(key, groups.get(key) ?? [])
      .get(key)
      ?.push(part);
  }
  return [...groups.values()];
}

function tiled(given: readonly Part[], gaps: boolean): Part {
  const filled = given.filter(({ arrays }) => [...arrays.values()].every(({ variable }) => variable.size > 0));
  if (filled.length < 2) return filled[0] ?? given[0];
  const frames = filled.map(({ arrays }) => jointFrame(arrays.values()));
  const expanded = withScalarDim(filled, frames);
  if (expanded) return tiled(expanded, gaps);
  const tiling = new Tiling(
    filled.map(({ title }, k) => ({ title, frame: frames[k] })),
    "leave one out, or use concat along a new dim",
  );
  const orders = tiling.splits.map((split) => split.order());
  if (!gaps) for (const split of tiling.splits) split.checkNoGap();
  const join = (runs: readonly number[]): Part => {
    if (runs.length === orders.length) return filled[tiling.partAt(runs)];
    const parts = orders[runs.length].map((run) => join([...runs, run]));
    return parts.length === 1 ? parts[0] : concatParts(parts, tiling.splits[runs.length].dim);
  };
  return join([]);
}

/** Puts parts together by their labels, and then their different variables side by side. Tables follow one another. */
export function combineParts(parts: readonly Part[], options: CombineOptions): Arrays {
  const [filled, gaps] = [parts.filter(({ arrays }) => arrays.size > 0), allowsGaps(options)];
  if (filled.length > 0 && filled.every(({ arrays }) => isTable(jointFrame(arrays.values()))))
    return concatParts(filled, ROW).arrays;
  const groups = alike(filled).map((group) => tiled(group, gaps));
  const tiles = groups.map(({ title, arrays }) => ({ title, frame: jointFrame(arrays.values()) }));
  const merged = new Map<string, Labelled>();
  for (const [k, { title, arrays }] of groups.entries()) {
    for (const other of tiles.slice(0, k)) {
      for (const dim of other.frame.variable.dims) checkOneCalendar(dim, other, tiles[k]);
      about(`${other.title} and ${title}`, () => match([other.frame, tiles[k].frame]));
    }
    for (const [name, array] of arrays) {
      const holders = groups.filter((group) => group.arrays.has(name)).map((group) => group.title);
      if (!areEqual(merged.get(name) ?? array, array))
        throw new XhistError(
          "MISMATCH",
          `${list(holders)} overlap: they have different values of ${show(name)}; drop it from all but one`,
        );
      if (!merged.has(name)) merged.set(name, array);
    }
  }
  return merged;
}
