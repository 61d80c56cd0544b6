import type { ColumnMetaData } from "hyparquet";
import { isBigInt, isNullable } from "../../../src/buffer/index.js";
import {
  type CellReader,
  type Leaf as Gathered,
  joinBlocks,
  joinLists,
  rangesOf,
  readLater,
  wait,
} from "../../conventions/table/index.js";
import type { ByteSource } from "../../sources/index.js";
import { cellsIn, openPages } from "./chunk.js";
import { readLists } from "./lists.js";
import type { Leaf } from "./page.js";
import { holdsText, needsExactness } from "./probe.js";
import type { SchemaLeaf } from "./schema.js";
import type { Meaning } from "./types.js";

/** One column of a file, with its chunk of every row group. */
export interface StoredColumn {
  readonly source: ByteSource;
  readonly chunks: readonly ColumnMetaData[];
  readonly rows: readonly number[];
}

/** Whether a chunk has a missing value; undefined if its statistics do not tell. They count empty lists as nulls. */
function hasNulls({ defined, lists }: SchemaLeaf, chunk: ColumnMetaData): boolean | undefined {
  const [least, count] = [lists.at(-1) ?? 0, chunk.statistics?.null_count];
  if (least === defined || chunk.num_values === 0n || count === 0n) return false;
  if (lists.length === 0) return count === undefined ? undefined : true;
  const levels = chunk.size_statistics?.definition_level_histogram;
  return levels?.length === defined + 1 ? levels.slice(least, defined).some((own) => own > 0n) : undefined;
}

/** Makes something of the row group that is asked for, and keeps the last. */
function lastOf<T>(make: (group: number) => Promise<T>): (group: number) => Promise<T> {
  let last: { group: number; made: Promise<T> } | undefined;
  return (group) => {
    if (last?.group !== group) last = { group, made: make(group) };
    return last.made;
  };
}

/** A leaf as a column or a list. One that will not be `read` is not looked into. */
export async function openColumn(
  stored: StoredColumn,
  schema: SchemaLeaf,
  meaning: Meaning,
  read: boolean,
): Promise<Gathered> {
  const { source, chunks, rows } = stored;
  const path = meaning.part ? [...schema.path, meaning.part] : schema.path;
  const nulls = chunks.map((chunk) => hasNulls(schema, chunk));
  const widens = !isNullable(meaning.dtype) && nulls.some((found) => found !== false);
  const wide: Leaf = { ...schema, meaning, dtype: widens ? "float64" : meaning.dtype };
  if (read && meaning.guessed && !(await holdsText(source, wide, chunks))) return { path, type: "binary" };
  const doubtful = read && widens && isBigInt(meaning.dtype) && !nulls.includes(true);
  const leaf = doubtful && (await needsExactness(source, wide, chunks)) ? { ...wide, dtype: meaning.dtype } : wide;
  const { dtype, lists } = leaf;
  const { attrs, zone, naive, guessed } = meaning;
  const [traits, widened] = [{ dtype, attrs, zone, naive }, isBigInt(meaning.dtype) && dtype !== meaning.dtype];
  if (lists.length === 0) {
    const opened = lastOf<CellReader>(async (group) => cellsIn(await openPages(source, leaf, chunks[group]), dtype));
    const values = joinBlocks(dtype, rows, function* (group, start, stop, room) {
      return yield* (yield* wait(opened(group)))(start, stop, room);
    });
    return { path, widened, column: { ...traits, incidental: guessed, read: values } };
  }
  const opened = lastOf(async (group) =>
    rangesOf(await readLater(readLists(await openPages(source, leaf, chunks[group]), leaf, rows[group]))),
  );
  const items = joinLists({ dtype, depth: lists.length }, rows, function* (group, start, stop) {
    return (yield* wait(opened(group)))(start, stop);
  });
  const size = chunks.reduce((sum, { num_values }) => sum + Number(num_values), 0);
  return { path, widened, list: { ...traits, depth: lists.length, size, read: items } };
}
