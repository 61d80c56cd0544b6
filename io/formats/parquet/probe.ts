// What a footer leaves open about a column's type, and its first values settle.

import type { ColumnMetaData } from "hyparquet";
import { fromUtf8 } from "../../codecs/index.js";
import type { Cells } from "../../conventions/table/index.js";
import type { ByteSource } from "../../sources/index.js";
import { openPages } from "./chunk.js";
import type { Leaf } from "./page.js";
import { texts } from "./types.js";

async function firstCells(source: ByteSource, leaf: Leaf, chunks: readonly ColumnMetaData[]): Promise<Cells> {
  const chunk = chunks.find(({ num_values, statistics }) => num_values > (statistics?.null_count ?? 0n));
  return chunk ? (await (await openPages(source, leaf, chunk, 1)).decode(0)).cells : [];
}

/** Whether bytes without an annotation are text, as Hive and Impala write it. */
export async function holdsText(source: ByteSource, leaf: Leaf, chunks: readonly ColumnMetaData[]): Promise<boolean> {
  let legible = true;
  const meaning = texts((bytes) => {
    legible &&= !bytes.includes(0) && fromUtf8(bytes) !== undefined;
    return "";
  });
  await firstCells(source, { ...leaf, meaning }, chunks);
  return legible;
}

/** Whether 64-bit integers start with some that float64 would round, and prove to have no nulls. */
export async function needsExactness(
  source: ByteSource,
  leaf: Leaf,
  chunks: readonly ColumnMetaData[],
): Promise<boolean> {
  const any = (cells: Cells, test: (value: number) => boolean): boolean =>
    cells instanceof Float64Array && cells.some(test);
  if (!any(await firstCells(source, leaf, chunks), (value) => Math.abs(value) > Number.MAX_SAFE_INTEGER)) return false;
  for (const chunk of chunks) {
    const { lengths, decode } = await openPages(source, leaf, chunk);
    for (const index of lengths.keys()) if (any((await decode(index)).cells, Number.isNaN)) return false;
  }
  return true;
}
