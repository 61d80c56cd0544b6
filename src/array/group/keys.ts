// What `groupby` and the option `by` take, and several keys together.

import { checkLimit, isRecord, list, MAX_LABELS, mustBe, onlyEntry, sizeOf, XhistError } from "../../base/index.js";
import { packedStrides } from "../../buffer/index.js";
import type { Period } from "../../time/index.js";
import { Labelled } from "../labelled.js";
import { Variable } from "../variable.js";
import { type GroupKey, type Groups, groupsOf, keyByLabel, keyByPeriod } from "./groups.js";

/** The groups of each key. `earliest` gives the instant that multiples of a period count from, where the data goes on elsewhere. */
export function groupKeys(
  array: Labelled,
  given: readonly unknown[],
  earliest?: (name: string) => number | undefined,
): GroupKey[] {
  if (given.length === 0) throw mustBe("the keys", "one or more", given);
  const keys = given.map((key) => {
    if (typeof key === "string" || key instanceof Labelled) return keyByLabel(array, key);
    if (!isRecord(key))
      throw mustBe("a key", 'a name such as "time.season", a DataArray, or periods such as { time: "year" }', key);
    const [name, period] = onlyEntry("a key", key);
    return keyByPeriod(array, name, period as Period, earliest?.(name));
  });
  const dims = keys.map(({ dim }) => dim);
  if (new Set(dims).size === dims.length) return keys;
  throw new XhistError("INVALID_ARGUMENT", `the keys (${list(dims)}) must have different names; rename one`);
}

/** A group for each combination of the keys' labels, in C order. */
export function crossed(array: Labelled, keys: readonly GroupKey[]): Groups {
  if (keys.length === 1) return groupsOf(keys[0]);
  const counts = keys.map(({ labels }) => labels.size);
  checkLimit(sizeOf(counts), MAX_LABELS, "groups", "group by fewer or coarser keys");
  const dims = array.variable.dims.filter((dim) => keys.some(({ codes }) => codes.dims.includes(dim)));
  const shape = dims.map((dim) => array.variable.sizeAlong(dim));
  const codes = new Int32Array(sizeOf(shape));
  for (const [k, step] of packedStrides(counts).entries()) {
    const own = keys[k].codes.broadcast(dims, shape).values as Int32Array;
    for (let i = 0; i < codes.length; i++) codes[i] = own[i] < 0 || codes[i] < 0 ? -1 : codes[i] + own[i] * step;
  }
  return { ...groupsOf({ ...keys[0], codes: Variable.packed(dims, shape, codes, "int32") }), keys };
}

/** The name that a key reads, among those that are known: "date.month" reads "date". An array of keys reads none. */
export function sourceOf(key: unknown, isKnown: (name: string) => boolean): string | undefined {
  if (typeof key === "string") return isKnown(key) ? key : key.replace(/\.[^.]*$/, "");
  return isRecord(key) ? Object.keys(key)[0] : undefined;
}
