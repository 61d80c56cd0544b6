import type { DType, Storage } from "../../../src/buffer/index.js";
import { type Column, joinBlocks, type Reading, type Table, uniqueNames } from "../../conventions/table/index.js";
import { type Chunk, type Dictionary, decodeChunk } from "./decode.js";
import { type ColumnType, dtypeFor, type ValueType } from "./types.js";

/** A column with its chunk of every record batch. */
export interface ChunkedColumn {
  readonly name: string;
  readonly type: ColumnType;
  readonly zone?: string;
  readonly chunks: readonly Chunk[];
}

function hasNulls(chunks: readonly Chunk[]): boolean {
  return chunks.some(({ nullCount, dictionary }) => nullCount > 0 || dictionary?.nulls);
}

function reader(type: ValueType, chunks: readonly Chunk[], dtype: DType): Column["read"] {
  const lengths = chunks.map(({ length }) => length);
  return joinBlocks(dtype, lengths, (block, start, stop) => decodeChunk(type, chunks[block], dtype, start, stop));
}

/** A dictionary made of these chunks, decoded once. */
export function dictionaryOf(type: ValueType, chunks: readonly Chunk[]): Dictionary {
  const decoded = new Map<DType, Storage>();
  return {
    get nulls(): boolean {
      return hasNulls(chunks);
    },
    *read(dtype: DType): Reading<Storage> {
      const size = chunks.reduce((sum, { length }) => sum + length, 0);
      const values = decoded.get(dtype) ?? (yield* reader(type, chunks, dtype)(0, size));
      decoded.set(dtype, values);
      return values;
    },
  };
}

function toColumn(type: ValueType, chunks: readonly Chunk[]): Column | string {
  if (type.kind === "list") {
    const items = hasNulls(chunks)
      ? "list"
      : toColumn(
          type.items,
          chunks.flatMap(({ child }) => child ?? []),
        );
    return typeof items === "string" ? items : { ...items, listSize: type.size };
  }
  const dtype = dtypeFor(type, hasNulls(chunks));
  const attrs = type.kind === "time" && !type.instant ? { units: "ms" } : undefined;
  return { dtype, attrs, read: reader(type, chunks, dtype) };
}

/** Arrow's columns as a table. */
export function chunkedTable(
  given: readonly ChunkedColumn[],
  table: Omit<Table, "rows" | "columns" | "unread">,
): Table {
  const [columns, unread, unique] = [new Map<string, Column>(), new Map<string, string>(), uniqueNames()];
  // Nulls take no space, so nothing but another column vouches for their number.
  const vouched = given.some(({ type }) => typeof type === "object" && type.kind !== "null" && type.kind !== "list");
  for (const { name, type, zone, chunks } of given) {
    const column = typeof type === "string" ? type : type.kind === "null" && !vouched ? "null" : toColumn(type, chunks);
    if (typeof column === "string") unread.set(unique(name), column);
    else columns.set(unique(name), { ...column, zone });
  }
  return { ...table, rows: table.blocks.reduce((sum, rows) => sum + rows, 0), columns, unread };
}
