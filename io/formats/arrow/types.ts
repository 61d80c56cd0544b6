import { DTYPES, type DType, isInteger, isNullable } from "../../../src/buffer/index.js";

/** How the values of a leaf are stored. */
export type FlatType =
  | { readonly kind: "number"; readonly dtype: DType; readonly bytes: number; readonly part?: Part }
  | { readonly kind: "half" | "bool" | "view" | "null" }
  | { readonly kind: "text"; readonly bytes: 4 | 8 }
  | { readonly kind: "decimal"; readonly bytes: number; readonly scale: number }
  /** An instant since 1970, or else a span of time. */
  | {
      readonly kind: "time";
      readonly bytes: number;
      readonly perSecond: number;
      readonly instant: boolean;
      readonly zone?: string;
      readonly part?: Part;
    };

/** Where a number lies in a wider value: it is one of `count` of its size. */
export interface Part {
  readonly index: number;
  readonly count: number;
}

/** Lists of one `size`, or with offsets of so many `bytes`; views have their lengths too, and may overlap. */
export interface ListType {
  readonly kind: "list";
  readonly layout: "fixed" | "offsets" | "views";
  readonly size: number;
  readonly bytes: number;
  readonly items: ColumnType;
}

export interface NamedType {
  readonly name: string;
  readonly type: ColumnType;
}

/** A type that xhist can read, or the name of one that it cannot. */
export type ColumnType =
  | string
  | FlatType
  | ListType
  | { readonly kind: "struct"; readonly fields: readonly NamedType[] }
  | { readonly kind: "parts"; readonly bytes: number; readonly parts: readonly (readonly [string, FlatType])[] }
  | { readonly kind: "dictionary"; readonly keys: IntegerType; readonly values: ColumnType }
  | { readonly kind: "runs"; readonly ends: IntegerType; readonly values: ColumnType };

export type IntegerType = Extract<FlatType, { kind: "number" }>;

/** The numbers that Arrow's `Schema.fbs` gives its types. */
export const TYPE_NAMES = [
  "none",
  "null",
  "int",
  "float",
  "binary",
  "utf8",
  "bool",
  "decimal",
  "date",
  "time",
  "timestamp",
  "interval",
  "list",
  "struct",
  "union",
  "fixed-size binary",
  "fixed-size list",
  "map",
  "duration",
  "large binary",
  "large utf8",
  "large list",
  "run-end encoded",
  "binary view",
  "utf8 view",
  "list view",
  "large list view",
] as const;

/** The parameters of a type, under the names that `apache-arrow` gives them. */
export interface TypeParameters {
  readonly bitWidth?: number;
  readonly isSigned?: boolean;
  readonly precision?: number;
  readonly scale?: number;
  readonly unit?: number;
  readonly listSize?: number;
  readonly timezone?: string | null;
}

/** A month has no fixed length, nor has a day where clocks change, so an interval is read as a struct is. */
function intervalType(unit: number): ColumnType {
  const whole = (index: number, count: number): FlatType => ({
    kind: "number",
    dtype: "int32",
    bytes: 4,
    part: { index, count },
  });
  const time = (bytes: number, perSecond: number): FlatType => ({
    kind: "time",
    bytes,
    perSecond,
    instant: false,
    part: { index: 1, count: 2 },
  });
  const parts = [
    { months: whole(0, 1) },
    { days: whole(0, 2), time: time(4, 1e3) },
    { months: whole(0, 4), days: whole(1, 4), time: time(8, 1e9) },
  ].at(unit);
  return parts && unit >= 0 ? { kind: "parts", bytes: 4 << unit, parts: Object.entries(parts) } : "interval";
}

function isIntegerType(type: ColumnType | undefined): type is IntegerType {
  return typeof type === "object" && type.kind === "number" && isInteger(type.dtype);
}

export function columnType(id: number, parameters: TypeParameters, children: readonly NamedType[] = []): ColumnType {
  const { bitWidth = 0, isSigned, precision, scale = 0, unit = 0, listSize = -1 } = parameters;
  const name = TYPE_NAMES[id] ?? `number ${id}`;
  const bytes = bitWidth / 8;
  const time = (size: number, instant: boolean): ColumnType =>
    unit >= 0 && unit <= 3 && (size === 4 || size === 8)
      ? { kind: "time", bytes: size, perSecond: 1000 ** unit, instant, zone: parameters.timezone || undefined }
      : name;
  const [first, second] = children.map(({ type }) => type);
  const list = (layout: ListType["layout"]): ColumnType =>
    children.length === 1
      ? { kind: "list", layout, size: listSize, bytes: name.startsWith("large") ? 8 : 4, items: first }
      : name;
  switch (name) {
    case "null":
    case "bool":
      return { kind: name };
    case "int": {
      const dtype = DTYPES.find((known) => known === `${isSigned ? "" : "u"}int${bitWidth}`);
      return dtype ? { kind: "number", dtype, bytes } : name;
    }
    case "float":
      if (precision === 0) return { kind: "half" };
      return precision === 1 || precision === 2
        ? { kind: "number", dtype: precision === 1 ? "float32" : "float64", bytes: 4 * precision }
        : name;
    case "utf8":
    case "large utf8":
      return { kind: "text", bytes: name === "utf8" ? 4 : 8 };
    case "utf8 view":
      return { kind: "view" };
    case "decimal":
      return [4, 8, 16, 32].includes(bytes) ? { kind: "decimal", bytes, scale } : name;
    case "date":
      return unit === 0 ? { kind: "time", bytes: 4, perSecond: 1 / 86_400, instant: true } : time(8, true);
    case "time":
      return time(bytes, false);
    case "timestamp":
    case "duration":
      return time(8, name === "timestamp");
    case "interval":
      return intervalType(unit);
    case "struct":
      return children.length > 0 ? { kind: "struct", fields: children } : name;
    case "fixed-size list":
      return listSize >= 0 ? list("fixed") : name;
    case "list":
    case "large list":
    case "map":
      return list("offsets");
    case "list view":
    case "large list view":
      return list("views");
    case "run-end encoded":
      return isIntegerType(first) && children.length === 2 ? { kind: "runs", ends: first, values: second } : name;
    default:
      return name;
  }
}

export function dictionaryType(keys: ColumnType, values: ColumnType): ColumnType {
  return isIntegerType(keys) ? { kind: "dictionary", keys, values } : "dictionary";
}

/** The dtype of a column. Integers and booleans with nulls among them become float64. */
export function dtypeFor(type: FlatType, nulls: boolean): DType {
  switch (type.kind) {
    case "number":
      return nulls && !isNullable(type.dtype) ? "float64" : type.dtype;
    case "bool":
      return nulls ? "float64" : "bool";
    case "half":
      return "float32";
    case "text":
    case "view":
      return "string";
    case "time":
      return type.instant ? "datetime" : "float64";
    default:
      return "float64";
  }
}
