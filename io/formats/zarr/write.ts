import Blosc from "numcodecs/blosc";
import type { AnyArray, Dataset } from "../../../src/array/index.js";
import { isRecord, sizeOf } from "../../../src/base/index.js";
import {
  allocate,
  blockShape,
  copyInto,
  cutBox,
  packedView,
  type Region,
  type Storage,
  viewOf,
  wholeRegion,
} from "../../../src/buffer/index.js";
import { bytesOf, formatJson, type Numbers, widthOf } from "../../codecs/index.js";
import { BLOCK_ELEMENTS, type Encoded, encodeFile } from "../../conventions/cf/index.js";
import { DIMS_ATTRIBUTE, isInternal } from "./metadata.js";

const UTF8 = new TextEncoder();
/** What xarray compresses with by default. */
const COMPRESSOR = { id: "blosc", cname: "lz4", clevel: 5, shuffle: 1, blocksize: 0 } as const;

/** Whether JSON gives a value back as it is. */
function isJson(value: unknown, depth: number = 0): boolean {
  if (typeof value === "number") return Number.isFinite(value) && !Object.is(value, -0);
  if (value === null || typeof value === "string" || typeof value === "boolean") return true;
  const items = Array.isArray(value) ? Array.from(value) : isRecord(value) ? Object.values(value) : undefined;
  return depth < 16 && items !== undefined && items.every((item) => isJson(item, depth + 1));
}

/** Zarr 2 has one value for what is missing and for what is not stored. Without it, a stored 0 stays 0. */
function fillValue({ type, attrs }: Encoded): number | bigint | string | null {
  const fill = (attrs.get("_FillValue") as Numbers | undefined)?.[0] ?? (type.startsWith("float") ? Number.NaN : null);
  return typeof fill === "number" && !Number.isFinite(fill) ? String(fill) : fill;
}

function textBytes(texts: readonly (string | null)[]): Uint8Array {
  const encoded = texts.map((text) => UTF8.encode(text ?? ""));
  const bytes = new Uint8Array(encoded.reduce((sum, text) => sum + 4 + text.length, 4));
  const view = new DataView(bytes.buffer);
  view.setUint32(0, texts.length, true);
  let at = 4;
  for (const text of encoded) {
    view.setUint32(at, text.length, true);
    bytes.set(text, at + 4);
    at += 4 + text.length;
  }
  return bytes;
}

/** A chunk at the edge of an array is stored at full size too. */
function chunkValues(variable: Encoded, box: Region, chunks: readonly number[]): Storage {
  const values = variable.values(box);
  if (values.length === sizeOf(chunks)) return values;
  const chunk = packedView(allocate(variable.type, sizeOf(chunks)), chunks);
  copyInto(viewOf(chunk, wholeRegion(box.shape)), packedView(values, box.shape));
  return chunk.data;
}

/** Writes a consolidated store of Zarr 2, which every version of xarray opens. */
export async function* writeZarr(data: AnyArray | Dataset): AsyncGenerator<[string, Uint8Array]> {
  const file = encodeFile(data, { container: "zarr", holds: (name, value) => !isInternal(name) && isJson(value) });
  const codec = Blosc.fromConfig(COMPRESSOR);
  const metadata = new Map<string, unknown>([
    [".zgroup", { zarr_format: 2 }],
    [".zattrs", Object.fromEntries(file.attrs)],
  ]);
  for (const [name, variable] of file.variables) {
    const { dims, shape, type } = variable;
    const chunks = blockShape(shape, BLOCK_ELEMENTS);
    const isText = type === "string";
    metadata.set(`${name}/.zarray`, {
      zarr_format: 2,
      shape,
      chunks,
      dtype: isText ? "|O" : `${widthOf(type) === 1 ? "|" : "<"}${type[0]}${widthOf(type)}`,
      order: "C",
      fill_value: fillValue(variable),
      filters: isText ? [{ id: "vlen-utf8" }] : null,
      compressor: COMPRESSOR,
    });
    const attrs = [...variable.attrs].filter(([key]) => key !== "_FillValue");
    metadata.set(`${name}/.zattrs`, Object.fromEntries([[DIMS_ATTRIBUTE, dims], ...attrs]));
    for (const box of cutBox(wholeRegion(shape), chunks)) {
      const values = chunkValues(variable, box, chunks);
      const key = box.start.map((at, d) => at / chunks[d]).join(".") || "0";
      yield [`${name}/${key}`, await codec.encode(Array.isArray(values) ? textBytes(values) : bytesOf(values))];
    }
  }
  const consolidated = { zarr_consolidated_format: 1, metadata: Object.fromEntries(metadata) };
  for (const [key, value] of metadata.set(".zmetadata", consolidated)) yield [key, UTF8.encode(formatJson(value, 2))];
}
