import { decodeAttr, decodeElements, encodeAttr, encodeElements } from "../../../src/array/convert/index.js";
import type { Attrs } from "../../../src/array/index.js";
import { isRecord, MAX_ELEMENTS, MAX_RANK, show, sizeOf, XhistError } from "../../../src/base/index.js";
import { DTYPES, type DType, type Storage } from "../../../src/buffer/index.js";

/** The key of the table's metadata under which a {@link Description} is kept. */
export const METADATA_KEY = "xhist";
const VERSION = 1;

/** One row for each cell, or one block for each variable. */
export type Layout = "table" | "tensor";

export const LAYOUTS: readonly Layout[] = ["table", "tensor"];

/** Where elements are kept: in a column, and perhaps in the metadata too. */
export interface Place {
  readonly column: string;
  /** A float64 column of milliseconds, beside timestamps that cannot hold every date exactly. */
  readonly exact?: string;
  readonly values?: Storage;
}

/** A saved variable or coordinate. */
export interface Entry extends Place {
  readonly name?: string;
  readonly dims: readonly string[];
  readonly dtype: DType;
  readonly attrs: Attrs;
  /** "values" where they equal the values. */
  readonly variances?: Place | "values";
  /** A variable's coordinates, as positions in the description's list of them. */
  readonly coords?: readonly number[];
}

/** A saved dim. */
export interface Dim {
  readonly name: string;
  readonly size: number;
  /** The column that counts along it, where it has no coordinate. */
  readonly positions?: string;
}

/** What makes a table into the arrays that it was saved from. `docs/arrow.md` specifies its JSON. */
export interface Description {
  readonly layout: Layout;
  readonly attrs: Attrs;
  readonly dims: readonly Dim[];
  readonly coords: readonly Entry[];
  readonly variables: readonly Entry[];
}

/** Whether an entry is the coordinate that labels `dim`. */
export function labelsDim(entry: Pick<Entry, "name" | "dims">, dim: string): boolean {
  return entry.name === dim && entry.dims.length === 1 && entry.dims[0] === dim;
}

export function encodeDescription({ layout, attrs, dims, coords, variables }: Description): string {
  const place = ({ column, exact, values }: Place): object => ({
    column,
    exact,
    values: values && encodeElements(values),
  });
  const entry = (saved: Entry): object => ({
    name: saved.name,
    dims: saved.dims,
    dtype: saved.dtype,
    attrs: encodeAttr(saved.attrs, `to be saved, the attrs of ${show(saved.name ?? "the array")}`),
    ...place(saved),
    variances: typeof saved.variances === "object" ? place(saved.variances) : saved.variances,
    coords: saved.coords,
  });
  return JSON.stringify({
    version: VERSION,
    layout,
    attrs: encodeAttr(attrs, "to be saved, the attrs of the dataset"),
    dims,
    coords: coords.map(entry),
    variables: variables.map(entry),
  });
}

function valid<T>(field: string, value: unknown, test: (value: unknown) => value is T): T {
  if (test(value)) return value;
  throw new XhistError("INVALID_FILE", `${show(field)} cannot be ${show(value)}`);
}

const isText = (value: unknown): value is string => typeof value === "string";
const isTextOrAbsent = (value: unknown): value is string | undefined => value === undefined || isText(value);
const isCount = (value: unknown): value is number =>
  Number.isInteger(value) && Number(value) >= 0 && Number(value) <= MAX_ELEMENTS;

function among<T>(choices: readonly T[]): (value: unknown) => value is T {
  return (value): value is T => choices.some((choice) => choice === value);
}

function distinct<T>(test: (value: unknown) => value is T): (value: unknown) => value is T[] {
  return (value): value is T[] => Array.isArray(value) && value.every(test) && new Set(value).size === value.length;
}

function decodeEntry(json: Record<string, unknown>, sizes: ReadonlyMap<string, number>): Entry {
  const isDim = (dim: unknown): dim is string => isText(dim) && sizes.has(dim);
  const dims = valid("dims", json.dims, distinct(isDim));
  valid("the number of dims", dims.length, (rank): rank is number => Number(rank) <= MAX_RANK);
  const dtype = valid("dtype", json.dtype, among(DTYPES));
  const place = (record: Record<string, unknown>, type: DType): Place => {
    const values = record.values === undefined ? undefined : decodeElements(record.values, type);
    if (values) valid("the number of values", values.length, among([sizeOf(dims.map((dim) => sizes.get(dim) ?? 0))]));
    return {
      column: valid("column", record.column, isText),
      exact: valid("exact", record.exact, isTextOrAbsent),
      values,
    };
  };
  const { variances } = json;
  return {
    name: valid("name", json.name, isTextOrAbsent),
    dims,
    dtype,
    attrs: valid("attrs", decodeAttr(json.attrs), isRecord),
    ...place(json, dtype),
    variances: isRecord(variances)
      ? place(variances, "float64")
      : valid("variances", variances, among([undefined, "values" as const])),
    coords: valid("coords", json.coords ?? [], distinct(isCount)),
  };
}

function decodeFields(json: Record<string, unknown>): Description {
  const dims = valid("dims", json.dims, distinct(isRecord)).map(({ name, size, positions }) => ({
    name: valid("name", name, isText),
    size: valid("size", size, isCount),
    positions: valid("positions", positions, isTextOrAbsent),
  }));
  valid(
    "dims",
    dims.map(({ name }) => name),
    distinct(isText),
  );
  const sizes = new Map(dims.map(({ name, size }) => [name, size]));
  const entries = (field: string): Entry[] =>
    valid(field, json[field], distinct(isRecord)).map((entry) => decodeEntry(entry, sizes));
  const [coords, variables] = [entries("coords"), entries("variables")];
  for (const { name } of coords) valid("name", name, isText);
  for (const variable of variables) {
    const fits = (k: unknown): k is number => {
      const coordinate: Entry | undefined = coords[Number(k)];
      if (!coordinate?.dims.every((dim) => variable.dims.includes(dim))) return false;
      return variable.dims.every((dim) => dim !== coordinate.name || labelsDim(coordinate, dim));
    };
    valid("coords", variable.coords, distinct(fits));
  }
  const attrs = valid("attrs", decodeAttr(json.attrs), isRecord);
  return { layout: valid("layout", json.layout, among(LAYOUTS)), attrs, dims, coords, variables };
}

/** Reads and checks the metadata of the table called `name`. */
export function decodeDescription(text: string, name: string): Description {
  let version: unknown;
  try {
    const json = valid("the whole", JSON.parse(text), isRecord);
    version = valid("version", json.version, (value): value is number => isCount(value) && value > 0);
    if (version === VERSION) return decodeFields(json);
  } catch (cause) {
    if (!(cause instanceof XhistError || cause instanceof SyntaxError)) throw cause;
    const reason = cause instanceof XhistError ? cause.message : "it is not JSON";
    throw new XhistError("INVALID_FILE", `the xhist metadata of ${name} is corrupt: ${reason}`, { cause });
  }
  throw new XhistError(
    "UNSUPPORTED",
    `${name} was saved in version ${version} of xhist's format, and this release reads version ${VERSION}; update xhist`,
  );
}
