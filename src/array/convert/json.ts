// Arrays as JSON, with the keys of xarray's `to_dict`. Where those cannot say a value exactly, further keys do.

import { isDate, isRecord, mustBe, show } from "../../base/index.js";
import { DTYPES, type DType, isBigInt, isMissing, present, type Stored } from "../../buffer/index.js";
import { type Coords, coordsWithin, type DatasetContents, type Labelled } from "../labelled.js";
import { type Attrs, Variable } from "../variable.js";
import { cast, textsAsDates } from "./cast.js";
import { checkAttrs } from "./construct.js";
import { type InputOptions, isList, toVariable } from "./input.js";
import { toNested } from "./records.js";
import { decodeAttr, decodeElements, encodeAttr, encodeElements } from "./tagged-json.js";

/** One variable. `exact` has the true text of each element, by flat index, that `data` only comes near. */
export interface VariableJson {
  readonly dims: readonly string[];
  readonly attrs: Readonly<Record<string, unknown>>;
  readonly data: unknown;
  readonly dtype: DType;
  readonly shape: readonly number[];
  readonly exact?: Readonly<Record<string, string>>;
  readonly exact_attrs?: Readonly<Record<string, unknown>>;
  /** "counts" where they equal the values. */
  readonly variances?: "counts" | Pick<VariableJson, "data" | "exact">;
}

/** What `JSON.stringify` writes for a DataArray. */
export interface DataArrayJson extends VariableJson {
  readonly coords: Readonly<Record<string, VariableJson>>;
  readonly name: string | null;
}

/** What `JSON.stringify` writes for a Dataset. A variable has `coords` only if its own differ from the shared ones. */
export interface DatasetJson {
  readonly coords: Readonly<Record<string, VariableJson>>;
  readonly attrs: Readonly<Record<string, unknown>>;
  readonly exact_attrs?: Readonly<Record<string, unknown>>;
  readonly dims: Readonly<Record<string, number>>;
  readonly data_vars: Readonly<Record<string, VariableJson & Partial<Pick<DataArrayJson, "coords">>>>;
}

/** The value of JSON's own that is nearest to an attr. */
function nearestJson(value: unknown): unknown {
  if (isList(value)) return Array.from(value, nearestJson);
  if (isDate(value)) return value.toJSON();
  if (isRecord(value)) return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, nearestJson(item)]));
  if (typeof value !== "number" && typeof value !== "bigint") return value ?? null;
  return Number.isFinite(Number(value)) ? Number(value) + 0 : null;
}

export function attrsToJson(attrs: Attrs): Pick<VariableJson, "attrs" | "exact_attrs"> {
  const entries = Object.entries(attrs).map(([key, value]) => {
    return { key, tagged: encodeAttr(value, `attr ${show(key)}`), nearest: nearestJson(value) };
  });
  const inexact = entries.filter(({ tagged, nearest }) => JSON.stringify(tagged) !== JSON.stringify(nearest));
  return {
    attrs: Object.fromEntries(entries.map(({ key, nearest }) => [key, nearest])),
    ...(inexact.length > 0 && { exact_attrs: Object.fromEntries(inexact.map(({ key, tagged }) => [key, tagged])) }),
  };
}

export function attrsFromJson({ attrs, exact_attrs: exact }: Readonly<Record<string, unknown>>): Attrs {
  return { ...checkAttrs(attrs ?? undefined), ...checkAttrs(decodeAttr(exact)) };
}

function elementsToJson(variable: Variable): Pick<VariableJson, "data" | "exact"> {
  const { dtype } = variable;
  const exact: Record<number, string> = {};
  const data = toNested(variable, (value, i) => {
    if (isMissing(value) || dtype === "string" || dtype === "bool")
      return isMissing(value) ? null : present(value, dtype);
    const number = Number(value);
    const nearest = nearestJson(dtype === "datetime" ? new Date(number) : number);
    const back = typeof nearest === "string" ? Date.parse(nearest) : nearest;
    if (!Object.is(back, number) || (typeof value === "bigint" && !Number.isSafeInteger(number)))
      exact[i] = String(encodeElements([value])[0]);
    return nearest;
  });
  return Object.keys(exact).length > 0 ? { data, exact } : { data };
}

