import { type GroupKey, groupKeys } from "../../array/group/index.js";
import { blank, coordsWithin, Labelled, unwrapAny } from "../../array/index.js";
import { integer, NO_FLOW } from "../../axis/index.js";
import { show, XhistError } from "../../base/index.js";
import type { Frame } from "../frame.js";
import type { Inputs } from "./inputs.js";

/** Sums over the dims of some keys, and keeps a dim for the groups of each, after the other kept dims. */
export function withGroups({ samples, names, coords }: Inputs, keys: readonly GroupKey[]): Inputs {
  const [{ dims, shape }] = samples.variables;
  const kept = dims.map((dim, d) => samples.kept[d] && !keys.some(({ codes }) => codes.dims.includes(dim)));
  const left = dims.filter((_, d) => kept[d]);
  const taken = keys.find(({ dim }) => left.includes(dim));
  if (taken)
    throw new XhistError(
      "INVALID_ARGUMENT",
      `the groups' dim ${show(taken.dim)} is a dim already; rename one of the two`,
    );
  const groups = keys.map(({ codes, labels }) => ({
    codes: codes.broadcast(dims, shape),
    axis: integer(0, Math.max(1, labels.size)).withFlow(NO_FLOW),
  }));
  return {
    samples: { ...samples, kept, layers: samples.layers.map((isLayer, d) => isLayer && kept[d]), groups },
    names,
    dims: [...left, ...keys.map(({ dim }) => dim)],
    shape: [...shape.filter((_, d) => kept[d]), ...keys.map(({ labels }) => labels.size)],
    coords: new Map([...coordsWithin(coords, left), ...keys.map(({ dim, labels }) => [dim, labels] as const)]),
  };
}

/** The same for the option `by`, whose keys are found in the frame of all the data. */
export function groupSamples(
  inputs: Inputs,
  { dims, shape, coords }: Frame,
  by: unknown,
  name: string | undefined,
): Inputs {
  return withGroups(inputs, groupKeys(new Labelled(blank(dims, shape), coords, name), [by].flat().map(unwrapAny)));
}
