import type { ReaderOptions } from "../options.js";
import type { FormatReader } from "../reader/format-reader.js";
import type { ByteSource } from "../sources/source.js";
import { tableReader } from "../table/reader.js";
import { readLater } from "../table/reading.js";
import { openIpc } from "./ipc.js";

export async function openArrow(source: ByteSource, { dims }: ReaderOptions): Promise<FormatReader> {
  return tableReader(await readLater(openIpc(source)), dims);
}