export function variableToJson(variable: Variable): VariableJson {
  const { dims, dtype, shape, variances } = variable;
  return {
    dims,
    ...attrsToJson(variable.attrs),
    ...elementsToJson(variable),
    dtype,
    shape,
    ...(variances && { variances: variances.view === variable.view ? "counts" : elementsToJson(variances) }),
  };
}

export function coordsToJson(coords: Coords): Record<string, VariableJson> {
  return Object.fromEntries([...coords].map(([name, coordinate]) => [name, variableToJson(coordinate)]));
}

export function arrayToJson({ variable, coords, name }: Labelled): DataArrayJson {
  return { ...variableToJson(variable), coords: coordsToJson(coords), name: name ?? null };
}

export function datasetToJson({ arrays, coords, sizes, attrs }: DatasetContents): DatasetJson {
  const variables = [...arrays].map(([name, { variable, coords: own }]) => {
    const shared = coordsWithin(coords, variable.dims);
    const usual = shared.size === own.size && [...own].every(([key, mine]) => identical(mine, shared.get(key)));
    return [name, { ...variableToJson(variable), ...(!usual && { coords: coordsToJson(own) }) }] as const;
  });
  return {
    coords: coordsToJson(coords),
    ...attrsToJson(attrs),
    dims: Object.fromEntries(sizes),
    data_vars: Object.fromEntries(variables),
  };
}

/** For coordinates that a Dataset has found to agree: whether they do so in dtype and attrs too. */
function identical(a: Variable, b: Variable | undefined): boolean {
  return a === b || (b !== undefined && JSON.stringify(variableToJson(a)) === JSON.stringify(variableToJson(b)));
}

function recordAt(json: unknown, what: string): Record<string, unknown> {
  if (isRecord(json)) return json;
  throw mustBe(what, "an object", json);
}

/** JSON that has passed through another program has no dtype, and then tells dates by their spelling. */
function elementsFromJson({ data, exact }: Record<string, unknown>, options: InputOptions): Variable {
  const { dims, dtype, shape } = options;
  if (data === undefined) throw mustBe("the `data` of an array's JSON", "a value or nested arrays", data);
  if (shape?.includes(0)) return toVariable([], options);
  const given = toVariable(data, { dims, shape });
  const overrides = Object.entries(recordAt(exact ?? {}, "`exact`"));
  if (dtype === undefined) return (given.dtype === "string" && textsAsDates(given)) || given;
  if (overrides.length === 0 && dtype !== "datetime") return cast(given, dtype);
  const elements: unknown[] = Array.from<Stored, unknown>(given.values, (value) => {
    if (dtype === "datetime") return encodeElements([typeof value === "string" ? Date.parse(value) : Number.NaN])[0];
    return isBigInt(dtype) ? String(value) : value;
  });
  for (const [index, text] of overrides) {
    if (!(Number(index) in elements)) throw mustBe("each key of `exact`", "the flat index of an element", index);
    const plain = !isBigInt(dtype) && Number.isFinite(Number(text));
    elements[Number(index)] = plain ? Number(text) : text;
  }
  return Variable.packed(given.dims, given.shape, decodeElements(elements, dtype), dtype);
}

export function variableFromJson(given: unknown, what: string): Variable {
  const json = recordAt(given, what);
  const { dims, dtype, shape, variances } = json as Partial<VariableJson>;
  // Python's names for its dtypes mean nothing here, and the values tell enough.
  const values = elementsFromJson(json, { dims, shape, dtype: DTYPES.find((known) => known === dtype) });
  const variable = values.withAttrs(attrsFromJson(json));
  if (variances === undefined) return variable;
  if (variances === "counts") return variable.withVariances(cast(variable, "float64"));
  const like = { dims: variable.dims, shape: variable.shape, dtype: "float64" } as const;
  return variable.withVariances(elementsFromJson(recordAt(variances, "`variances`"), like));
}
