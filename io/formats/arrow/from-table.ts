import type { Table as ArrowTable, Data, DataType, Vector } from "apache-arrow";
import { METADATA_KEY, type Reading, type Table, wait } from "../../conventions/table/index.js";
import { corrupt } from "../../sources/index.js";
import { chunkedTable, dictionaryOf } from "./columns.js";
import type { Chunk, Dictionary } from "./decode.js";
import { type ColumnType, columnType, dictionaryType, type TypeParameters } from "./types.js";

/** Types are told apart by their members, since the Table may come from another copy of `apache-arrow`. */
type AnyType = DataType & TypeParameters & { readonly indices?: AnyType; readonly dictionary?: AnyType };

function typeOf(type: AnyType): ColumnType {
  if (type.indices && type.dictionary) return dictionaryType(typeOf(type.indices), typeOf(type.dictionary));
  const child = type.children?.[0];
  return columnType(type.typeId, type, child && typeOf(child.type));
}

function chunkOf(data: Data, type: ColumnType, dictionaries: Map<Vector, Dictionary>): Chunk {
  const { length, nullCount, offset, children, dictionary: vector } = data;
  const kind = typeof type === "object" ? type.kind : undefined;
  const buffers: (ArrayBufferView | undefined)[] =
    kind === "text"
      ? [data.nullBitmap, data.valueOffsets, data.values]
      : [data.nullBitmap, data.values, ...(data.variadicBuffers ?? [])];
  if (vector && typeof type === "object" && type.kind === "dictionary" && !dictionaries.has(vector)) {
    dictionaries.set(
      vector,
      dictionaryOf(
        type.values,
        vector.data.map((part) => chunkOf(part, type.values, dictionaries)),
      ),
    );
  }
  const child =
    typeof type === "object" && type.kind === "list"
      ? { ...chunkOf(children[0], type.items, dictionaries), length: length * type.size }
      : undefined;
  return {
    length,
    nullCount,
    // A slice of `apache-arrow` cuts every buffer but the bitmaps.
    bitOffset: offset,
    child,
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
  const dictionaries = new Map<Vector, Dictionary>();
  const filled = batches.filter(({ numRows }) => numRows > 0);
  const columns = schema.fields.map((field, k) => {
    const type = typeOf(field.type);
    return { name: field.name, type, chunks: filled.map(({ data }) => chunkOf(data.children[k], type, dictionaries)) };
  });
  const blocks = filled.map(({ numRows }) => numRows);
  return chunkedTable(columns, {
    name: "the table",
    metadata: schema.metadata.get(METADATA_KEY),
    blocks,
    divisible: true,
  });
}
