import { DTYPES, type DType, isInteger, isNullable } from "../../../src/buffer/index.js";

/** How the values of a column that xhist can read are stored. */
export type ValueType =
  | { readonly kind: "number"; readonly dtype: DType; readonly bytes: number }
  | { readonly kind: "half" | "bool" | "view" | "null" }
  | { readonly kind: "text"; readonly bytes: 4 | 8 }
  | { readonly kind: "decimal"; readonly bytes: number; readonly scale: number }
  /** An instant since 1970, or else a span of time. */
  | { readonly kind: "time"; readonly bytes: number; readonly perSecond: number; readonly instant: boolean }
  | { readonly kind: "dictionary"; readonly keys: ValueType; readonly values: ValueType }
  | { readonly kind: "list"; readonly size: number; readonly items: ValueType };

/** A type that xhist can read, or the name of one that it cannot. */
export type ColumnType = ValueType | string;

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
}

export function columnType(id: number, parameters: TypeParameters, child?: ColumnType): ColumnType {
  const { bitWidth = 0, isSigned, precision, scale = 0, unit = 0, listSize = -1 } = parameters;
  const name = TYPE_NAMES[id] ?? `number ${id}`;
  const bytes = bitWidth / 8;
  const time = (size: number, instant: boolean): ColumnType =>
    unit >= 0 && unit <= 3 && (size === 4 || size === 8)
      ? { kind: "time", bytes: size, perSecond: 1000 ** unit, instant }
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
    case "fixed-size list":
      return isFlat(child) && child.kind !== "null" && listSize >= 0
        ? { kind: "list", size: listSize, items: child }
        : name;
    default:
      return name;
  }
}

function isFlat(type: ColumnType | undefined): type is ValueType {
  return typeof type === "object" && type.kind !== "list";
}

export function dictionaryType(keys: ColumnType, values: ColumnType): ColumnType {
  const countable = typeof keys === "object" && keys.kind === "number" && isInteger(keys.dtype);
  return countable && isFlat(values) && values.kind !== "null" ? { kind: "dictionary", keys, values } : "dictionary";
}

/** The dtype of a column. Integers and booleans with nulls among them become float64. */
export function dtypeFor(type: ValueType, nulls: boolean): DType {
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
    case "dictionary":
      return dtypeFor(type.values, nulls);
    case "list":
      return dtypeFor(type.items, nulls);
    default:
      return "float64";
  }
}
