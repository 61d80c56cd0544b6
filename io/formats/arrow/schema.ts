import { XhistError } from "../../../src/base/index.js";
import { METADATA_KEY } from "../../conventions/table/index.js";
import { corrupt } from "../../sources/index.js";
import type { FlatTable } from "./flatbuffer.js";
import { type ColumnType, columnType, dictionaryType, TYPE_NAMES, type TypeParameters } from "./types.js";

const MAX_NESTING = 64;
/** `MetadataVersion` counts from 0. Version 5 took the validity buffer from unions. */
const [V4, V5] = [3, 4];

/** A field of a schema, with what it takes up in a record batch. */
export interface ArrowField {
  readonly name: string;
  readonly type: ColumnType;
  /** Its number of buffers, before those of a view's text. */
  readonly buffers: number;
  readonly variadic: boolean;
  readonly metadata: ReadonlyMap<string, string>;
  readonly children: readonly ArrowField[];
  readonly dictionary?: { readonly id: number; readonly values: ArrowField };
}

export interface ArrowSchema {
  readonly fields: readonly ArrowField[];
  readonly metadata: string | undefined;
}

function parametersOf(id: number, type: FlatTable | undefined): TypeParameters {
  if (type === undefined) return {};
  switch (TYPE_NAMES[id]) {
    case "int":
      return { bitWidth: type.integer(0, 4), isSigned: type.integer(1, 1) !== 0 };
    case "float":
      return { precision: type.integer(0, 2) };
    case "decimal":
      return { scale: type.integer(1, 4), bitWidth: type.integer(2, 4, 128) };
    case "date":
    case "duration":
      return { unit: type.integer(0, 2, 1) };
    case "time":
      return { unit: type.integer(0, 2, 1), bitWidth: type.integer(1, 4, 32) };
    case "timestamp":
      return { unit: type.integer(0, 2), timezone: type.text(1) };
    case "interval":
      return { unit: type.integer(0, 2) };
    case "fixed-size list":
      return { listSize: type.integer(0, 4) };
    default:
      return {};
  }
}

function bufferCount(id: number, type: FlatTable | undefined, version: number): number {
  switch (TYPE_NAMES[id]) {
    case undefined:
    case "none":
      throw new XhistError(
        "UNSUPPORTED",
        `the Arrow data has a column of type number ${id}, which xhist does not know`,
      );
    case "null":
    case "run-end encoded":
      return 0;
    case "struct":
    case "fixed-size list":
      return 1;
    case "union":
      return Number(version < V5) + (type?.integer(0, 2) === 1 ? 2 : 1);
    case "binary":
    case "utf8":
    case "large binary":
    case "large utf8":
    case "list view":
    case "large list view":
      return 3;
    default:
      return 2;
  }
}

function readField(field: FlatTable, version: number, depth: number): ArrowField {
  if (depth > MAX_NESTING) throw corrupt(`its fields nest more than ${MAX_NESTING} deep`);
  const [name, id, parameters, encoding] = [field.text(0), field.integer(2, 1), field.table(3), field.table(4)];
  const children = field.tables(5).map((child) => readField(child, version, depth + 1));
  const values: ArrowField = {
    name,
    type: columnType(id, parametersOf(id, parameters), children),
    buffers: bufferCount(id, parameters, version),
    variadic: TYPE_NAMES[id] === "utf8 view" || TYPE_NAMES[id] === "binary view",
    children,
    metadata: new Map(field.tables(6).map((entry) => [entry.text(0), entry.text(1)])),
  };
  if (encoding === undefined) return values;
  const int = TYPE_NAMES.indexOf("int");
  const keys = columnType(int, { bitWidth: 32, isSigned: true, ...parametersOf(int, encoding.table(1)) });
  const dictionary = { id: encoding.integer(0, 8), values };
  return { ...values, type: dictionaryType(keys, values.type), buffers: 2, variadic: false, children: [], dictionary };
}

export function readSchema(schema: FlatTable | undefined, version: number): ArrowSchema {
  if (schema === undefined) throw corrupt("it has no schema");
  if (schema.integer(0, 2) !== 0) {
    throw new XhistError(
      "UNSUPPORTED",
      "the Arrow data is big-endian; read and save it again with pyarrow, which converts it",
    );
  }
  // Some writers leave the version out of a file's footer, where it then reads as the first.
  if (version > 0 && version < V4)
    throw new XhistError("UNSUPPORTED", "the Arrow data is from before Arrow 0.8; save it again with pyarrow");
  return {
    fields: schema.tables(1).map((field) => readField(field, version, 0)),
    metadata: schema
      .tables(2)
      .find((entry) => entry.text(0) === METADATA_KEY)
      ?.text(1),
  };
}
