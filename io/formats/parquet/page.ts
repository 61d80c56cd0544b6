import type { CompressionCodec, DataPageHeader, Encoding, PageHeader } from "hyparquet";
import { DEFAULT_PARSERS } from "hyparquet/src/convert.js";
import { readDataPage } from "hyparquet/src/datapage.js";
import { cast } from "../../../src/array/convert/index.js";
import { Variable } from "../../../src/array/index.js";
import { show } from "../../../src/base/index.js";
import { allocate, type DType, isNullable, type Storage } from "../../../src/buffer/index.js";
import { bytesOf, dataView, type Numbers } from "../../codecs/index.js";
import { type Cells, takeCells } from "../../conventions/table/index.js";
import { corrupt } from "../../sources/index.js";
import { decompressPage } from "./codecs.js";
import { decodeKeys, decodeRuns, startsWithRun, unpackBits } from "./runs.js";
import type { SchemaLeaf } from "./schema.js";
import type { Meaning } from "./types.js";

/** A column of a file. */
export interface Leaf extends SchemaLeaf {
  readonly meaning: Meaning;
  /** Its meaning's dtype, or float64 where that cannot hold its nulls. */
  readonly dtype: DType;
}

/** A page as the file has it. */
export interface StoredPage {
  readonly header: PageHeader;
  readonly bytes: Uint8Array;
  readonly codec: CompressionCodec;
  /** Room for it once it is decompressed. */
  readonly spare?: Uint8Array;
}

/** Runs that start with their length in four bytes, and what follows them. */
function splitPrefixed(bytes: Uint8Array): [Uint8Array, Uint8Array] {
  const end = bytes.length < 4 ? Infinity : 4 + dataView(bytes).getUint32(0, true);
  if (end > bytes.length) throw corrupt("a page ends early");
  return [bytes.subarray(4, end), bytes.subarray(end)];
}

/** `count` values that need no dictionary, none of them null. They may come in `room`. */
export function decodeValues(
  leaf: Leaf,
  bytes: Uint8Array,
  encoding: Encoding,
  count: number,
  room?: Numbers,
): Storage {
  const { node, meaning, dtype } = leaf;
  const own = (values: Storage): Storage => cast(Variable.along("", values, meaning.dtype), dtype).values;
  if (count === 0) return allocate(dtype, 0);
  if (room && encoding === "PLAIN" && meaning.verbatim && meaning.dtype === dtype && room.byteLength <= bytes.length) {
    bytesOf(room).set(bytes.subarray(0, room.byteLength));
    return room;
  }
  if (encoding === "RLE" && meaning.dtype === "bool")
    return own(Uint8Array.from(decodeRuns(splitPrefixed(bytes)[0], 1, count)));
  const dense = encoding === "PLAIN" || encoding === "BYTE_STREAM_SPLIT";
  if (encoding === "RLE" || (dense && count > 8 * bytes.length)) throw corrupt("a page does not hold its values");
  // Told that the column has no nulls, `hyparquet` reads values alone; and in a buffer of their own, nothing past them.
  // Its numbers are views of that buffer, which therefore cannot be a borrowed one.
  // Its INT96 loses the day beside negative nanoseconds, so those are taken as bytes.
  const bytewise = node.element.type === "INT96" ? ({ type: "FIXED_LEN_BYTE_ARRAY", type_length: 12 } as const) : {};
  const element = { ...node.element, ...bytewise, repetition_type: "REQUIRED" as const };
  const header: DataPageHeader = {
    num_values: count,
    encoding,
    definition_level_encoding: "RLE",
    repetition_level_encoding: "RLE",
  };
  const { dataPage } = readDataPage(bytes.slice(), header, {
    type: element.type ?? "BYTE_ARRAY",
    element,
    schemaPath: [{ ...node, element }],
    pathInSchema: node.path,
    codec: "UNCOMPRESSED",
    parsers: DEFAULT_PARSERS,
  });
  return own(meaning.convert(dataPage));
}

/** The levels of a data page, of which those that are all at their highest are left out, and its cells. */
export interface DecodedPage {
  readonly repeats?: Int32Array;
  readonly levels?: Int32Array;
  /** One for each row, or for each item of a list. */
  readonly cells: Cells;
}

