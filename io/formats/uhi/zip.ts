// UHI's zip form: a JSON file for each histogram, in which the name of a NumPy file stands for each array.

import { Variable } from "../../../src/array/index.js";
import { isRecord, MAX_RANK, show, sizeOf, XhistError } from "../../../src/base/index.js";
import { packedStrides, stridedView } from "../../../src/buffer/index.js";
import { zipArchive } from "../../codecs/compression/index.js";
import {
  checkExpansion,
  dataView,
  decodeText,
  type Json,
  MAX_JSON,
  parseJson,
  swapBytes,
  type UnpackOptions,
} from "../../codecs/index.js";
import { type ByteSource, corrupt } from "../../sources/index.js";
import { numpyType } from "../zarr/elements.js";
import { invalid } from "./annotations.js";
import { FIELDS } from "./schema.js";
import { rowsOf } from "./storage.js";

const ARRAYS: ReadonlySet<string> = new Set(["index", "edges", "categories", ...[...FIELDS.values()].flat()]);

/** The array in a `.npy` file, whose header is a Python literal with three keys. */
function npyArray(bytes: Uint8Array, name: string): unknown {
  if (bytes.length < 12 || bytes[0] !== 0x93 || decodeText(bytes.subarray(1, 6)) !== "NUMPY")
    throw corrupt(`${show(name)} is no NumPy file`);
  const [at, length] =
    bytes[6] === 1 ? [10, dataView(bytes).getUint16(8, true)] : [12, dataView(bytes).getUint32(8, true)];
  const header = decodeText(bytes.subarray(at, at + Math.min(length, 4096)));
  const [descr, sizes] = [/'descr': *'([^']*)'/, /'shape': *\(([\d, ]*)\)/].map((key) => key.exec(header)?.[1]);
  const type = numpyType(descr);
  if (type?.width === undefined) throw invalid(`${show(name)} has the type ${show(descr)}, not numbers or texts`);
  const shape = (sizes?.match(/\d+/g) ?? []).map(Number);
  const body = bytes.slice(at + length);
  if (sizes === undefined || shape.length > MAX_RANK || body.length !== sizeOf(shape) * type.width)
    throw corrupt(`${show(name)} does not have the bytes that its shape needs`);
  if (descr?.startsWith(">")) swapBytes(body, type.word);
  // Boost keeps its bins with the first axis innermost.
  const strides = /'fortran_order': *True/.test(header)
    ? packedStrides(shape.toReversed()).toReversed()
    : packedStrides(shape);
  const view = stridedView(type.decode(body, sizeOf(shape)), shape, strides, 0);
  return rowsOf(
    new Variable(
      shape.map((_, d) => String(d)),
      view,
      type.dtype,
    ).values,
    shape,
  );
}

/** The histograms of a zip file by name, with their arrays in place. */
export async function zippedHistograms(source: ByteSource, options: UnpackOptions): Promise<[string, Json][]> {
  const { names, get } = await zipArchive(source, { most: MAX_JSON, verify: true, maxUnpacked: options.maxUnpacked });
  let unpacked = 0;
  const bytesOf = async (name: string): Promise<Uint8Array> => {
    const bytes = await get(name);
    if (bytes === undefined) throw corrupt(`it lacks ${show(name)}`);
    unpacked += bytes.length;
    checkExpansion(unpacked, source.size, options);
    return bytes;
  };
  const filled = async (holder: unknown): Promise<unknown> => {
    if (!isRecord(holder)) return holder;
    const arrays: Record<string, unknown> = {};
    for (const [key, name] of Object.entries(holder))
      if (ARRAYS.has(key) && typeof name === "string") arrays[key] = npyArray(await bytesOf(name), name);
    return { ...holder, ...arrays };
  };
  const histograms: [string, Json][] = [];
  for (const name of names.filter((own) => own.endsWith(".json") && !own.startsWith("__MACOSX/"))) {
    const json = parseJson(await bytesOf(name), show(name));
    if (!isRecord(json) || !Array.isArray(json.axes)) continue;
    // Version 1.0 of Python's uhi gives all edges of a histogram one name, and so keeps only the last.
    const files = json.axes.map((axis) => String(axis?.edges)).filter((file) => file.endsWith("_axis_edges.npy"));
    if (new Set(files).size < files.length)
      throw invalid(`two axes of ${show(name)} have one file of edges; save it with a later uhi`);
    const axes: unknown[] = [];
    for (const axis of json.axes) axes.push(await filled(axis));
    histograms.push([name.slice(0, -".json".length), { ...json, axes, storage: await filled(json.storage) }]);
  }
  if (histograms.length > 0) return histograms;
  throw new XhistError("UNSUPPORTED", "it is a zip file that holds no UHI histogram; unpack it");
}
