import type { FormatReader } from "../../conventions/format-reader.js";
import { readLater } from "../../conventions/table/now-or-later.js";
import { tableReader } from "../../conventions/table/reader.js";
import type { ByteSource } from "../../sources/source.js";
import type { ReaderOptions } from "../options.js";
import { openIpc } from "./ipc.js";

export async function openArrow(source: ByteSource, { dims }: ReaderOptions): Promise<FormatReader> {
  return tableReader(await readLater(openIpc(source)), dims);
}
