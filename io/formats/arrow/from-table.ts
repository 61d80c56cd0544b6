import type { Table as ArrowTable, Data, DataType, Vector } from "apache-arrow";
import { MAX_ELEMENTS } from "../../../src/base/index.js";
import { METADATA_KEY, type Reading, type Table, wait } from "../../conventions/table/index.js";
import { corrupt } from "../../sources/index.js";
import { chunkedTable } from "./columns.js";
import type { Chunk } from "./decode.js";
import { type ColumnType, columnType, dictionaryType, type TypeParameters } from "./types.js";

/** Types are told apart by their members, since the Table may come from another copy of `apache-arrow`. */
type AnyType = DataType & TypeParameters & { readonly indices?: AnyType; readonly dictionary?: AnyType };

function typeOf(type: AnyType): ColumnType {
  if (type.indices && type.dictionary) return dictionaryType(typeOf(type.indices), typeOf(type.dictionary));
  const children = type.children?.map((child) => ({ name: child.name, type: typeOf(child.type) }));
  return columnType(type.typeId, type, children);
}

function chunkOf(data: Data, dictionaries: Map<Vector, Chunk[]>): Chunk {
  const { length, nullCount, offset, children, dictionary: vector } = data;
  const buffers: (ArrayBufferView | undefined)[] = data.valueOffsets
    ? [data.nullBitmap, data.valueOffsets, data.values]
    : [data.nullBitmap, data.values, ...(data.variadicBuffers ?? [])];
  if (vector && !dictionaries.has(vector)) {
    dictionaries.set(
      vector,
      vector.data.map((part) => chunkOf(part, dictionaries)),
    );
  }
  return {
    length,
    nullCount,
    // A slice of `apache-arrow` cuts every buffer but the bitmaps.
    bitOffset: offset,
    children: children.map((child) => chunkOf(child, dictionaries)),
    dictionary: vector && dictionaries.get(vector),
    bytes(index: number, from: number, to: number): Reading<Uint8Array> {
      const view = buffers[index];
      if (from === to) return wait(new Uint8Array(0));
      if (view === undefined || !(from >= 0 && from < to && to <= view.byteLength))
        throw corrupt("a column reaches outside its bytes");
      return wait(new Uint8Array(view.buffer, view.byteOffset + from, to - from));
    },
  };
}

export function isArrowTable(value: unknown): value is ArrowTable {
  return (
    typeof value === "object" &&
    value !== null &&
    "schema" in value &&
    "batches" in value &&
    Array.isArray(value.batches)
  );
}

/** An `apache-arrow` Table, read from its buffers: its own getters show nulls as 0 and lose digits. */
export function fromTable({ schema, batches }: ArrowTable): Table {
  const dictionaries = new Map<Vector, Chunk[]>();
  const filled = batches.filter(({ numRows }) => numRows > 0);
  const columns = schema.fields.map(({ name, type, metadata }, k) => ({
    ...{ name, type: typeOf(type), metadata },
    chunks: filled.map(({ data }) => chunkOf(data.children[k], dictionaries)),
  }));
  const blocks = filled.map(({ numRows }) => numRows);
  const metadata = schema.metadata.get(METADATA_KEY);
  return chunkedTable(columns, { name: "the table", metadata, blocks, divisible: true }, MAX_ELEMENTS);
}
