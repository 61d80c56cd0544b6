import type { CompressionCodec, DataPageHeader, Encoding, PageHeader, SchemaTree } from "hyparquet";
import { DEFAULT_PARSERS } from "hyparquet/src/convert.js";
import { readDataPage } from "hyparquet/src/datapage.js";
import { cast } from "../../../src/array/convert/index.js";
import { Variable } from "../../../src/array/index.js";
import { show, XhistError } from "../../../src/base/index.js";
import { allocate, type DType, isNullable, type Storage } from "../../../src/buffer/index.js";
import { bytesOf, dataView, type Numbers } from "../../codecs/index.js";
import { type Cells, lookUp } from "../../conventions/table/index.js";
import { corrupt } from "../../sources/index.js";
import { decompressPage } from "./codecs.js";
import { decodeKeys, decodeRuns, startsWithOnes } from "./runs.js";
import type { Meaning } from "./types.js";

/** A flat column of a file. */
export interface Leaf {
  readonly node: SchemaTree;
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
  const element = { ...node.element, repetition_type: "REQUIRED" as const };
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

/** The definition levels of a data page, and its values. */
async function split({ header, bytes, codec, spare }: StoredPage, optional: boolean): Promise<Uint8Array[]> {
  const { data_page_header: first, data_page_header_v2: second, uncompressed_page_size: size } = header;
  if (second === undefined) {
    const page = await decompressPage(codec, bytes, size, spare);
    if (optional && first?.definition_level_encoding !== "RLE") {
      throw new XhistError("UNSUPPORTED", "its nulls are in an encoding that Parquet has retired; save it again");
    }
    return optional ? splitPrefixed(page) : [page, page];
  }
  const start = second.repetition_levels_byte_length;
  const end = start + second.definition_levels_byte_length;
  if (!(start >= 0 && start <= end && end <= Math.min(size, bytes.length))) throw corrupt("a page ends early");
  return [
    bytes.subarray(start, end),
    await decompressPage(
      second.is_compressed === false ? "UNCOMPRESSED" : codec,
      bytes.subarray(end),
      size - end,
      spare,
    ),
  ];
}

/** The rows of a data page, with missing values for its nulls. They may come in `room`. */
export async function decodePage(leaf: Leaf, page: StoredPage, dictionary?: Storage, room?: Numbers): Promise<Cells> {
  const details = page.header.data_page_header_v2 ?? page.header.data_page_header;
  if (details === undefined) throw corrupt("a page has no header");
  const rows = details.num_values;
  const optional = leaf.node.element.repetition_type === "OPTIONAL";
  const [levels, body] = await split(page, optional);
  const decode = (count: number, into?: Numbers): Cells => {
    const { encoding } = details;
    const keyed = count > 0 && (encoding === "RLE_DICTIONARY" || encoding === "PLAIN_DICTIONARY");
    if (!keyed) return decodeValues(leaf, body, encoding, count, into);
    if (dictionary === undefined) throw corrupt("a column lacks its dictionary");
    return decodeKeys(body, count, dictionary, leaf.dtype, into);
  };
  const present = optional && !startsWithOnes(levels, rows) ? decodeRuns(levels, 1, rows) : undefined;
  if (!present?.includes(0)) return decode(rows, room);
  if (!isNullable(leaf.dtype))
    throw corrupt(`${show(leaf.node.element.name)} has nulls, but its statistics say that it has none`);
  const places = new Int32Array(rows);
  let count = 0;
  for (let row = 0; row < rows; row++) places[row] = present[row] === 0 ? 0 : count++;
  const values = count === 0 && Array.isArray(dictionary) ? { codes: places, texts: dictionary } : decode(count);
  if (!("codes" in values)) return lookUp(values, places, leaf.dtype, present);
  for (let row = 0; row < rows; row++) places[row] = present[row] === 0 ? -1 : values.codes[places[row]];
  return { codes: places, texts: values.texts };
}
