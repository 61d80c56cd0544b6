// The keys of a job. Their labels turn up piece by piece, so they travel as the texts of an axis that grows.

import type { VariableInfo } from "../../io/index.js";
import { cast } from "../../src/array/convert/index.js";
import { type GroupKey, groupKeys, keyByLabel, sourceOf } from "../../src/array/group/index.js";
import { Labelled, Variable } from "../../src/array/index.js";
import { type Axis, category, NO_FLOW } from "../../src/axis/index.js";
import { unknownName } from "../../src/base/index.js";
import { allocate, type Stored, storageType } from "../../src/buffer/index.js";
import type { Scope } from "../expression/bind.js";
import type { PlainKey, Query } from "./task.js";

/** The name that a key reads. */
export function sourceIn({ names, owner }: Scope, key: PlainKey): string {
  const source = "held" in key ? key.held : (sourceOf(key.named, (name) => names.has(name)) ?? "");
  if (names.has(source)) return source;
  throw unknownName("name of a key,", source, owner, [...names.keys()]);
}

/** The names that a key may turn out to read: `a.b` is a name, or a part of the time `a`. */
export function possibleSources(key: PlainKey): string[] {
  if ("held" in key) return [];
  return typeof key.named === "string" ? [key.named, key.named.replace(/\.[^.]*$/, "")] : Object.keys(key.named);
}

/** The dim that a key's groups make. A name that is known is not taken for a part of another. */
export function dimOfKey(key: PlainKey, isKnown: (name: string) => boolean): string {
  if ("held" in key) return key.dim;
  const { named } = key;
  if (typeof named !== "string") return Object.keys(named)[0];
  return isKnown(named) ? named : named.slice(named.lastIndexOf(".") + 1);
}

/** The groups of a key, given the values of the name that it reads. */
export function groupsOfKey(key: PlainKey, source: string, values: Variable, query: Pick<Query, "earliest">): GroupKey {
  const frame = new Labelled(values, new Map([[source, values]]));
  if ("held" in key) return keyByLabel(frame, new Labelled(values, undefined, key.dim));
  return groupKeys(frame, [key.named], (name) => new Map(query.earliest).get(name))[0];
}

/** The same before any value is read, which tells the dim and the type of the labels. */
export function groupsOfInfo(key: PlainKey, scope: Scope): GroupKey {
  const source = sourceIn(scope, key);
  const { dims, dtype, attrs } = scope.names.get(source) as VariableInfo;
  const none = Variable.packed(
    dims,
    dims.map(() => 0),
    allocate(dtype, dims.length > 0 ? 0 : 1),
    dtype,
    attrs,
  );
  return groupsOfKey(key, source, none, {});
}

/** A bin for each label, in their order. The mark keeps a label from passing for the flow bin. */
export function axisOfLabels(labels: Variable | undefined): Axis {
  const texts = Array.from<Stored, string>(labels?.values ?? [], (label) => `=${label}`);
  return category(texts, { growth: true }).withFlow(NO_FLOW);
}

/** The reverse, for labels of this type. */
export function labelsOfTexts(dim: string, texts: Variable, { dtype, attrs }: VariableInfo): Variable {
  const bare = Variable.along(
    dim,
    Array.from<Stored, string>(texts.values, (text) => String(text).slice(1)),
    "string",
  );
  return Variable.along(dim, cast(bare, storageType(dtype)).values, dtype, attrs);
}