function widthFor(highest: number): number {
  return 32 - Math.clz32(highest);
}

/** The levels of a data page, and the bytes of its values. */
async function split(
  { header, bytes, codec, spare }: StoredPage,
  { lists, defined }: Leaf,
  count: number,
): Promise<Omit<DecodedPage, "cells"> & { body: Uint8Array }> {
  const { data_page_header: first, data_page_header_v2: second, uncompressed_page_size: size } = header;
  const decode = (runs: Uint8Array, highest: number): Int32Array =>
    decodeRuns(runs, widthFor(highest), count, highest + 1);
  const levelsIn = (runs: Uint8Array): Int32Array | undefined =>
    defined === 0 || startsWithRun(runs, defined, count) ? undefined : decode(runs, defined);
  if (second === undefined) {
    let body = await decompressPage(codec, bytes, size, spare);
    const next = (highest: number, encoding: Encoding | undefined, read: typeof levelsIn): Int32Array | undefined => {
      if (highest === 0) return undefined;
      const packed = encoding === "BIT_PACKED" ? Math.ceil((count * widthFor(highest)) / 8) : undefined;
      const [own, rest] =
        packed === undefined ? splitPrefixed(body) : [body.subarray(0, packed), body.subarray(packed)];
      body = rest;
      return packed === undefined ? read(own) : unpackBits(own, widthFor(highest), count, highest);
    };
    const repeats = next(lists.length, first?.repetition_level_encoding, (runs) => decode(runs, lists.length));
    const levels = next(defined, first?.definition_level_encoding, levelsIn);
    return { repeats, levels, body };
  }
  const start = second.repetition_levels_byte_length;
  const end = start + second.definition_levels_byte_length;
  if (!(start >= 0 && start <= end && end <= Math.min(size, bytes.length))) throw corrupt("a page ends early");
  const stored = second.is_compressed === false ? "UNCOMPRESSED" : codec;
  return {
    repeats: lists.length > 0 ? decode(bytes.subarray(0, start), lists.length) : undefined,
    levels: levelsIn(bytes.subarray(start, end)),
    body: await decompressPage(stored, bytes.subarray(end), size - end, spare),
  };
}

/** For each level from `least` on, the place of its value, or -1 for a null; and the number of values. */
function placesOf(levels: Int32Array, least: number, defined: number): [Int32Array, number] {
  const places = new Int32Array(levels.length);
  let cells = 0;
  let count = 0;
  for (let i = 0; i < levels.length; i++)
    if (levels[i] >= least) places[cells++] = levels[i] === defined ? count++ : -1;
  return [places.subarray(0, cells), count];
}

/** A data page, with missing values for its nulls. Its cells may come in `room`. */
export async function decodePage(
  leaf: Leaf,
  page: StoredPage,
  dictionary?: Storage,
  room?: Numbers,
): Promise<DecodedPage> {
  const details = page.header.data_page_header_v2 ?? page.header.data_page_header;
  if (details === undefined) throw corrupt("a page has no header");
  const { repeats, levels, body } = await split(page, leaf, details.num_values);
  const decode = (count: number, into?: Numbers): Cells => {
    const { encoding } = details;
    const keyed = encoding === "RLE_DICTIONARY" || encoding === "PLAIN_DICTIONARY";
    if (count === 0 && Array.isArray(dictionary)) return { codes: new Int32Array(0), texts: dictionary };
    if (!keyed || count === 0) return decodeValues(leaf, body, encoding, count, into);
    if (dictionary === undefined) throw corrupt("a column lacks its dictionary");
    return decodeKeys(body, count, dictionary, leaf.dtype, into);
  };
  if (levels === undefined) return { repeats, cells: decode(details.num_values, room) };
  const [places, count] = placesOf(levels, leaf.lists.at(-1) ?? 0, leaf.defined);
  if (count === places.length) return { repeats, levels, cells: decode(count, room) };
  if (!isNullable(leaf.dtype))
    throw corrupt(`${show(leaf.path.join("."))} has nulls, but its statistics say that it has none`);
  return { repeats, levels, cells: takeCells(decode(count), places, leaf.dtype) };
}
