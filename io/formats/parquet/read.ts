import { type ColumnMetaData, type FileMetaData, parquetMetadata, parquetSchema, type SchemaTree } from "hyparquet";
import { XhistError } from "../../../src/base/index.js";
import { isNullable } from "../../../src/buffer/index.js";
import { dataView } from "../../codecs/index.js";
import type { FormatReader } from "../../conventions/index.js";
import {
  type CellReader,
  type Column,
  joinBlocks,
  METADATA_KEY,
  tableReader,
  uniqueNames,
  wait,
} from "../../conventions/table/index.js";
import { type ByteSource, corrupt } from "../../sources/index.js";
import type { ReaderOptions } from "../options.js";
import { openChunk } from "./chunk.js";
import { type Meaning, meaningOf } from "./types.js";
import { zonesIn } from "./zones.js";

/** A row group with more rows than this is cut into pieces, at the cost of reading its pages' headers for each. */
const LARGE_GROUP = 2 ** 21;

async function readFooter(source: ByteSource): Promise<FileMetaData> {
  const tail = source.size < 12 ? undefined : await source.read(source.size - 8, 8);
  const magic = tail && String.fromCharCode(...tail.subarray(4));
  if (magic === "PARE") throw new XhistError("UNSUPPORTED", "it is encrypted; save it without encryption");
  if (!tail || magic !== "PAR1") throw corrupt("the file does not end as a Parquet file should");
  const length = dataView(tail).getUint32(0, true) + 8;
  return parquetMetadata(await source.read(source.size - length, length), { geoparquet: false });
}

function leavesIn({ children }: SchemaTree): number {
  return children.length === 0 ? 1 : children.reduce((sum, child) => sum + leavesIn(child), 0);
}

function chunksOf({ row_groups }: FileMetaData, position: number, { element }: SchemaTree): ColumnMetaData[] {
  return row_groups.map(({ columns, num_rows }) => {
    if (columns[position]?.file_path) throw new XhistError("UNSUPPORTED", "it only lists other files; open those");
    const meta = columns[position]?.meta_data;
    const agrees =
      meta?.path_in_schema[0] === element.name && meta?.type === element.type && meta?.num_values === num_rows;
    if (!meta || !agrees) throw corrupt("its schema and a row group disagree");
    return meta;
  });
}

function columnOf(source: ByteSource, node: SchemaTree, meaning: Meaning, chunks: readonly ColumnMetaData[]): Column {
  const rows = chunks.map(({ num_values }) => Number(num_values));
  const nulls =
    node.element.repetition_type === "OPTIONAL" &&
    chunks.some(({ statistics }, k) => rows[k] > 0 && statistics?.null_count !== 0n);
  const dtype = nulls && !isNullable(meaning.dtype) ? "float64" : meaning.dtype;
  let last: { group: number; opened: Promise<CellReader> } | undefined;
  const read = joinBlocks(dtype, rows, function* (group, start, stop, room) {
    if (last?.group !== group)
      last = { group, opened: openChunk(source, { node, meaning, dtype }, chunks[group], rows[group]) };
    return yield* (yield* wait(last.opened))(start, stop, room);
  });
  return { dtype, attrs: meaning.attrs, read };
}

export async function openParquet(source: ByteSource, { dims }: ReaderOptions): Promise<FormatReader> {
  const footer = await readFooter(source);
  const blocks = footer.row_groups.map(({ num_rows }) => Number(num_rows));
  const rows = blocks.reduce((sum, count) => sum + count, 0);
  if (rows !== Number(footer.num_rows) || blocks.some((count) => count < 0))
    throw corrupt("its row groups do not add up");
  const [columns, unread, unique] = [new Map<string, Column>(), new Map<string, string>(), uniqueNames()];
  const stated = (wanted: string): string | undefined =>
    footer.key_value_metadata?.find(({ key }) => key === wanted)?.value;
  const zones = zonesIn(stated("ARROW:schema"));
  let position = 0;
  for (const node of parquetSchema(footer).children) {
    const { name, type, repetition_type, logical_type, converted_type } = node.element;
    const flat = node.children.length === 0 && repetition_type !== "REPEATED";
    const meaning = flat ? meaningOf(node.element) : undefined;
    const kind = logical_type?.type ?? converted_type ?? (flat ? type : "nested");
    if (meaning)
      columns.set(unique(name), {
        ...columnOf(source, node, meaning, chunksOf(footer, position, node)),
        zone: zones.get(name),
      });
    else
      unread.set(
        unique(name),
        String(kind)
          .toLowerCase()
          .replace(/.*byte_array/, "binary"),
      );
    position += leavesIn(node);
  }
  const metadata = stated(METADATA_KEY);
  const divisible = blocks.some((count) => count > LARGE_GROUP);
  return tableReader({ name: source.name, metadata, rows, blocks, divisible, columns, unread }, dims);
}
