import type { ColumnMetaData, PageHeader } from "hyparquet";
import { parquetHeader } from "hyparquet/src/column.js";
import { checkLimit } from "../../../src/base/index.js";
import type { Storage } from "../../../src/buffer/index.js";
import { CRC32, crc } from "../../codecs/compression/index.js";
import { dataView } from "../../codecs/index.js";
import { type Column, joinBlocks, wait } from "../../conventions/table/index.js";
import { type ByteSource, checkRange, corrupt } from "../../sources/index.js";
import { decompressPage } from "./codecs.js";
import { decodePage, decodeValues, type Leaf } from "./page.js";

/** A column chunk up to this size is fetched in one read, and a larger one page by page. */
const ONE_READ = 2 ** 24;
/** A header's length is known only once it has been parsed. Its statistics may hold long texts. */
const HEADER_SIZES = [2 ** 10, 2 ** 16, 2 ** 24];
const MAX_PAGE_VALUES = 2 ** 27;

interface Page {
  readonly header: PageHeader;
  readonly at: number;
}

type Fetch = (at: number, length: number) => Promise<Uint8Array>;

async function pageAt(fetch: Fetch, at: number, end: number): Promise<Page> {
  for (const size of HEADER_SIZES) {
    const reader = { view: dataView(await fetch(at, Math.min(size, end - at))), offset: 0 };
    try {
      return { header: parquetHeader(reader), at: at + reader.offset };
    } catch {
      if (at + size >= end) break;
    }
  }
  throw corrupt("a page has no valid header");
}

function valuesIn({ data_page_header, data_page_header_v2, dictionary_page_header }: PageHeader): number {
  return (data_page_header_v2 ?? data_page_header ?? dictionary_page_header)?.num_values ?? 0;
}

/** Opens one column of one row group. It decodes only the pages asked for, and keeps the last. */
export async function openChunk(
  source: ByteSource,
  leaf: Leaf,
  meta: ColumnMetaData,
  rows: number,
): Promise<Column["read"]> {
  // Some writers put 0 where there is no dictionary.
  const offsets = [meta.dictionary_page_offset, meta.data_page_offset].map(Number).filter((offset) => offset > 0);
  const [start, size] = [Math.min(...offsets), Number(meta.total_compressed_size)];
  checkRange(source, start + size, 0);
  const whole = size <= ONE_READ ? await source.read(start, size) : undefined;
  const fetch: Fetch = async (at, length) =>
    whole?.subarray(at - start, at - start + length) ?? source.read(at, length);
  const body = async ({ header, at }: Page): Promise<Uint8Array> => {
    const bytes = await fetch(at, header.compressed_page_size);
    if (header.crc !== undefined && header.crc >>> 0 !== crc(bytes, CRC32))
      throw corrupt("the checksum of a page is wrong");
    return bytes;
  };

  const pages: Page[] = [];
  let dictionary: Storage | undefined;
  for (let at = start, found = 0; found !== rows; ) {
    if (found > rows || at >= start + size) throw corrupt("a column does not have the rows of its row group");
    const page = await pageAt(fetch, at, start + size);
    const { type, compressed_page_size: stored, uncompressed_page_size: plain } = page.header;
    const count = valuesIn(page.header);
    at = page.at + stored;
    const counts = [stored, plain, count].every((value) => Number.isInteger(value) && value >= 0);
    if (!counts || at > start + size) throw corrupt("a page runs past its column");
    checkLimit(count, MAX_PAGE_VALUES, "values in one page", "write the file in smaller pages");
    if (type === "DICTIONARY_PAGE")
      dictionary = decodeValues(leaf, await decompressPage(meta.codec, await body(page), plain), "PLAIN", count);
    else if (type === "DATA_PAGE" || type === "DATA_PAGE_V2") {
      pages.push(page);
      found += count;
    }
  }
  let last: { index: number; values: Promise<Storage> } | undefined;
  const decode = async (page: Page): Promise<Storage> =>
    decodePage(leaf, page.header, await body(page), meta.codec, dictionary);
  return joinBlocks(
    leaf.dtype,
    pages.map(({ header }) => valuesIn(header)),
    function* (index, from, to) {
      if (last?.index !== index) last = { index, values: decode(pages[index]) };
      const values = yield* wait(last.values);
      return Array.isArray(values) ? values.slice(from, to) : values.subarray(from, to);
    },
  );
}
