// From JSON, or from what `structuredClone` has made, back to arrays. Either may come from anywhere, so all is checked.

import { isRecord, mustBe, show } from "../../base/index.js";
import { checkAttrs } from "../convert/construct.js";
import { attrsFromJson, variableFromJson } from "../convert/json.js";
import { PLAIN_KEY, type PlainArray, variableFrom } from "../convert/plain.js";
import { coordsWithin, Labelled, NO_COORDS } from "../labelled.js";
import type { Attrs, Variable } from "../variable.js";
import { assignCoords } from "./assign-coords.js";

type Named = readonly (readonly [string, Variable])[];

function labelled(variable: Variable, coords: Named, name: unknown): Labelled {
  if (name !== undefined && typeof name !== "string") throw mustBe("name", "a string", name);
  const given = Object.fromEntries(coords.map(([key, coordinate]) => [key, new Labelled(coordinate)]));
  return assignCoords(new Labelled(variable, NO_COORDS, name), given);
}

function each<T>(what: string, record: unknown, read: (item: unknown, what: string) => T): [string, T][] {
  if (!isRecord(record)) throw mustBe(what, "an object", record);
  return Object.entries(record).map(([key, item]) => [key, read(item, `${what}: ${show(key)}`)]);
}

function plainIn<Plain>(value: unknown, what: string): Plain {
  if (isRecord(value)) return value as Plain;
  throw mustBe(what, "an object", value);
}

function fromPlain(given: unknown, what: string): Labelled {
  const plain = plainIn<PlainArray>(given, what);
  const coords = each("coords", plain.coords, (item, where) => variableFrom(plainIn(item, where)));
  return labelled(variableFrom(plain), coords, plain.name);
}

function refuse(kind: string, value: unknown, isOther: boolean): never {
  const other = kind === "Dataset" ? "DataArray" : "Dataset";
  const hint = isOther
    ? ` (this is a ${other}: use ${other}.from)`
    : typeof value === "string"
      ? " (use JSON.parse first)"
      : "";
  throw mustBe(`the argument of ${kind}.from`, `the JSON or the structured clone of a ${kind}${hint}`, value);
}

function fieldsOf(value: unknown): { json: Record<string, unknown>; plain: Record<string, unknown> } {
  const json = isRecord(value) ? value : {};
  return { json, plain: isRecord(json[PLAIN_KEY]) ? json[PLAIN_KEY] : {} };
}

export function reviveArray(value: unknown): Labelled {
  const { json, plain } = fieldsOf(value);
  if ("dims" in plain) return fromPlain(plain, "the array");
  if (!("data" in json)) refuse("DataArray", value, "data_vars" in json || "arrays" in plain);
  const coords = each("coords", json.coords ?? {}, variableFromJson);
  return labelled(variableFromJson(json, "the array"), coords, json.name ?? undefined);
}

export function reviveDataset(value: unknown): { arrays: [string, Labelled][]; attrs: Attrs } {
  const { json, plain } = fieldsOf(value);
  if ("arrays" in plain) return { arrays: each("variables", plain.arrays, fromPlain), attrs: checkAttrs(plain.attrs) };
  if (!("data_vars" in json)) refuse("Dataset", value, "data" in json || "dims" in plain);
  const shared = each("coords", json.coords ?? {}, variableFromJson);
  const sharedBy = ({ dims }: Variable): Named => [...coordsWithin(new Map(shared), dims)];
  const arrays = each("data_vars", json.data_vars, (item, what) => {
    const [variable, { coords }] = [variableFromJson(item, what), plainIn<{ coords?: unknown }>(item, what)];
    return labelled(variable, coords ? each("coords", coords, variableFromJson) : sharedBy(variable), undefined);
  });
  // A Dataset has coordinates only on its variables, so one that labels none comes as a variable.
  for (const [name, coordinate] of shared) {
    if (!arrays.some(([, { coords }]) => coords.has(name)))
      arrays.push([name, labelled(coordinate, sharedBy(coordinate), undefined)]);
  }
  return { arrays, attrs: attrsFromJson(json) };
}
