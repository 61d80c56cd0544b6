import { type ColumnMetaData, type FileMetaData, parquetMetadata, parquetSchema } from "hyparquet";
import { XhistError } from "../../../src/base/index.js";
import { dataView } from "../../codecs/index.js";
import type { FormatReader } from "../../conventions/index.js";
import { gather, type Leaf, METADATA_KEY, tableReader } from "../../conventions/table/index.js";
import { type ByteSource, corrupt } from "../../sources/index.js";
import type { FormatOptions } from "../options.js";
import { arrowTypesIn } from "./arrow-types.js";
import { CODECS } from "./codecs.js";
import { openColumn } from "./column.js";
import { leavesOf, type SchemaLeaf } from "./schema.js";
import { meaningsOf } from "./types.js";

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

function chunksOf({ row_groups }: FileMetaData, { position, node, lists }: SchemaLeaf): ColumnMetaData[] {
  return row_groups.map(({ columns, num_rows }) => {
    if (columns[position]?.file_path) throw new XhistError("UNSUPPORTED", "it only lists other files; open those");
    const meta = columns[position]?.meta_data;
    const counts = meta && (lists.length > 0 ? meta.num_values >= num_rows : meta.num_values === num_rows);
    if (!counts || meta.path_in_schema[0] !== node.path[0] || meta.type !== node.element.type)
      throw corrupt("its schema and a row group disagree");
    return meta;
  });
}

function typeName({ node: { element }, lists, opaque }: SchemaLeaf): string {
  const kind = String(element.logical_type?.type ?? element.converted_type ?? element.type).toLowerCase();
  return (lists.length > 0 ? "list of " : "") + (opaque ?? kind.replace(/.*byte_array/, "binary"));
}

export async function openParquet(source: ByteSource, { dims, wanted }: FormatOptions): Promise<FormatReader> {
  const footer = await readFooter(source);
  const blocks = footer.row_groups.map(({ num_rows }) => Number(num_rows));
  const rows = blocks.reduce((sum, count) => sum + count, 0);
  // Some writers leave the total at 0.
  if ((footer.num_rows !== 0n && rows !== Number(footer.num_rows)) || !blocks.every((count) => count >= 0))
    throw corrupt("its row groups do not add up");
  const stated = (name: string): string | undefined =>
    footer.key_value_metadata?.find(({ key }) => key === name)?.value;
  const [arrowType, metadata] = [arrowTypesIn(stated("ARROW:schema")), stated(METADATA_KEY)];
  const isRead = ({ path }: SchemaLeaf): boolean =>
    wanted === undefined || [...wanted, ...(dims ?? [])].some((name) => name.startsWith(path.join(".")));
  const leaves: Leaf[] = [];
  for (const leaf of leavesOf(parquetSchema(footer))) {
    const { path, node, opaque } = leaf;
    if (opaque && leaves.at(-1)?.path === path) continue;
    const meanings = opaque ? [] : meaningsOf(node.element, arrowType(path));
    const chunks = meanings.length > 0 ? chunksOf(footer, leaf) : [];
    const odd = chunks.find(({ codec }) => !CODECS.includes(codec));
    if (odd) leaves.push({ path, type: `${typeName(leaf)} packed by ${odd.codec ?? "an unknown codec"}` });
    else if (meanings.length === 0) leaves.push({ path, type: typeName(leaf) });
    else
      for (const meaning of meanings)
        leaves.push(await openColumn({ source, chunks, rows: blocks }, leaf, meaning, isRead(leaf)));
  }
  const divisible = blocks.some((count) => count > LARGE_GROUP);
  return tableReader({ name: source.name, metadata, rows, blocks, divisible, ...gather(leaves) }, dims, wanted);
}
