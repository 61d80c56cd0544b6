import { type AnyArray, DataArray, Dataset } from "../src/array/index.js";
import { checkOptions, mustBe } from "../src/base/index.js";
import { zipFiles } from "./codecs/compression/index.js";
import {
  type Blocks,
  checkFormatOptions,
  type Format,
  type FormatName,
  formatNamed,
  formatOptions,
  type SaveOptions,
} from "./formats/index.js";
import { type ByteSink, checkSignal, guarded, loading, MemorySink, pause } from "./sources/index.js";

export async function append(sink: ByteSink, blocks: Blocks, signal: AbortSignal | undefined): Promise<void> {
  let size = 0;
  for await (const block of blocks) {
    await pause(signal);
    sink.write(block, size);
    size += block.length;
  }
}

/** Writes a format that is one file. */
export async function writeInto(
  sink: ByteSink,
  data: AnyArray | Dataset,
  format: Format,
  options: SaveOptions,
): Promise<void> {
  if (format.write) await append(sink, await format.write(data, options), options.signal);
  else await format.writeInPlace?.(data, sink, options);
}

export function checkSaved(data: unknown, options: SaveOptions, owner: string): void {
  if (!(data instanceof DataArray || data instanceof Dataset))
    throw mustBe("the data", "a DataArray or a Dataset", data);
  checkOptions(options, ["format", "signal", ...formatOptions("saveOptions")], owner);
}

/**
 * The bytes of the file that `save` would write, in browsers too. A Zarr store comes as a zip file.
 *
 * @example
 * const blob = new Blob([await toBytes(h, { format: "netcdf" })]);
 */
export async function toBytes(
  data: AnyArray | Dataset,
  options: SaveOptions & { readonly format: FormatName },
): Promise<Uint8Array<ArrayBuffer>> {
  checkSaved(data, options ?? {}, "toBytes");
  const format = formatNamed(options?.format);
  checkFormatOptions(format, "saveOptions", options);
  const sink = new MemorySink();
  const write = async (): Promise<void> => {
    checkSignal(options.signal);
    if (format.folder === undefined) return writeInto(sink, data, format, options);
    return append(sink, zipFiles(await format.folder.write(data, options)), options.signal);
  };
  await guarded("save", "the data", () => loading(format, write));
  return sink.bytes();
}
