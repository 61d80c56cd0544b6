import type { Metadata } from "h5wasm";
import { checkLimit, sizeOf } from "../../../src/base/index.js";
import type { DType, Region, Storage } from "../../../src/buffer/index.js";
import { decodeText, decodeTexts, type Numbers, numbersIn, widenFloat16 } from "../../codecs/index.js";
import type { RawAttrs } from "../../conventions/cf/index.js";
import { addressIn } from "./chunk-index.js";
import type { Hdf5 } from "./library.js";

/** HDF5's classes of types, in the order of their codes. */
const CLASSES = [
  "integer",
  "float",
  "time",
  "string",
  "bitfield",
  "opaque",
  "compound",
  "reference",
  "enum",
  "ragged",
  "array",
];
const SPACE_PADDED = 2;
/** The library has 2 GiB of memory, in which a chunk lies both packed and unpacked. */
const MAX_BLOCK = 2 ** 29;

export function classOf({ type }: Metadata): string {
  return CLASSES[type] ?? "unknown";
}

/** The dtype that holds an HDF5 type, if one does. */
export function dtypeFor(metadata: Metadata): DType | undefined {
  const { size, signed, enum_type: choices } = metadata;
  const kind = classOf(metadata);
  if (kind === "string") return "string";
  if (![1, 2, 4, 8].includes(size)) return undefined;
  if (kind === "float") return size === 1 ? undefined : size === 8 ? "float64" : "float32";
  if (size === 1 && choices?.nmembers === 2 && choices.members.FALSE === 0 && choices.members.TRUE === 1) return "bool";
  return kind === "integer" || kind === "enum" ? (`${signed ? "" : "u"}int${8 * size}` as DType) : undefined;
}

/** The elements that the library has put into its own memory. Numbers are a view of that memory. */
function elementsIn(library: Hdf5, bytes: Uint8Array, metadata: Metadata, type: DType): Storage {
  if (type === "float32" && metadata.size === 2) return widenFloat16(numbersIn(bytes, "uint16") as Uint16Array);
  if (type !== "string") return numbersIn(bytes, type);
  if (!metadata.vlen) return decodeTexts(bytes, bytes.length / metadata.size);
  // h5wasm's own decoding garbles the UTF-8 that NetCDF marks as ASCII.
  const pointers = numbersIn(bytes, "uint32") as Uint32Array;
  return Array.from(pointers, (pointer) => (pointer === 0 ? "" : decodeText(library.HEAPU8.subarray(pointer))));
}

function withMemory<T>(library: Hdf5, length: number, use: (pointer: number) => T): T {
  checkLimit(length, MAX_BLOCK, "bytes in one block", "write the file with smaller chunks");
  const pointer = library._malloc(Math.max(1, length));
  checkLimit(length, pointer === 0 ? 0 : length, "bytes in one block", "the HDF5 library is out of memory");
  try {
    return use(pointer);
  } finally {
    library._free(pointer);
  }
}

/** A dataset of an open file. */
export interface DatasetAt {
  readonly path: string;
  readonly metadata: Metadata;
}

/** Reads a box of a dataset. What `take` is given is valid only until it returns. */
export function readElements(
  library: Hdf5,
  id: bigint,
  { path, metadata }: DatasetAt,
  type: DType,
  { start, shape: count }: Region,
  take: (values: Storage) => void,
): void {
  const length = sizeOf(count) * metadata.size;
  const [counts, starts, steps] = [count, start, count.map(() => 1)].map((list) =>
    list.length > 0 ? list.map(BigInt) : null,
  );
  withMemory(library, length, (pointer) => {
    // The library leaves memory as it is where a dataset without a fill value was never written.
    library.HEAPU8.fill(0, pointer, pointer + length);
    library.get_dataset_data(id, path, counts, starts, steps, BigInt(pointer));
    const bytes = library.HEAPU8.subarray(pointer, pointer + length);
    const values = elementsIn(library, bytes, metadata, type);
    const padded = Array.isArray(values) && !metadata.vlen && metadata.strpad === SPACE_PADDED;
    take(padded ? values.map((text) => text?.trimEnd() ?? null) : values);
    if (metadata.vlen) library.reclaim_vlen_memory_count(id, path, "", BigInt(pointer), counts ?? [1n]);
  });
}

function readAttribute(library: Hdf5, id: bigint, path: string, name: string): unknown {
  const metadata = library.get_attribute_metadata(id, path, name);
  const type = dtypeFor(metadata);
  if (type === undefined) return undefined;
  if (metadata.shape === null) return type === "string" ? "" : [];
  const length = metadata.total_size * metadata.size;
  return withMemory(library, length, (pointer) => {
    library.get_attribute_data(id, path, name, BigInt(pointer));
    const values = elementsIn(library, library.HEAPU8.slice(pointer, pointer + length), metadata, type);
    if (metadata.vlen) library.reclaim_vlen_memory(id, path, name, BigInt(pointer));
    const items = type === "bool" ? Array.from(values as Numbers as Uint8Array, Boolean) : values;
    return Array.isArray(items) && items.length === 1 ? items[0] : items;
  });
}

/** Where the header of an object is, which is all that a reference to it holds. */
export function addressOf(library: Hdf5, id: bigint, path: string): number {
  return addressIn(Uint8Array.from(library.create_object_reference(id, path)));
}

/** The address of the first scale that is attached to each dim of a dataset, where there is one. */
export function scaleAddresses(library: Hdf5, id: bigint, path: string): (number | undefined)[] {
  const name = "DIMENSION_LIST";
  if (!library.get_attribute_names(id, path).includes(name)) return [];
  const { total_size: count, size, vlen_type: items } = library.get_attribute_metadata(id, path, name);
  if (items?.ref_type !== "object") return [];
  return withMemory(library, count * size, (pointer) => {
    library.get_attribute_data(id, path, name, BigInt(pointer));
    // Each list is its length and a pointer.
    const lists = new Uint32Array(library.HEAPU8.buffer, pointer, 2 * count);
    const first = Array.from({ length: count }, (_, d) =>
      lists[2 * d] > 0 ? addressIn(library.HEAPU8, lists[2 * d + 1]) : undefined,
    );
    library.reclaim_vlen_memory(id, path, name, BigInt(pointer));
    return first;
  });
}

/** The attributes of a dataset or a group that are texts or numbers. */
export function readAttributes(library: Hdf5, id: bigint, path: string): RawAttrs {
  const names = library.get_attribute_names(id, path);
  const entries = names.map((name) => [name, readAttribute(library, id, path, name)] as const);
  return new Map(entries.filter(([, value]) => value !== undefined));
}
