import type { ColumnMetaData, PageHeader } from "hyparquet";
import { parquetHeader } from "hyparquet/src/column.js";
import { checkLimit } from "../../../src/base/index.js";
import type { DType, Storage } from "../../../src/buffer/index.js";
import { CRC32, crc } from "../../codecs/compression/index.js";
import { allocateUnset, dataView, type Numbers, withBytesOf, withSpareBytes } from "../../codecs/index.js";
import { type CellReader, joinCells, sliceCells, wait } from "../../conventions/table/index.js";
import { type ByteSource, checkRange, corrupt, pause } from "../../sources/index.js";
import { decompressPage } from "./codecs.js";
import { type DecodedPage, decodePage, decodeValues, type Leaf, type StoredPage } from "./page.js";

/** A column chunk up to this size is fetched in one read; a larger one, and any of a local file, page by page. */
const ONE_READ = 2 ** 24;
/** A header's length is known only once it has been parsed. Its statistics may hold long texts. */
const HEADER_SIZES = [2 ** 10, 2 ** 16, 2 ** 24];
/** A page that claims more is given memory only once its codec has checked that. */
const LARGEST_SPARE = 2 ** 24;
/** Before version 1.2.9, parquet-mr left the header of the dictionary out of a chunk's size. */
const UNCOUNTED_HEADER = 100;
/** A page that claims more values is given memory only once its bytes have borne that out. */
const USUAL_PAGE = 2 ** 20;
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

/** The data pages of one column of one row group. */
export interface Pages {
  /** The number of levels in each: its rows, unless it holds lists. */
  readonly lengths: readonly number[];
  decode(index: number, room?: Numbers): Promise<DecodedPage>;
}

/** Reads the dictionary of a column chunk, and the headers of up to `most` of its pages. */
export async function openPages(
  source: ByteSource,
  leaf: Leaf,
  meta: ColumnMetaData,
  most: number = Infinity,
): Promise<Pages> {
  const rows = Number(meta.num_values);
  if (rows === 0) return { lengths: [], decode: () => Promise.reject(corrupt("a column has no pages")) };
  // Some writers put 0 where there is no dictionary.
  const offsets = [meta.dictionary_page_offset, meta.data_page_offset].map(Number).filter((offset) => offset > 0);
  const [start, stated] = [Math.min(...offsets), Number(meta.total_compressed_size)];
  checkRange(source, start + stated, 0);
  const size = Math.min(stated + UNCOUNTED_HEADER, source.size - start);
  const local = source.path !== undefined;
  // Its pages are read without waiting, so other events get their turn here.
  if (local) await pause(undefined);
  const whole = size <= ONE_READ && !local && most === Infinity ? await source.read(start, size) : undefined;
  const fetch: Fetch = async (at, length) =>
    whole?.subarray(at - start, at - start + length) ?? source.read(at, length);
  const withPage = <T>({ header, at }: Page, decode: (page: StoredPage) => Promise<T>): Promise<T> => {
    const { compressed_page_size: stored, uncompressed_page_size: plain } = header;
    const use = async (bytes: Uint8Array): Promise<T> => {
      if (header.crc !== undefined && header.crc >>> 0 !== crc(bytes, CRC32))
        throw corrupt("the checksum of a page is wrong");
      const page = { header, bytes, codec: meta.codec };
      return plain > LARGEST_SPARE ? decode(page) : withSpareBytes(plain, (spare) => decode({ ...page, spare }));
    };
    return whole ? fetch(at, stored).then(use) : withBytesOf(source, at, stored, use);
  };

  const pages: Page[] = [];
  let dictionary: Storage | undefined;
  for (let at = start, found = 0; found !== rows && pages.length < most; ) {
    if (found > rows || at >= start + size) throw corrupt("a column does not have the rows of its row group");
    const page = await pageAt(fetch, at, start + size);
    const { type, compressed_page_size: stored, uncompressed_page_size: plain } = page.header;
    const count = valuesIn(page.header);
    at = page.at + stored;
    const counts = [stored, plain, count].every((value) => Number.isInteger(value) && value >= 0);
    if (!counts || at > start + size) throw corrupt("a page runs past its column");
    checkLimit(count, MAX_PAGE_VALUES, "values in one page", "write the file in smaller pages");
    if (type === "DICTIONARY_PAGE")
      dictionary = await withPage(page, async ({ codec, bytes, spare }) =>
        decodeValues(leaf, await decompressPage(codec, bytes, plain, spare), "PLAIN", count),
      );
    else if (type === "DATA_PAGE" || type === "DATA_PAGE_V2") {
      pages.push(page);
      found += count;
    }
  }
  return {
    lengths: pages.map(({ header }) => valuesIn(header)),
    decode: (index, room) => withPage(pages[index], (stored) => decodePage(leaf, stored, dictionary, room)),
  };
}

/** The rows of a column without lists. It decodes only the pages asked for, and keeps the last that was cut. */
export function cellsIn({ lengths, decode }: Pages, dtype: DType): CellReader {
  let last: { index: number; page: Promise<DecodedPage> } | undefined;
  return joinCells(
    dtype,
    lengths,
    function* (index, from, to, room) {
      if (to - from === lengths[index] && last?.index !== index) {
        const own = room ?? (to <= USUAL_PAGE ? allocateUnset(dtype === "string" ? "int32" : dtype, to) : undefined);
        return (yield* wait(decode(index, own))).cells;
      }
      if (last?.index !== index) last = { index, page: decode(index) };
      return sliceCells((yield* wait(last.page)).cells, from, to);
    },
    allocateUnset,
  );
}
